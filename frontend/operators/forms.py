"""The desk's plain forms. The menu has a module of its own."""

from typing import Any

from django import forms

from auctions.formats.sheets.words import OUTSIDE
from auctions.models import Aircraft, Vertiport
from auctions.models.fleet import MAX_TURNAROUND
from auctions.services.bidding.fitting import Fit
from frontend.forms import DayField, SheetField, TypeField, WhereField


class SheetForm(forms.Form):
    sheet = SheetField()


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
    type = TypeField(help_text="Once the aircraft has had a flight, only the administrator can change it.")
    turnaround_minutes = forms.IntegerField(
        label="Turnaround, in minutes",
        min_value=0,
        max_value=MAX_TURNAROUND,
        initial=Aircraft._meta.get_field("turnaround_minutes").default,
        help_text="The least time from landing to the next take-off.",
    )


class AircraftForm(TurnaroundForm):
    registration = forms.CharField(max_length=16)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["base"] = WhereField(
            Vertiport.objects.all(), label="Parked at", help_text="It needs a free stand there."
        )
        self.order_fields(["registration", "base"])

    def clean_type(self) -> str | None:
        return self.cleaned_data["type"] and self.cleaned_data["type"].code

    def clean_base(self) -> str | None:
        return None if self.cleaned_data["base"] == OUTSIDE else self.cleaned_data["base"]


class PeriodForm(forms.Form):
    first = DayField("From")
    last = DayField("To")

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", "The last day comes before the first.")
