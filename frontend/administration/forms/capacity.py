"""Closures, overrides, daily patterns, rolling limits, and the stretch that the heat map shows."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone

from auctions.formats.sheets.places import CAPACITIES
from auctions.mechanism.case import Movements, Resource
from auctions.models import Closure, Market, Place, Vertiport
from auctions.models.base import MAX_CAPACITY
from auctions.services.edit_conflicts import edited, fingerprints
from frontend.administration.forms.base import LocalTimeField, RowForm
from frontend.administration.heatmap import column_choices, usual_width
from frontend.administration.words import RESOURCES
from frontend.forms import DayField, SeenForm, WeekdaysField
from frontend.typed import ClockField


class PlacePicker(forms.CheckboxSelectMultiple):
    def __init__(self) -> None:
        super().__init__({"class": "picker"})


class PlacesField(forms.MultipleChoiceField):
    """Gives the chosen vertiports and sectors."""

    widget = PlacePicker

    def __init__(self, places: Sequence[Place], label: str = "Where") -> None:
        self.places = {place.code: place for place in places}
        choices = [(p.code, p.name if isinstance(p, Vertiport) else f"{p.name} (sector)") for p in places]
        super().__init__(
            choices=choices, label=label, error_messages={"required": "Choose at least one place."}
        )

    def clean(self, value: Any) -> list[Place]:
        return [self.places[code] for code in dict.fromkeys(super().clean(value))]


def _capacity(help_text: str) -> forms.IntegerField:
    return forms.IntegerField(required=False, min_value=0, max_value=MAX_CAPACITY, help_text=help_text)


class RuleForm(forms.Form):
    """One rule for each chosen place."""

    reason = forms.CharField(max_length=120, help_text="Every user can read this.")

    def __init__(self, data: Any, places: Sequence[Place], now: datetime, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.now = now
        kinds = {place._meta.model_name for place in places}
        unused = {name for kind, names in CAPACITIES.items() if kind not in kinds for name in names}
        own = {name: field for name, field in self.fields.items() if name not in unused}
        self.fields = {"places": PlacesField(places), **own}
        self.order_fields([name for name in self.fields if name != "reason"])
        for name in {"ends_at", "daily_until"} & own.keys():
            own[name].help_text = f"In {timezone.get_current_timezone_name()}."

    def period(self) -> dict[str, Any]:
        raise NotImplementedError

    def capacities(self, kind: str) -> dict[str, int]:
        raise NotImplementedError

    def rules(self) -> list[dict[str, Any]]:
        shared = self.period() | {"reason": self.cleaned_data["reason"]}
        kinds = [(str(place._meta.model_name), place) for place in self.cleaned_data["places"]]
        return [{kind: place, **self.capacities(kind), **shared} for kind, place in kinds]


class RangeForm(RuleForm):
    starts_at = LocalTimeField(label="From", required=False, help_text="Empty is now.")
    ends_at = LocalTimeField(label="Until")

    def period(self) -> dict[str, Any]:
        return {
            "starts_at": self.cleaned_data["starts_at"] or self.now,
            "ends_at": self.cleaned_data["ends_at"],
        }


class CapacitiesForm(RuleForm):
    arrivals = _capacity("Landings a slot.")
    departures = _capacity("Take-offs a slot.")
    stands = _capacity("Aircraft that can park.")
    traffic = _capacity("Aircraft in a sector.")

    def capacities(self, kind: str) -> dict[str, int]:
        return {n: self.cleaned_data[n] for n in CAPACITIES[kind] if self.cleaned_data.get(n) is not None}

    def clean(self) -> None:
        for place in [] if self.errors else self.cleaned_data["places"]:
            if not self.capacities(kind := place._meta.model_name):
                raise ValidationError(f"Give a number for {' or '.join(CAPACITIES[kind])} at {place}.")


class ClosureForm(RangeForm):
    def capacities(self, kind: str) -> dict[str, int]:
        return {name: 0 for name in CAPACITIES[kind] if name != "stands"}


class OverrideForm(CapacitiesForm, RangeForm):
    pass


class DailyForm(RuleForm):
    daily_from = ClockField(label="From")
    daily_until = ClockField(label="Until")
    weekdays = WeekdaysField()
    starts_on = DayField("First day")
    ends_on = DayField("Last day")

    def __init__(self, data: Any, places: Sequence[Place], now: datetime, initial: dict[str, Any]) -> None:
        super().__init__(data, places, now, initial)
        # A form from before patterns had weekdays sends no dates either.
        self.fields["weekdays"].required = not data or "starts_on" in data

    def period(self) -> dict[str, Any]:
        names = ("daily_from", "daily_until", "weekdays", "starts_on", "ends_on")
        return {name: self.cleaned_data[name] for name in names if self.cleaned_data[name] not in ("", None)}


class PatternForm(CapacitiesForm, DailyForm):
    pass


class ClosureEditForm(SeenForm):
    starts_at = LocalTimeField(label="From", required=False, help_text="Empty is now.")
    ends_at = LocalTimeField(label="Until")
    reason = forms.CharField(max_length=120, help_text="Every user can read this.")

    def __init__(self, data: Any, closure: Closure, places: Sequence[Place], now: datetime) -> None:
        names = ["places", *(["starts_at"] if closure.starts_at > now else []), "ends_at", "reason"]
        initial = {name: getattr(closure, name) for name in names}
        initial["places"] = [place.code for place in closure.places]
        super().__init__(data, fingerprints(closure, names), initial)
        self.fields["places"] = PlacesField(places)
        self.fields["ends_at"].help_text = f"In {timezone.get_current_timezone_name()}."
        self.fields = {name: self.fields[name] for name in (*names, "seen")}

    def clean_places(self) -> list[Place]:
        return sorted(self.cleaned_data["places"], key=lambda place: place.code)

    def edits(self) -> dict[str, Any]:
        return edited(self.values, self.submitted_seen)

    def touched(self) -> Iterable[str]:
        return self.edits()


class LimitForm(RowForm):
    names = ("name", "vertiports", "movements", "maximum", "window_minutes")
    labels = {"maximum": "At most", "window_minutes": "In any period of, minutes"}
    help_texts = {"name": "Such as “Shared pad” or “Noise quota”."}

    vertiports = forms.ModelMultipleChoiceField(
        Vertiport.objects.all(), widget=PlacePicker, help_text="Their movements are added up."
    )
    movements = forms.ChoiceField(
        label="Counts",
        choices=[
            (Movements.BOTH.value, "Arrivals and departures"),
            (Movements.ARRIVALS.value, "Arrivals"),
            (Movements.DEPARTURES.value, "Departures"),
        ],
    )


class StretchForm(forms.Form):
    resource = forms.TypedChoiceField(
        label="Show", choices=[("", "Everything"), *RESOURCES.items()], coerce=Resource, required=False
    )
    minutes = forms.TypedChoiceField(label="Over", coerce=int, required=False)
    start = LocalTimeField(label="From", required=False)

    def __init__(self, data: Any, market: Market) -> None:
        super().__init__({"minutes": usual_width(market), **data.dict()})
        self.fields["minutes"].choices = column_choices(market)  # type: ignore[attr-defined]

    def chosen(self, name: str) -> Any:
        """None if it was left out or is wrong."""
        self.is_valid()
        return self.cleaned_data.get(name) or None
