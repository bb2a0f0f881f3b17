"""Which of an operator's trips the board shows, and in what order."""

from datetime import datetime, time, timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Exists, F, Min, OrderBy, OuterRef, Q, Subquery

from auctions.models import Aircraft, Flight, Market, TripState, User
from auctions.models.flight_states import FlightQuerySet
from auctions.models.trips import MAX_MINUTES, OPEN, TripQuerySet
from auctions.selectors.trips.board import PROGRESS, count_states, own_trips, trips_with_state
from frontend.forms import DayField
from frontend.operators.trips.fields import VertiportField, vertiports

RECENT = timedelta(hours=12)
"""How far back the board looks, unless a day is chosen or an older trip is still under way."""
MISSED_LINGERS = timedelta(minutes=15)
"""A missed trip stays among the current ones this long after its latest departure, so that it is seen."""
UNDER_WAY = (*OPEN, TripState.GRANTED)
SORTS = {
    "time": ("Departure", ["departs_at"]),
    "flight": ("Flight number", ["reference"]),
    "route": ("Route", ["origin__name", "destination__name"]),
    "worth": ("Worth", ["bid"]),
    "state": ("State", ["progress"]),
    "aircraft": ("Aircraft", []),
}


class BoardFilter(forms.Form):
    """If it is not valid it matches no trip, so that no change reaches more than was meant."""

    show = forms.ChoiceField(choices=list(PROGRESS.items()), required=False, widget=forms.HiddenInput)
    timetable = forms.IntegerField(min_value=1, max_value=2**62, required=False, widget=forms.HiddenInput)
    q = forms.CharField(required=False, max_length=80)
    origin = VertiportField("From", "Anywhere", required=False)
    destination = VertiportField("To", "Anywhere", required=False)
    day = DayField("Day")
    sort = forms.ChoiceField(
        label="Sort by",
        required=False,
        choices=[
            (sign + key, label + words)
            for key, (label, _) in SORTS.items()
            for sign, words in (("", ""), ("-", ", reversed"))
        ],
    )

    def __init__(self, query: Any, viewer: User, market: Market, now: datetime) -> None:
        super().__init__(query)
        self.viewer, self.market, self.now = viewer, market, now
        self.chosen: dict[str, Any] = self.cleaned_data if self.is_valid() else {}
        self.state: str = self.chosen.get("show", "")

    @property
    def narrowed(self) -> bool:
        return bool(self.errors) or any(self.chosen[name] for name in self.fields.keys() - {"show", "sort"})

    @property
    def order(self) -> str:
        """What is over comes latest first."""
        return self.chosen.get("sort") or ("time" if self.state in ("", *UNDER_WAY) else "-time")

    def trips(self) -> TripQuerySet:
        """In order, but without what the board's rows show."""
        rows = self._in_any_state.filter(Q(progress=self.state) if self.state else self._current())
        key, reverse = self.order.lstrip("-"), self.order.startswith("-")
        if key == "aircraft":
            flown_by = Subquery(_outbound().filter(trip=OuterRef("pk")).values("aircraft__registration")[:1])
            columns: list[OrderBy] = [OrderBy(flown_by, descending=reverse, nulls_last=True)]
        else:
            columns = [OrderBy(F(name), descending=reverse) for name in SORTS[key][1]]
        return rows.order_by(*columns, "departs_at", "pk")

    @cached_property
    def counts(self) -> dict[str, int]:
        """By state, after the current ones under ""."""
        counts = count_states(self._in_any_state)
        lingering = self._in_any_state.filter(self._lingering()).count() if counts[TripState.MISSED] else 0
        return {"": sum(counts[state] for state in UNDER_WAY) + lingering, **counts}

    @property
    def words(self) -> dict[str, str]:
        return {"": "Current", **PROGRESS}

    def _current(self) -> Q:
        return Q(state__in=UNDER_WAY) | self._lingering()

    def _lingering(self) -> Q:
        return Q(status=TripState.MISSED, latest_at__gte=self.now - MISSED_LINGERS)

    @cached_property
    def _in_any_state(self) -> TripQuerySet:
        rows = trips_with_state(self.viewer, self.now)
        if self.errors:
            return rows.none()
        exact = {
            name: self.chosen[name] for name in ("timetable", "origin", "destination") if self.chosen[name]
        }
        return rows.filter(self._period(), *map(self._mentions, self.chosen["q"].split()[:5]), **exact)

    def _period(self) -> Q:
        if day := self.chosen["day"]:
            start, end = (datetime.combine(day + timedelta(days=n), time(), self.market.zone) for n in (0, 1))
            return Q(departs_at__gte=start, departs_at__lt=end)
        since = self.now - RECENT
        longest_window = since - timedelta(minutes=MAX_MINUTES)
        waiting = own_trips(self.viewer).open().filter(departs_at__range=(longest_window, since))
        flying = Flight.objects.unfinished(self.now).filter(trip__operator=self.viewer.operator_id)
        older = waiting.aggregate(at=Min("departs_at")), flying.aggregate(at=Min("trip__departs_at"))
        return Q(departs_at__gte=min([since, *(first["at"] for first in older if first["at"])]))

    def _mentions(self, word: str) -> Q:
        places = vertiports().filter(Q(name__icontains=word) | Q(code__iexact=word)).values("pk")
        fleet = Aircraft.objects.filter(operator=self.viewer.operator_id, registration__icontains=word)
        found = Q(reference__icontains=word) | Q(origin__in=places) | Q(destination__in=places)
        if ids := list(fleet.values_list("pk", flat=True)):
            found |= Q(aircraft__in=ids) | Q(
                Exists(_outbound().filter(trip=OuterRef("pk"), aircraft__in=ids))
            )
        return found


def _outbound() -> FlightQuerySet:
    return Flight.objects.standing().filter(part=Flight.Part.OUTBOUND)
