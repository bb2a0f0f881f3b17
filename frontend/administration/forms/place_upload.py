"""A file of vertiports and sectors, and the choices in its preview."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

from django import forms
from django.core import signing
from django.core.exceptions import ValidationError

from auctions.formats import published
from auctions.formats.errors import FormatError
from auctions.formats.published.listing import USUAL_KM
from auctions.formats.sheets.places import PlaceRow, read_limit
from auctions.models.base import MAX_CAPACITY
from auctions.services.network.place_files import Choices, read_file
from auctions.services.network.place_sheets import Entry
from frontend.forms import UploadField
from frontend.typed import as_field_error

SALT = "administration.sheet"
MAX_OWN = 600
"""With more new places than this, only the usual capacities are asked for."""
ASKED = {
    "arrivals": "Landings a slot.",
    "departures": "Take-offs a slot.",
    "stands": "Aircraft that can park.",
    "traffic": "Aircraft in a sector at a time.",
}


class UploadForm(forms.Form):
    file = UploadField(
        label="File",
        help_text="CSV, Excel, OpenDocument, GeoJSON, KML or KMZ.",
        most=published.MAX_BYTES,
        accept=".csv,.tsv,.txt,.xlsx,.xls,.ods,.geojson,.json,.kml,.kmz",
    )
    near = forms.CharField(
        label="Only places near",
        required=False,
        max_length=100,
        help_text="A city, or a point such as 48.86, 2.35. The list of the whole world needs it.",
    )
    within_km = forms.IntegerField(
        label="Within, km", required=False, initial=USUAL_KM, min_value=1, max_value=1000
    )

    field_order = ["near", "within_km", "file"]  # as they are cleaned

    def clean_file(self) -> list[PlaceRow]:
        self.warnings: list[str] = []
        given = self.cleaned_data
        if self.errors:
            return []
        try:
            return read_file(
                given["file"], self.warnings.append, given["near"], given["within_km"] or USUAL_KM
            )
        except FormatError as error:
            if error.problems[0].place != "near":
                raise ValidationError([str(problem) for problem in error.problems]) from None
            self.add_error("near", error.problems[0].cause)
            return []


class SheetForm(forms.Form):
    """Carries the rows of a file from its preview to its import, so that nothing is stored in between."""

    rows = forms.CharField(widget=forms.HiddenInput)
    previewed = forms.CharField(widget=forms.HiddenInput)

    @staticmethod
    def pack(rows: list[PlaceRow]) -> str:
        return signing.dumps([astuple(row) for row in rows], salt=SALT, compress=True)

    def clean_rows(self) -> list[Any]:
        try:
            return [PlaceRow(*row) for row in signing.loads(self.cleaned_data["rows"], salt=SALT)]
        except signing.BadSignature:
            raise ValidationError("Upload the file again.") from None


class CapacityField(forms.CharField):
    """A whole number or "unlimited". It gives a list of that one value, or of none if it is left empty."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, max_length=20, **options)

    def clean(self, value: Any) -> list[int | None]:
        if not (text := super().clean(value)):
            return []
        with as_field_error():
            capacity = read_limit("stands", text)
        if capacity and capacity > MAX_CAPACITY:
            raise ValidationError(f"Give at most {MAX_CAPACITY:,}.")
        return [capacity]


class ChoicesForm(forms.Form):
    """Which places to keep and which to swap, and the capacities that the file lacks."""

    choosing = forms.BooleanField(widget=forms.HiddenInput, initial=True, required=False)
    """Tells a form with nothing ticked from a request that knows nothing of ticks."""

    def __init__(self, data: Any, entries: Sequence[Entry]) -> None:
        super().__init__(data)
        codes = [(entry.place.code, "") for entry in entries]
        self.fields["keep"] = forms.MultipleChoiceField(choices=codes, required=False)
        self.fields["swap"] = forms.MultipleChoiceField(choices=codes, required=False)
        self.initial["keep"] = [entry.place.code for entry in entries if not entry.row.closed]
        lacking = [entry for entry in entries if entry.missing]
        self.asked = [name for name in ASKED if any(name in entry.missing for entry in lacking)]
        for name in self.asked:
            self.fields[name] = CapacityField(help_text=ASKED[name])
        self.own = {e.place.code: e.missing for e in lacking} if len(lacking) <= MAX_OWN else {}
        for code, names in self.own.items():
            for name in names:
                attrs = {"aria-label": f"{name.title()} of {code}", "size": 4}
                self.fields[f"{name}-{code}"] = CapacityField(widget=forms.TextInput(attrs))

    def usual_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.asked]

    def choices(self) -> Choices:
        given = self.cleaned_data
        return Choices(
            given["keep"] if given["choosing"] else None,
            {name: value for name in self.asked for value in given[name]},
            {
                code: {name: value for name in names for value in given[f"{name}-{code}"]}
                for code, names in self.own.items()
            },
            given["swap"],
        )
