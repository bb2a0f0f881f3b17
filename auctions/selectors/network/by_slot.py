"""The network as the mechanism sees it, slot by slot."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.db.models import Q, QuerySet

from auctions.mechanism import case as model
from auctions.mechanism.case import Movements, Resource
from auctions.models import CapacityRule, Flight, Place, RollingLimit, Sector, Vertiport
from auctions.planning.grid import Grid
from auctions.selectors.market.terms import Congestion

CAPACITY_FIELDS = {
    Resource.ARRIVAL: "arrivals",
    Resource.DEPARTURE: "departures",
    Resource.STAND: "stands",
    Resource.SECTOR: "traffic",
}


def current_rules(now: datetime) -> QuerySet[CapacityRule]:
    """Daily patterns, and the overrides that have not ended."""
    return CapacityRule.objects.filter(Q(ends_at=None) | Q(ends_at__gt=now)).select_related(
        "vertiport", "sector"
    )


def stand_rules(now: datetime) -> QuerySet[CapacityRule]:
    """With none of these, every vertiport's stands stay as they are now."""
    return current_rules(now).exclude(stands=None)


def place_names() -> dict[str, str]:
    """The name of every vertiport and sector, by code."""
    return dict(Vertiport.objects.values_list("code", "name")) | dict(
        Sector.objects.values_list("code", "name")
    )


def network_case(grid: Grid, slots: int, time_zone: str, congestion: Congestion | None = None) -> model.Case:
    """Vertiports, sectors and rolling limits over these slots, with no aircraft."""
    rules: dict[str, list[tuple[CapacityRule, Sequence[int]]]] = defaultdict(list)
    for rule in current_rules(grid.starts_at):
        if rule.place and (touched := _touched_slots(rule, grid, slots, ZoneInfo(time_zone))):
            rules[rule.place.code].append((rule, touched))

    def profile(place: Place, resource: Resource) -> model.Profile:
        table = (congestion or {}).get(resource, {}).get(place.code, ())
        capacity = _capacities(place, CAPACITY_FIELDS[resource], rules[place.code], slots)
        return model.Profile(capacity, (tuple(map(Decimal, table)),) * slots)

    return model.Case(
        timeline=model.Timeline(slots, clock=model.Clock(grid.starts_at, grid.slot_minutes, time_zone)),
        vertiports={
            v.code: model.Vertiport(
                v.code,
                v.name,
                v.latitude,
                v.longitude,
                arrivals=profile(v, Resource.ARRIVAL),
                departures=profile(v, Resource.DEPARTURE),
                stands=profile(v, Resource.STAND),
            )
            for v in Vertiport.objects.all()
        },
        sectors={
            s.code: model.Sector(
                s.code, s.name, s.latitude, s.longitude, profile(s, Resource.SECTOR), s.radius_km
            )
            for s in Sector.objects.all()
        },
        limits=_limits(grid),
        operators={},
        aircraft={},
    )


def _touched_slots(rule: CapacityRule, grid: Grid, slots: int, zone: ZoneInfo) -> Sequence[int]:
    if rule.starts_at and rule.ends_at:
        return range(max(0, grid.slot(rule.starts_at)), min(slots, grid.slot_from(rule.ends_at)))
    assert rule.daily_from is not None
    assert rule.daily_until is not None
    # Minutes of the local day, on a circle, so that a pattern may run past midnight.
    day = 24 * 60
    begins, ends = (time.hour * 60 + time.minute for time in (rule.daily_from, rule.daily_until))
    local = (grid.time(slot).astimezone(zone) for slot in range(slots))
    return [
        slot
        for slot, minute in enumerate(time.hour * 60 + time.minute for time in local)
        if (minute - begins) % day < (ends - begins) % day or (begins - minute) % day < grid.slot_minutes
    ]


def _capacities(
    place: Place, field: str, rules: list[tuple[CapacityRule, Sequence[int]]], slots: int
) -> tuple[int | None, ...]:
    capacities: list[int | None] = [getattr(place, field)] * slots
    given = [(rule, touched) for rule, touched in rules if getattr(rule, field) is not None]
    # Each rule overwrites those before it: overrides after patterns, and lower after higher.
    for rule, touched in sorted(given, key=lambda pair: (not pair[0].daily, -getattr(pair[0], field))):
        for slot in touched:
            capacities[slot] = getattr(rule, field)
    return tuple(capacities)


def _limits(grid: Grid) -> tuple[model.RollingLimit, ...]:
    """The rolling limits, each with the movements that it counts from before the first slot."""
    limits = list(RollingLimit.objects.prefetch_related("vertiports"))
    if not limits:
        return ()
    windows = {limit: math.ceil(limit.window_minutes / grid.slot_minutes) for limit in limits}
    recent = (
        Flight.objects.standing()
        .during(grid.time(1 - max(windows.values())), grid.starts_at)
        .values_list("origin__code", "begins_at", "destination__code", "arrives_at")
    )
    movements = []
    for origin, departs_at, destination, arrives_at in recent:
        movements.append((Movements.DEPARTURES, origin, grid.slot(departs_at)))
        movements.append((Movements.ARRIVALS, destination, grid.slot(arrives_at)))
    found = []
    for limit, window in windows.items():
        codes = sorted(vertiport.code for vertiport in limit.vertiports.all())
        earlier = [0] * (window - 1)
        for kind, code, slot in movements:
            if -window < slot < 0 and code in codes and limit.movements in (kind, Movements.BOTH):
                earlier[slot] += 1
        if codes:
            counted = tuple(earlier) if any(earlier) else ()
            found.append(
                model.RollingLimit(tuple(codes), Movements(limit.movements), window, limit.maximum, counted)
            )
    return tuple(found)
