"""The network as the mechanism sees it, slot by slot."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.db.models import Q, QuerySet

from auctions.mechanism import case as model
from auctions.mechanism.case import Movements, Resource
from auctions.mechanism.feasibility.usage import Use
from auctions.models import CapacityRule, Flight, Place, RollingLimit, Sector, Vertiport
from auctions.planning.grid import Grid
from auctions.selectors.market.terms import Congestion

LAST_DAY_LASTS = timedelta(hours=36)
"""Past its end in UTC: a pattern may run a day past midnight, in a zone that is twelve hours behind."""

CAPACITY_FIELDS = {
    Resource.ARRIVAL: "arrivals",
    Resource.DEPARTURE: "departures",
    Resource.STAND: "stands",
    Resource.SECTOR: "traffic",
}


def current_rules(now: datetime) -> QuerySet[CapacityRule]:
    """The overrides that have not ended, and the daily patterns that may not have in some time zone."""
    ended = Q(ends_at__lte=now) | Q(ends_on__lt=(now - LAST_DAY_LASTS).astimezone(UTC).date())
    return CapacityRule.objects.exclude(ended).select_related("vertiport", "sector")


def stand_rules(now: datetime) -> QuerySet[CapacityRule]:
    """With none of these, every vertiport's stands stay as they are now."""
    return current_rules(now).exclude(stands=None)


def place_names() -> dict[str, str]:
    """The name of every vertiport and sector, by code."""
    return dict(Vertiport.objects.values_list("code", "name")) | dict(
        Sector.objects.values_list("code", "name")
    )


def network_case(
    grid: Grid, slots: int, time_zone: str, congestion: Congestion | None = None, *, reopened: bool = False
) -> model.Case:
    """Vertiports, sectors and rolling limits over these slots, with no aircraft.

    A closed slot has room for the priority flights that were let through, and for no other. `reopened` gives
    the capacities that those flights must keep to: the ones that would hold with nothing closed.
    """
    rules: dict[str, list[tuple[CapacityRule, Sequence[int]]]] = defaultdict(list)
    for rule in current_rules(grid.starts_at):
        if rule.place and (touched := touched_slots(rule, grid, slots, ZoneInfo(time_zone))):
            rules[rule.place.code].append((rule, touched))

    closed = any(rule.closes for own in rules.values() for rule, _ in own)
    through = _let_through(grid) if closed and not reopened else Counter()

    def profile(place: Place, resource: Resource) -> model.Profile:
        table = (congestion or {}).get(resource, {}).get(place.code, ())
        field, own = CAPACITY_FIELDS[resource], rules[place.code]
        capacity = slot_capacities(getattr(place, field), field, own, slots)
        if resource is not Resource.STAND and (reopened or through) and 0 in capacity:
            if_open = slot_capacities(
                getattr(place, field), field, [pair for pair in own if not pair[0].closes], slots
            )
            needed = (through[resource, place.code, slot] for slot in range(slots))
            capacity = tuple(
                given if given != 0 else most if reopened else n if most is None else min(n, most)
                for given, most, n in zip(capacity, if_open, needed, strict=True)
            )
        return model.Profile(capacity, (tuple(map(Decimal, table)),) * slots)

    return places_case(grid, slots, time_zone, profile, _limits(grid))


def places_case(
    grid: Grid,
    slots: int,
    time_zone: str,
    profile: Callable[[Place, Resource], model.Profile],
    limits: Sequence[model.RollingLimit],
) -> model.Case:
    """Every vertiport and sector, with these capacities and limits."""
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
        limits=_with_earlier_movements(limits, grid),
        operators={},
        aircraft={},
    )


def touched_slots(rule: CapacityRule, grid: Grid, slots: int, zone: ZoneInfo) -> Sequence[int]:
    if rule.starts_at and rule.ends_at:
        return range(max(0, grid.slot(rule.starts_at)), min(slots, grid.slot_from(rule.ends_at)))
    assert rule.daily_from is not None
    assert rule.daily_until is not None
    day = 24 * 60
    begins, ends = (time.hour * 60 + time.minute for time in (rule.daily_from, rule.daily_until))
    length, touched = (ends - begins) % day or day, []
    for slot in range(slots):
        local = grid.time(slot).astimezone(zone)
        # By the wall clock: the day on which the pattern last began, and the minutes since.
        last, since = divmod(local.toordinal() * day + local.hour * 60 + local.minute - begins, day)
        running = since < length and rule.holds_on(date.fromordinal(last))
        if running or (day - since < grid.slot_minutes and rule.holds_on(date.fromordinal(last + 1))):
            touched.append(slot)
    return touched


def _let_through(grid: Grid) -> Counter[Use]:
    """What the priority flights that may use closed places use."""
    flights = Flight.objects.landing_from(grid.starts_at).filter(reservation__through_closures=True)
    uses: Counter[Use] = Counter()
    for flight in flights.select_related("origin", "destination").order_by():
        leg = grid.leg(flight.timed_leg)
        uses.update({(Resource.SECTOR, c.sector, t) for c in leg.holds for t in range(c.enters, c.leaves)})
        if flight.origin and leg.departs is not None:
            uses[Resource.DEPARTURE, flight.origin.code, leg.departs] += 1
        if leg.destination:
            uses[Resource.ARRIVAL, leg.destination, leg.arrives] += 1
    return uses


def slot_capacities(
    usual: int | None, field: str, rules: list[tuple[CapacityRule, Sequence[int]]], slots: int
) -> tuple[int | None, ...]:
    capacities: list[int | None] = [usual] * slots
    given = [(rule, touched) for rule, touched in rules if getattr(rule, field) is not None]
    # Each rule overwrites those before it: overrides after patterns, and lower after higher.
    for rule, touched in sorted(given, key=lambda pair: (not pair[0].daily, -getattr(pair[0], field))):
        for slot in touched:
            capacities[slot] = getattr(rule, field)
    return tuple(capacities)


def slot_limit(
    codes: Sequence[str], movements: str, minutes: int, most: int, grid: Grid
) -> model.RollingLimit:
    window = math.ceil(minutes / grid.slot_minutes)
    return model.RollingLimit(tuple(sorted(codes)), Movements(movements), window, most)


def _limits(grid: Grid) -> list[model.RollingLimit]:
    return [
        slot_limit(codes, limit.movements, limit.window_minutes, limit.maximum, grid)
        for limit in RollingLimit.objects.prefetch_related("vertiports")
        if (codes := [vertiport.code for vertiport in limit.vertiports.all()])
    ]


def _with_earlier_movements(
    limits: Sequence[model.RollingLimit], grid: Grid
) -> tuple[model.RollingLimit, ...]:
    """Each with the movements that it counts from before the first slot."""
    if not limits:
        return ()
    recent = (
        Flight.objects.standing()
        .during(grid.time(1 - max(limit.window for limit in limits)), grid.starts_at)
        .values_list("origin__code", "begins_at", "destination__code", "arrives_at")
    )
    movements = []
    for origin, departs_at, destination, arrives_at in recent:
        movements.append((Movements.DEPARTURES, origin, grid.slot(departs_at)))
        movements.append((Movements.ARRIVALS, destination, grid.slot(arrives_at)))
    found = []
    for limit in limits:
        earlier = [0] * (limit.window - 1)
        for kind, code, slot in movements:
            counted = code in limit.vertiports and limit.movements in (kind, Movements.BOTH)
            if counted and -limit.window < slot < 0:
                earlier[slot] += 1
        found.append(replace(limit, earlier=tuple(earlier)) if any(earlier) else limit)
    return tuple(found)
