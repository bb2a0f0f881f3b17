"""The fields that trips and timetables share."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from django import forms
from django.db.models import QuerySet

from auctions.formats.errors import Problem
from auctions.mechanism.feasibility.validity import MAX_BID
from auctions.models import Aircraft, AircraftType, Market, Timetable, Trip, User, Vertiport
from auctions.models.trips import CENT, MAX_MINUTES
from auctions.selectors.bidding.desk import own_fleet
from auctions.services.edit_conflicts import SEEN, StaleError, edited, fingerprints
from auctions.services.errors import RefusedError
from auctions.services.trips.terms import usual_window
from frontend.forms import SeenForm, add_problems
from frontend.typed import MoneyField

Row = TypeVar("Row")


def vertiports() -> QuerySet[Vertiport]:
    return Vertiport.objects.only("code", "name", "latitude", "longitude")


class VertiportField(forms.ModelChoiceField):
    def __init__(self, label: str, empty: str = "Choose…", **options: Any) -> None:
        super().__init__(vertiports(), label=label, empty_label=empty, to_field_name="code", **options)


class MinutesField(forms.IntegerField):
    def __init__(self, label: str, placeholder: str = "", min_value: int = 0, **options: Any) -> None:
        super().__init__(
            label=f"{label}, min", required=False, min_value=min_value, max_value=MAX_MINUTES, **options
        )
        self.widget.attrs |= {"placeholder": placeholder, "inputmode": "numeric"}


def worth_field(currency: str, **options: Any) -> MoneyField:
    return MoneyField(currency, label=f"Worth, {currency}", min_value=CENT, max_value=MAX_BID, **options)


def loss_field(currency: str, **options: Any) -> MoneyField:
    label = f"Each minute late loses, {currency}"
    return MoneyField(currency, label=label, min_value=0, max_value=MAX_BID, required=False, **options)


class TermsForm(SeenForm):
    """It stores nothing itself: `edits` go to a service, which checks them and fills in the defaults."""

    stored: ClassVar[tuple[str, ...]]
    """The row's fields that the form stands for."""
    folded: ClassVar[tuple[str, ...]]
    shown_at: ClassVar[dict[str, str]] = {}
    """The form's field for each of the row's that it has under another name."""

    origin = VertiportField("From")
    destination = VertiportField("To")
    reference = forms.CharField(label="Flight number", required=False, max_length=40)
    return_after_minutes = MinutesField(
        "Return after", "One way", help_text="Time on the ground. Both ways are granted together."
    )
    window_minutes = MinutesField("May leave late by")
    aircraft = forms.ModelChoiceField(
        Aircraft.objects.none(), required=False, empty_label="Any", to_field_name="registration"
    )
    aircraft_type = forms.ModelChoiceField(
        AircraftType.objects.all(), required=False, empty_label="Any", to_field_name="code"
    )
    lead_minutes = MinutesField("Start bidding ahead by", "As soon as it is on sale")
    may_fetch = forms.BooleanField(label="Allow an empty flight to fetch an aircraft", required=False)

    def __init__(
        self, data: Any, user: User, market: Market, row: Trip | Timetable | None, initial: Mapping[str, Any]
    ) -> None:
        super().__init__(data, fingerprints(row, self.stored) if row else {}, initial)
        self.user, self.market, self.row_id = user, market, row.pk if row else None
        fleet = own_fleet(user)
        self.fields["aircraft"].queryset = fleet  # type: ignore[attr-defined]
        self.fields["window_minutes"].widget.attrs["placeholder"] = usual_window(market)
        self.fields["bid"] = worth_field(
            market.currency,
            help_text="The most that you would pay beyond fees. You pay only what it costs the others.",
        )
        self.fields["loss_per_minute"] = loss_field(market.currency)
        self.fields["loss_per_minute"].widget.attrs["placeholder"] = "About 1% of its worth"

    def row_values(self) -> dict[str, Any]:
        return {name: self.values[name] for name in self.stored}

    def edits(self) -> dict[str, Any]:
        """Of a stored row only what was changed, so that a teammate's change to another field stays."""
        return edited(self.row_values(), self.submitted_seen) if self.row_id else self.row_values()

    def touched(self) -> list[str]:
        return [name for name in self.edits() if name != SEEN]

    def attempt(self, service: Callable[[dict[str, Any]], Row]) -> Row | None:
        """Give a valid form's edits to a service. A refusal is shown in the form."""
        if not self.is_valid():
            return None
        try:
            return service(self.edits())
        except RefusedError as error:
            placed = [Problem(self.shown_at.get(p.place, p.place), p.cause) for p in error.problems]
            if isinstance(error, StaleError):
                self.acknowledge(placed)
            else:
                add_problems(self, placed)
            return None

    def faults(self) -> list[str]:
        """What is wrong with what has been typed so far, each with its field's label."""
        return [
            f"{self[name].label}: {text}" if name in self.fields else text
            for name, errors in self.errors.as_data().items()
            for error in errors
            if error.code != "required"
            for text in error.messages
        ]

    @cached_property
    def options(self) -> list[forms.BoundField]:
        return [self[name] for name in self.folded]

    @property
    def unfolded(self) -> bool:
        return bool(self.row_id) or any(field.errors or field.value() for field in self.options)
