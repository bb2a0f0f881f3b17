"""Vertiports, sectors, and the sheet that holds many."""

from dataclasses import astuple
from typing import Any

from django import forms
from django.core import signing
from django.core.exceptions import ValidationError

from auctions.formats.errors import FormatError
from auctions.formats.sheets.places import PlaceRow, read_places
from frontend.administration.forms.base import RowForm
from frontend.forms import SheetField
from frontend.typed import DegreesField

SALT = "administration.sheet"


class PlaceForm(RowForm):
    fixed = ("code",)
    help_texts = {"code": "Short, such as FERRY. It never changes."}

    latitude = DegreesField("latitude", help_text="Such as 37.7955 or 37°47'44\"N.")
    longitude = DegreesField("longitude", help_text="Such as -122.3937 or W122.3937.")


class VertiportForm(PlaceForm):
    names = (
        "name",
        "code",
        "latitude",
        "longitude",
        "arrivals",
        "departures",
        "stands",
        "max_size_m",
        "chargers",
    )

    # Not a checkbox, which a request that knows nothing of chargers would seem to have cleared.
    chargers = forms.NullBooleanField(
        initial=True,
        widget=forms.Select(choices=[(True, "Yes"), (False, "No")]),
        help_text="Without them, an aircraft flies on with the charge that it has.",
    )

    def clean_chargers(self) -> bool:
        given = self.cleaned_data["chargers"]
        return self.initial.get("chargers", True) if given is None else given


class SectorForm(PlaceForm):
    names = ("name", "code", "latitude", "longitude", "traffic", "radius_km")


class UploadForm(forms.Form):
    file = SheetField()

    def clean_file(self) -> list[PlaceRow]:
        self.warnings: list[str] = []
        try:
            return read_places(self.cleaned_data["file"], self.warnings.append)
        except FormatError as error:
            raise ValidationError([str(problem) for problem in error.problems]) from None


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
