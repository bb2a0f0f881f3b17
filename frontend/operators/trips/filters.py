"""Which of an operator's trips the board shows, and in what order."""

from datetime import datetime, time, timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import F, Q

from auctions.models import Aircraft, Market, TripState, User
from auctions.models.trips import OPEN, TripQuerySet
from auctions.selectors.trips.board import board, count_states
from frontend.forms import DayField
from frontend.operators.trips.fields import VertiportField, vertiports

RECENT = timedelta(hours=12)
"""How far back the board looks, unless a day is chosen."""
LONGEST_TRIP = timedelta(days=3)
"""From its preferred departure until its return has landed."""
MISSED_LINGERS = timedelta(minutes=15)
"""A missed trip stays among the current ones this long after its latest departure, so that it is seen."""
UNDER_WAY = (*OPEN, TripState.GRANTED)
SORTS = {
    "time": ("Departure", ["departs_at"]),
    "flight": ("Flight number", ["reference"]),
    "route": ("Route", ["origin__name", "destination__name"]),
    "worth": ("Worth", ["bid"]),
    "state": ("State", ["state"]),
    "aircraft": ("Aircraft", ["flown_by"]),
}


class BoardFilter(forms.Form):
    """If it is not valid it matches no trip, so that no change reaches more than was meant."""

    show = forms.ChoiceField(choices=TripState.choices, required=False, widget=forms.HiddenInput)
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
        rows = self._in_any_state.filter(Q(state=self.state) if self.state else self._current())
        columns = map(F, SORTS[self.order.lstrip("-")][1])
        direction = F.desc if self.order.startswith("-") else F.asc
        return rows.order_by(*(direction(column, nulls_last=True) for column in columns), "departs_at", "pk")

    @cached_property
    def counts(self) -> dict[str, int]:
        """By state, after the current ones under ""."""
        counts = count_states(self._in_any_state)
        lingering = self._in_any_state.filter(self._lingering()).count() if counts[TripState.MISSED] else 0
        return {"": sum(counts[state] for state in UNDER_WAY) + lingering, **counts}

    def _current(self) -> Q:
        return Q(state__in=UNDER_WAY) | self._lingering()

    def _lingering(self) -> Q:
        return Q(status=TripState.MISSED, latest_at__gte=self.now - MISSED_LINGERS)

    @cached_property
    def _in_any_state(self) -> TripQuerySet:
        rows = board(self.viewer, self.now)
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
        recent = Q(latest_at__gte=self.now - RECENT) | Q(back_at__gte=self.now - RECENT)
        return Q(departs_at__gte=self.now - LONGEST_TRIP) & recent

    def _mentions(self, word: str) -> Q:
        places = vertiports().filter(Q(name__icontains=word) | Q(code__iexact=word)).values("pk")
        fleet = Aircraft.objects.filter(operator=self.viewer.operator_id, registration__icontains=word)
        named = (
            Q(reference__icontains=word) | Q(flown_by__icontains=word) | Q(aircraft__in=fleet.values("pk"))
        )
        return named | Q(origin__in=places) | Q(destination__in=places)
