"""Priority flights, diversions, and the reason for a grounding or a cancellation."""

from collections.abc import Sequence
from typing import Any

from django import forms

from auctions.models import Sector, Vertiport
from auctions.planning.legs import TimedLeg
from auctions.selectors.fleet.whereabouts import Position
from auctions.services.edit_conflicts import fingerprint
from auctions.services.flights.priority import Hop
from frontend.forms import SlotField, WhereField

Choices = list[tuple[str, str]]


def _slot(label: str, slots: Choices, empty: str | None = None) -> SlotField:
    choices = [("", empty), *slots] if empty else slots
    return SlotField(label=label, required=not empty, widget=forms.Select(choices=choices))


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=120, help_text="The operator reads this.")


class RegistrationForm(forms.Form):
    registration = forms.CharField(max_length=16, widget=forms.TextInput({"list": "registrations"}))


class PriorityForm(forms.Form):
    """One leg, and an onward leg if it is wanted."""

    LEGS = ("first", "onward")

    purpose = forms.CharField(max_length=120, help_text="Such as “Medical transfer”. Every user can read it.")
    through_closures = forms.BooleanField(
        label="Let it through closures",
        required=False,
        help_text="It may use places that a closure or a curfew has closed. They stay closed to others.",
    )
    start = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, data: Any, slots: Choices, start: Position) -> None:
        self.current_start = fingerprint([start.code, str(start.lands_at)])
        super().__init__(data, initial={"start": self.current_start})
        self.vertiports = {vertiport.code: vertiport for vertiport in Vertiport.objects.all()}
        self.sectors = {sector.code: sector for sector in Sector.objects.all()}
        vertiports = list(self.vertiports.values())
        self.fields["first_destination"] = WhereField(vertiports, label="To")
        self.fields["onward_destination"] = WhereField(
            vertiports, "Nowhere: it stays", label="Then on to", required=False
        )
        for leg in self.LEGS:
            entering = start.vertiport is None and leg == "first"
            if not entering:
                self.fields[f"{leg}_departs"] = _slot("Departs", slots, "As soon as possible")
            self.fields[f"{leg}_arrives"] = _slot(
                "Arrives", slots, "As soon as possible" if entering else "After the usual flight time"
            )
            if self.sectors:
                choices = [("", "None"), *((code, sector.name) for code, sector in self.sectors.items())]
                self.fields[f"{leg}_sector"] = forms.ChoiceField(
                    label="Sector", choices=choices, required=False
                )

    def clean(self) -> None:
        """Otherwise a second submit would add a second flight, from where the first one ends."""
        if self.cleaned_data.get("start") != self.current_start:
            self.data = {**self.data.dict(), "start": self.current_start}  # type: ignore[attr-defined]
            raise forms.ValidationError(
                "This aircraft has left or been given a priority flight since you loaded the page. "
                "Check where it starts now."
            )

    def offer(self, legs: Sequence[TimedLeg]) -> None:
        """Fill in these times, so that sending the form again takes them."""
        self.data = self.data.copy()  # type: ignore[attr-defined]
        for name, leg in zip(self.LEGS, legs, strict=False):
            field, moment = (
                (f"{name}_departs", leg.departs_at) if leg.departs_at else (f"{name}_arrives", leg.arrives_at)
            )
            self.data[field] = moment.isoformat()

    def legs(self) -> list[list[forms.BoundField]]:
        return [[field for field in self if field.name.startswith(leg)] for leg in self.LEGS]

    def hops(self) -> list[Hop]:
        given = self.cleaned_data
        return [
            Hop(
                self.vertiports.get(given[f"{leg}_destination"]),
                given.get(f"{leg}_departs"),
                given[f"{leg}_arrives"],
                self.sectors.get(given.get(f"{leg}_sector", "")),
            )
            for leg in self.LEGS
            if given[f"{leg}_destination"]
        ]
