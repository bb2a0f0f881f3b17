"""The network over a stretch of time, with the capacities that held in each slot and not today's.

An edit counts from the slot in which it was made, as an override does.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import groupby
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from django.db.models import F
from django.db.models.functions import Coalesce

from auctions.mechanism import case as model
from auctions.mechanism.case import Resource
from auctions.models import CapacityRule, PastNetwork, Place, RollingLimit, Sector, Vertiport
from auctions.planning.grid import Grid
from auctions.selectors.network.by_slot import (
    CAPACITY_FIELDS,
    places_case,
    slot_capacities,
    slot_limit,
    touched_slots,
)

Usual = dict[str, Any]
_PLACE = Coalesce(F("vertiport__code"), F("sector__code"))
_TIMES = ("daily_from", "daily_until", "weekdays", "starts_on", "ends_on")
_PATTERN = (*CAPACITY_FIELDS.values(), *_TIMES, "reason")


def usual_network() -> Usual:
    """All that sets capacities but the overrides. It is stored in this form, so only ever add to it."""
    places = [
        *Vertiport.objects.values("code", "arrivals", "departures", "stands"),
        *Sector.objects.values("code", "traffic"),
    ]
    rows = RollingLimit.objects.exclude(vertiports=None).order_by("pk", "vertiports__code")
    limits = rows.values_list("pk", "movements", "window_minutes", "maximum", "vertiports__code")
    return {
        "places": {place.pop("code"): place for place in map(dict, places)},
        "patterns": list(CapacityRule.objects.exclude(daily_from=None).values(*_PATTERN, code=_PLACE)),
        "limits": [
            [[row[-1] for row in own], *terms] for (_, *terms), own in groupby(limits, lambda row: row[:-1])
        ],
    }


class Stoppage(NamedTuple):
    """A closure, a curfew, or a time without landings or without take-offs. Its times are in slots."""

    reason: str
    state: str
    starts: float
    ends: float
    closure: int | None = None


@dataclass(frozen=True, slots=True)
class _Period:
    """Slots through which nothing usual was edited."""

    slots: range
    usual: Usual


class NetworkHistory:
    def __init__(self, grid: Grid, slots: int, time_zone: str) -> None:
        self.grid, self.slots, self.time_zone = grid, slots, time_zone
        self._today = usual_network()
        self._periods = list(self._find_periods())
        touching = CapacityRule.objects.filter(starts_at__lt=grid.time(slots), ends_at__gt=grid.starts_at)
        self._overrides: list[tuple[str, CapacityRule]] = [
            (r.code, r) for r in touching.annotate(code=_PLACE)
        ]
        self._rules: dict[str, list[tuple[CapacityRule, Sequence[int]]]] = defaultdict(list)
        for code, rule in self._overrides:
            self._rules[code].append((rule, touched_slots(rule, grid, slots, ZoneInfo(time_zone))))
        for period in self._periods:
            for code, rule, touched in self._patterns(period):
                self._rules[code].append((rule, touched))
        self.limits = self._find_limits()
        """Each with its maximum in each slot, which is None while it did not hold."""

    def case(self) -> model.Case:
        """With no aircraft. A closed slot has no room, even if a priority flight was let through."""
        return places_case(self.grid, self.slots, self.time_zone, self._profile, list(self.limits))

    def stoppages(self) -> dict[Stoppage, list[str]]:
        """Each with the codes of its places, in the order of their starts."""
        found = defaultdict(list)
        for code, rule in self._overrides:
            if (state := _stops(rule)) and rule.starts_at and rule.ends_at:
                starts, ends = self.grid.position(rule.starts_at), self.grid.position(rule.ends_at)
                found[Stoppage(rule.reason, state, starts, ends, rule.closure_id)].append(code)
        for (code, reason, state), slots in self._curfews().items():
            for _, pairs in groupby(enumerate(sorted(slots)), lambda pair: pair[1] - pair[0]):
                run = [slot for _, slot in pairs]
                if run[0] < self.slots:
                    found[Stoppage(reason, state, run[0], run[-1] + 1)].append(code)
        return dict(sorted(found.items(), key=lambda entry: entry[0].starts))

    def _curfews(self) -> dict[tuple[str, str, str], set[int]]:
        """The slots that patterns stop. They go on for a day more, to find where the last one ends."""
        last = self._periods[-1]
        beyond = _Period(range(self.slots, self.slots + timedelta(days=1) // self.grid.length), last.usual)
        rules = [(code, *pair) for code, own in self._rules.items() for pair in own if pair[0].daily]
        if any(_stops(rule) and self.slots - 1 in touched for _, rule, touched in rules):
            rules += self._patterns(beyond)
        stopped = defaultdict(set)
        for code, rule, touched in rules:
            if state := _stops(rule):
                stopped[code, rule.reason, state].update(set(touched) - self._opened(code, rule))
        return stopped

    def _opened(self, code: str, pattern: CapacityRule) -> set[int]:
        """The slots in which an override gives room for all that the pattern stops."""
        stopped = [field for field in CAPACITY_FIELDS.values() if getattr(pattern, field) == 0]
        return {
            slot
            for rule, touched in self._rules[code]
            if not rule.daily and all(getattr(rule, field) for field in stopped)
            for slot in touched
        }

    def _find_periods(self) -> Iterator[_Period]:
        first = 0
        while first < self.slots:
            past = PastNetwork.objects.filter(until__gte=self.grid.time(first + 1)).first()
            end = min(self.slots, self.grid.slot(past.until)) if past else self.slots
            yield _Period(range(first, end), past.usual if past else self._today)
            first = end

    def _patterns(self, period: _Period) -> Iterator[tuple[str, CapacityRule, Sequence[int]]]:
        first, zone = period.slots.start, ZoneInfo(self.time_zone)
        grid = Grid(self.grid.time(first), self.grid.slot_minutes)
        by_times: dict[tuple[object, ...], list[int]] = {}  # a curfew is one pattern for each of many places
        for stored in period.usual["patterns"]:
            fields = [field for field in CapacityRule._meta.fields if field.name in stored]
            rule = CapacityRule(**{field.name: field.to_python(stored[field.name]) for field in fields})
            if (times := tuple(getattr(rule, name) for name in _TIMES)) not in by_times:
                by_times[times] = [first + n for n in touched_slots(rule, grid, len(period.slots), zone)]
            yield stored["code"], rule, by_times[times]

    def _profile(self, place: Place, resource: Resource) -> model.Profile:
        field = CAPACITY_FIELDS[resource]
        usual = [
            period.usual["places"].get(place.code, {}).get(field, getattr(place, field))
            for period in self._periods
            for _ in period.slots
        ]
        ruled = slot_capacities(None, field, self._rules[place.code], self.slots)
        capacity = tuple(given if rule is None else rule for given, rule in zip(usual, ruled, strict=True))
        return model.Profile(capacity, ((),) * self.slots)

    def _find_limits(self) -> dict[model.RollingLimit, list[int | None]]:
        """Limits that count the same movements are one, and the lowest holds."""
        found: dict[model.RollingLimit, list[int | None]] = {}
        for period in self._periods:
            for codes, movements, minutes, most in sorted(period.usual["limits"], key=lambda row: -row[-1]):
                if known := [code for code in codes if code in self._today["places"]]:
                    limit = slot_limit(known, movements, minutes, 0, self.grid)
                    maxima = found.setdefault(limit, [None] * self.slots)
                    maxima[period.slots.start : period.slots.stop] = [most] * len(period.slots)
        return found


def _stops(rule: CapacityRule) -> str | None:
    if rule.closes:
        return "closed"
    return "no landings" if rule.arrivals == 0 else "no take-offs" if rule.departures == 0 else None
