"""Vertiports and sectors from a file: its preview, the choices made there, and the import."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from django.contrib import messages
from django.forms import BoundField
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from auctions.formats.errors import Problem
from auctions.formats.published import Doubt, doubt_warnings
from auctions.formats.sheets import places as place_sheet
from auctions.formats.text import listed
from auctions.services.errors import RefusedError
from auctions.services.flights.disruptions import Decision
from auctions.services.network.place_files import doubtful, unanswered
from auctions.services.network.place_sheets import Entry, import_places, preview_fingerprint, preview_places
from frontend.access import Request, for_administrators
from frontend.administration.changes import make
from frontend.administration.forms.place_upload import ChoicesForm, SheetForm, UploadForm
from frontend.forms import add_problems, posted
from frontend.maps.places import place_map

SHEET_FIELDS = (
    *("name", "latitude", "longitude", "arrivals", "departures", "stands"),
    *("traffic", "max_size_m", "chargers", "radius_km"),
)


@dataclass(frozen=True, slots=True)
class Line:
    entry: Entry
    cells: list[tuple[str, str, BoundField | None]]
    """Each field as it is now if it would change, as it would be, and the box that asks for it."""
    kept: bool
    swapped: bool
    doubt: Doubt | None


@for_administrators
def upload(request: Request) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None, initial={"near": request.GET.get("near")})
    if form.is_valid():
        rows = form.cleaned_data["file"]
        try:
            entries = preview_places(request.user, rows)
        except RefusedError as error:
            add_problems(form, error.problems)
        else:
            carried = {"rows": SheetForm.pack(rows), "previewed": preview_fingerprint(entries)}
            return _preview(
                request, entries, SheetForm(initial=carried), ChoicesForm(None, entries), form.warnings
            )
    return render(request, "administration/network/upload.html", {"form": form})


@for_administrators
@require_POST
def import_sheet(request: Request) -> HttpResponse:
    sheet = SheetForm(request.POST)
    try:
        if not sheet.is_valid():
            raise RefusedError("Nothing was saved. Upload the file again.")
        entries = preview_places(request.user, sheet.cleaned_data["rows"])
        if all(entry.before == {} for entry in entries):
            messages.success(request, "The network is already as the file has it.")
            return redirect("administration:network")
        if preview_fingerprint(entries) != sheet.cleaned_data["previewed"]:
            raise RefusedError(
                "The network has changed since that preview. Nothing was saved; upload the file again."
            )
    except RefusedError as error:
        messages.error(request, str(error))
        return redirect("administration:upload")
    form = ChoicesForm(request.POST, entries)

    def change(decision: Decision | None) -> str:
        chosen = preview_places(request.user, form.choices().rows(entries))
        _require_answers(chosen)
        saved = import_places(request.user, chosen, now=timezone.now(), decision=decision)
        return f"The file is imported. Places added or changed: {len(saved)}."

    if form.is_valid():
        try:
            asking = make(request, change, reverse("administration:upload"), revisable=False)
            return asking or redirect("administration:network")
        except RefusedError as error:
            add_problems(form, error.problems)
    return _preview(request, entries, sheet, form, [])


def _require_answers(chosen: Sequence[Entry]) -> None:
    if all(entry.before == {} for entry in chosen):
        raise RefusedError("Tick at least one place to keep.")
    if lacking := unanswered(chosen):
        raise RefusedError(
            Problem(name, f"Give a number, or “unlimited”, for {listed(codes, 3)}.")
            for name, codes in lacking.items()
        )


def _preview(
    request: Request, entries: Sequence[Entry], sheet: SheetForm, form: ChoicesForm, warnings: list[str]
) -> HttpResponse:
    doubts, keep, swap = doubtful(entries), set(form["keep"].value()), set(form["swap"].value() or ())
    fields = [name for name in SHEET_FIELDS if any(name in (*e.row.fields, *e.missing) for e in entries)]
    lines = [
        Line(
            entry, [_cell(entry, name, form) for name in fields], code in keep, code in swap, doubts.get(code)
        )
        for entry in entries
        for code in [entry.place.code]
    ]
    changing = [line for line in lines if line.entry.before != {}]
    places = [entry.place for entry in entries]
    context = {
        "sheet": sheet,
        "form": form,
        "warnings": warnings + doubt_warnings(doubts),
        "titles": list(map(place_sheet.column_title, fields)),
        "lines": sorted(lines, key=lambda line: line.doubt is None),
        "published": entries[0].row.published,
        "unit": entries[0].row.unit,
        "added": sum(entry.before is None for entry in entries),
        "changed": sum(bool(entry.before) for entry in entries),
        "kept": sum(line.kept for line in changing),
        "swappable": sum(doubt.swapped for doubt in doubts.values()),
        "sorts": _sorts(changing),
        # A stray point in the frame would shrink the city to a dot.
        "map": place_map(places, warned=doubts, around=[p for p in places if p.code not in doubts]),
    }
    return render(request, "administration/network/sheet.html", context)


def _cell(entry: Entry, name: str, form: ChoicesForm) -> tuple[str, str, BoundField | None]:
    if name in entry.missing:
        return "", "as above", form[f"{name}-{entry.place.code}"] if form.own else None
    values = (entry.before or {}).get(name, ""), getattr(entry.place, name, "")
    before, after = (str(place_sheet.cell(name, value)) for value in values)
    return before, after, None


def _sorts(lines: Sequence[Line]) -> list[tuple[str, int, bool]]:
    """The commonest, such as heliports, each with its count and whether all of them are ticked."""
    counts = Counter(line.entry.row.sort for line in lines)
    unticked = {line.entry.row.sort for line in lines if not line.kept}
    return [(sort, n, sort not in unticked) for sort, n in counts.most_common(8)] if len(counts) > 1 else []
