"""The market's settings, and the terms on which its rounds open."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms

from auctions.formats.congestion import Curve, Shape, read_entries
from auctions.formats.numerals import plain
from auctions.mechanism.case import Resource, Table
from auctions.models import Market, Operator, Place
from auctions.models.accounts import MAX_WEIGHT, MIN_WEIGHT
from auctions.models.base import validate_table
from auctions.models.market import time_zones
from auctions.models.tolerances import TOLERANCES
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.places import TABLE_FIELDS
from auctions.services.edit_conflicts import SEEN, edited, fingerprint
from auctions.services.rounds.lifecycle import LONGEST_BIDDING
from frontend.administration import words
from frontend.administration.forms.base import RowForm, explained_choice
from frontend.administration.forms.capacity import PlacesField
from frontend.forms import SeenForm
from frontend.rounds.gap import GapField, percent
from frontend.rounds.pricing import PRICING
from frontend.typed import NumberField, as_field_error


def _zones() -> list[tuple[str, str]]:
    """With the market's own, or else the list would show its first zone, and saving would take that."""
    return [(name, name.replace("_", " ")) for name in sorted(time_zones() | {get_market().time_zone})]


class SettingsForm(RowForm):
    names = (
        "name",
        "time_zone",
        "currency",
        "slot_minutes",
        "horizon_slots",
        "cadence_slots",
        "clearing_seconds",
        "notice_minutes",
        "cruise_speed",
        "top_speed",
        "types_required",
        "approval_required",
        *TOLERANCES,
        "policy",
    )
    labels = {
        "name": "Name of the market",
        "slot_minutes": "Slot, minutes",
        "horizon_slots": "Horizon, slots",
        "cadence_slots": "Cadence, slots",
        "clearing_seconds": "Time to clear, seconds",
        "notice_minutes": "Notice, minutes",
    }
    help_texts = {
        "currency": "Three letters, such as USD. It is fixed by the first bid.",
        "slot_minutes": "Capacities are counted by the slot.",
        "horizon_slots": "How many slots each round sells.",
    }

    time_zone = forms.ChoiceField(choices=_zones, help_text="Every time is typed and shown in it.")
    policy = explained_choice(
        words.explained(words.POLICIES),
        label="Usual cancellation policy",
        help_text="It chooses what else gives way when an operator gives a flight back, or is late.",
    )

    def __init__(self, data: Any, row: Market, initial: Mapping[str, Any] | None = None) -> None:
        super().__init__(data, row, initial)
        for name in TOLERANCES:  # a program written for the first release does not send these
            if data is not None and name not in data:
                del self.fields[name]

    def clean_currency(self) -> str:
        return self.cleaned_data["currency"].upper()


class PricingForm(RowForm):
    names = ("pricing", "congestion_weight", "max_gap")
    labels = {"congestion_weight": "Weight of congestion, λ"}
    help_texts = {
        "congestion_weight": "What one unit of congestion is worth in bids. At 0 only capacities count; "
        "the higher it is, the more flights are refused to keep places quiet."
    }

    pricing = explained_choice(words.explained(PRICING), label="Pricing rule")
    max_gap = GapField()

    def __init__(self, data: Any, row: Market, initial: Mapping[str, Any] | None = None) -> None:
        super().__init__(data, row, initial)
        self.initial["max_gap"] = percent(row.max_gap)


class OpenRoundForm(forms.Form):
    minutes = forms.IntegerField(
        label="Minutes for bidding",
        required=False,
        min_value=1,
        max_value=LONGEST_BIDDING.seconds // 60,
        help_text="Empty closes it on the market's cadence.",
    )


class WeightsForm(SeenForm):
    weighting = explained_choice(words.explained(words.WEIGHTINGS), label="Weights are")

    def __init__(self, data: Any, market: Market, operators: Sequence[Operator]) -> None:
        self.operators = {f"weight-{operator.code}": operator for operator in operators}
        weights = {key: operator.weight for key, operator in self.operators.items()}
        current = {
            key: fingerprint(value) for key, value in {"weighting": market.weighting, **weights}.items()
        }
        shown = {key: plain(weight) for key, weight in weights.items()}
        super().__init__(data, current, {"weighting": market.weighting, **shown})
        for key, operator in self.operators.items():
            self.fields[key] = NumberField(
                min_value=MIN_WEIGHT,
                max_value=MAX_WEIGHT,
                decimal_places=4,
                required=False,  # an operator may have joined since the page was loaded
                widget=forms.TextInput(
                    {"aria-label": f"Weight of {operator} by hand", "inputmode": "decimal"}
                ),
            )

    def touched(self) -> Iterable[str]:
        return edited({key: value for key, value in self.values.items() if value}, self.submitted_seen)

    def market_fields(self) -> dict[str, Any]:
        return edited({"weighting": self.values["weighting"]}, self.submitted_seen)

    def operator_fields(self) -> dict[str, dict[str, Any]]:
        seen = self.submitted_seen
        return {
            self.operators[key].code: {
                "weight": self.values[key],
                SEEN: {"weight": seen[key]} if key in seen else {},
            }
            for key in self.touched()
            if key in self.operators
        }


class CurveForm(forms.Form):
    shape = explained_choice(words.explained(words.SHAPES))
    cost = NumberField(
        required=False,
        min_value=0,
        max_value=10_000,
        decimal_places=6,
        help_text="What the first aircraft that counts adds, in each slot.",
    )
    free_percent = forms.IntegerField(label="Free share, %", required=False, min_value=0, max_value=99)
    entries = forms.CharField(
        label="Costs of 0, 1, 2, … aircraft",
        required=False,
        max_length=20_000,
        help_text="Such as 0, 1, 3, 6. It starts at 0, no step is smaller than the one before, "
        "and it goes on by its last step.",
    )

    NEEDS = {
        Shape.LINEAR: ("cost",),
        Shape.QUADRATIC: ("cost",),
        Shape.NEAR_FULL: ("cost", "free_percent"),
        Shape.TABLE: ("entries",),
    }

    def clean_entries(self) -> Table | None:
        if self.cleaned_data.get("shape") != Shape.TABLE or not self.cleaned_data["entries"]:
            return None
        with as_field_error():
            entries = read_entries(self.cleaned_data["entries"])
        validate_table(list(entries))
        return entries

    def clean(self) -> None:
        for name in self.NEEDS.get(self.cleaned_data.get("shape", Shape.NONE), ()):
            if name not in self.errors and self.cleaned_data[name] is None:
                self.add_error(name, "This shape needs a value here.")

    def curve(self) -> Curve:
        shape = Shape(self.cleaned_data["shape"])
        return Curve(shape, **{name: self.cleaned_data[name] for name in self.NEEDS.get(shape, ())})


class CongestionForm(SeenForm, CurveForm):
    def __init__(
        self, data: Any, resource: Resource, places: Sequence[Place], chosen: Sequence[Place]
    ) -> None:
        tables = {place.code: getattr(place, TABLE_FIELDS[resource]) for place in places}
        shared = {tuple(tables[place.code]) for place in chosen}
        entries = ", ".join(shared.pop()) if len(shared) == 1 else ""
        initial = {
            "places": [place.code for place in chosen],
            "shape": Shape.TABLE if entries else Shape.QUADRATIC,
            "cost": 1,
            "free_percent": 50,
            "entries": entries,
        }
        super().__init__(data, {code: fingerprint(table) for code, table in tables.items()}, initial)
        self.fields = {"places": PlacesField(places), **self.fields}

    def touched(self) -> Iterable[str]:
        return [place.code for place in self.values["places"]]
