"""Vertiports and sectors."""

from django import forms

from frontend.administration.forms.base import RowForm
from frontend.typed import DegreesField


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
