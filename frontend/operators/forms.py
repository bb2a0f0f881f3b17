"""The desk's plain forms. The menu has a module of its own."""

from datetime import date
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator

from auctions.formats.tables import MAX_BYTES
from auctions.models import Aircraft, Vertiport
from auctions.services.carrying import Fit
from frontend.forms import UploadField
from frontend.operators.itinerary import OUTSIDE


class SheetForm(forms.Form):
    sheet = UploadField(label="CSV or Excel file", most=MAX_BYTES, accept=".csv,.tsv,.txt,.xlsx")


class MenuSheetForm(SheetForm):
    fit = forms.TypedChoiceField(
        label="If a route begins too early for the open round",
        choices=[
            ("", "Refuse the file"),
            (Fit.MOVE.value, "Move that aircraft's routes later"),
            (Fit.DROP.value, "Leave that route out"),
        ],
        coerce=Fit,
        required=False,
        empty_value=None,
    )


class TurnaroundForm(forms.Form):
    turnaround_minutes = forms.IntegerField(
        label="Turnaround, in minutes",
        min_value=0,
        max_value=1440,
        initial=Aircraft._meta.get_field("turnaround_minutes").default,
        help_text="The least time from landing to the next take-off.",
    )


class AircraftForm(TurnaroundForm):
    NO_BASE = "(outside)"
    field_order = ["registration", "base"]

    registration = forms.CharField(max_length=16)
    base = forms.ChoiceField(label="Parked at", help_text="It needs a free stand there.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [("", "Choose…"), *Vertiport.objects.values_list("code", "name"), (self.NO_BASE, OUTSIDE)]
        self.fields["base"].choices = choices  # type: ignore[attr-defined]

    def clean_base(self) -> str | None:
        return None if self.cleaned_data["base"] == self.NO_BASE else self.cleaned_data["base"]


def _day(label: str) -> forms.DateField:
    return forms.DateField(
        label=label,
        required=False,
        validators=[MinValueValidator(date(1970, 1, 1)), MaxValueValidator(date(2999, 12, 31))],
        widget=forms.DateInput(attrs={"type": "date"}),
    )


class PeriodForm(forms.Form):
    first = _day("From")
    last = _day("To")

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", "The last day comes before the first.")
