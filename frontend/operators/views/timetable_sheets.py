"""Timetables to and from a spreadsheet. An upload is looked over, and then stored whole or not at all."""

from datetime import time
from decimal import Decimal

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from auctions.downloads import download_sheets
from auctions.formats.sheets.timetables import COLUMNS
from auctions.models import Timetable
from auctions.selectors.trips.timetables import timetables
from auctions.services.errors import RefusedError
from auctions.services.trips.timetable_sheets import (
    TimetableChange,
    change_timetables,
    read_timetable_change,
    timetable_template,
)
from frontend.access import Request, for_operators
from frontend.forms import posted
from frontend.operators.forms import SheetForm
from frontend.operators.previews import pack_timetables, unpack_timetables
from frontend.operators.trips.words import next_in_words, pattern_in_words
from frontend.templatetags.market import money, weekday_names

_FIELDS = {column.name: name for name, column in COLUMNS.items()}


@for_operators
@require_safe
def template(request: Request, kind: str) -> HttpResponse:
    return download_sheets(timetable_template(request.user), "timetables", kind)


@for_operators
@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: Request) -> HttpResponse:
    form = SheetForm(posted(request), request.FILES or None)
    if not form.is_valid():
        return render(request, "operators/timetables/upload.html", {"form": form})
    try:
        change = read_timetable_change(request.user, form.cleaned_data["sheet"], now=timezone.now())
    except RefusedError as error:
        return render(request, "operators/timetables/upload.html", {"form": form, "problems": error.problems})
    return _preview(request, change)


@for_operators
@require_POST
def confirm(request: Request) -> HttpResponse:
    rows = unpack_timetables(request.user, request.POST.get("rows", ""))
    try:
        change = change_timetables(request.user, rows, now=timezone.now())
    except RefusedError as error:
        context = {"form": SheetForm(), "problems": error.problems}
        return render(request, "operators/timetables/upload.html", context)
    messages.success(request, f"Timetables added: {len(change.added)}. Changed: {len(change.changed)}.")
    return redirect("desk:timetables")


def _preview(request: Request, change: TimetableChange) -> HttpResponse:
    stored, now = timetables(request.user).in_bulk(), timezone.now()
    differences = [
        (
            timetable,
            [
                (title, _cell(stored.get(timetable.pk, timetable), title), _cell(timetable, title))
                for title in titles
            ],
        )
        for timetable, titles in change.changed
    ]
    rows = [
        (timetable, pattern_in_words(timetable), next_in_words(timetable, request.market, now), cells)
        for timetable, cells in [*differences, *((timetable, []) for timetable in change.added)]
    ]
    context = {
        "change": change,
        "rows": rows,
        "warnings": change.warnings,
        "packed": pack_timetables(request.user, change.rows),
    }
    return render(request, "operators/timetables/preview.html", context)


def _cell(timetable: Timetable, title: str) -> str:
    match value := getattr(timetable, _FIELDS[title]):
        case bool():
            return "yes" if value else "no"
        case None | "" | []:
            return "none"
        case Decimal():
            return money(value)
        case time():
            return f"{value:%H:%M}"
        case list():
            return ", ".join(value)
    return weekday_names(value) if _FIELDS[title] == "weekdays" else str(value)
