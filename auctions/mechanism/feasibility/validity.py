"""What a round may hold: the stated limits, and the faults of routes and congestion tables."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import pairwise

from auctions.mechanism.case import Case, Leg, Table, Timeline
from auctions.mechanism.case.labels import time_label
from auctions.mechanism.feasibility.usage import COUNTED

MAX_SLOTS = 2_000
MAX_VERTIPORTS = 2_000
MAX_AIRCRAFT = 50_000
MAX_ROUTES = 200
MAX_RADIUS_KM = 500
MAX_LEGS = 20
MAX_BID = Decimal(10_000_000)
MAX_MODEL_SIZE = 10_000_000
MAX_WEIGHT_RATIO = 1_000
"""While no weight is more than this many times another, any bid can be priced to the cent."""

TABLE_NOISE = Decimal("1e-13")
"""The share of an entry that floats may have left wrong, as in 0.30000000000000004."""


def route_fault(
    legs: Sequence[Leg],
    *,
    origin: str | None,
    ready: int,
    timeline: Timeline,
    vertiports: Collection[str],
    sectors: Collection[str],
) -> str | None:
    """Why these legs cannot be flown from `origin`, starting no earlier than the slot `ready`."""
    if not legs:
        return "a route needs at least one leg"
    if len(legs) > MAX_LEGS:
        return f"it has {len(legs)} legs, and the limit is {MAX_LEGS} a route"
    for number, leg in enumerate(legs, 1):
        busy = "the leg before it lands" if number > 1 else "its commitments end and it is ready"
        fault = (
            _place_fault(leg, origin, vertiports, sectors)
            or _time_fault(leg, ready, busy, timeline)
            or _crossing_fault(leg, ready, timeline)
        )
        if fault:
            return f"{leg_name(number, len(legs))} {fault}"
        origin, ready = leg.destination, leg.arrives
    return None


def leg_name(number: int, count: int) -> str:
    return f"leg {number}" if count > 1 else "the flight"


def _place_fault(
    leg: Leg, origin: str | None, vertiports: Collection[str], sectors: Collection[str]
) -> str | None:
    if leg.destination is not None and leg.destination not in vertiports:
        return f"lands at the unknown vertiport {leg.destination}"
    if origin is None and leg.departs is not None:
        return "comes from outside the network, so it cannot have a departure time"
    if origin is not None and leg.departs is None:
        return f"needs a time of departure from {origin}"
    for crossing in leg.holds:
        if crossing.sector not in sectors and crossing.sector not in vertiports:
            return f"crosses the unknown sector {crossing.sector}"
    return None


def _time_fault(leg: Leg, ready: int, busy: str, timeline: Timeline) -> str | None:
    def at(slot: int) -> str:
        return time_label(timeline, slot)

    for verb, slot in (("departs", leg.departs), ("arrives", leg.arrives)):
        if slot is not None and not 0 <= slot < timeline.slots:
            return f"{verb} at {at(slot)}, outside the horizon from {at(0)} to {at(timeline.slots - 1)}"
    if leg.departs is not None and leg.arrives < leg.departs:
        return f"arrives at {at(leg.arrives)}, before it departs at {at(leg.departs)}"
    if leg.starts < ready:
        verb = "arrives" if leg.departs is None else "departs"
        return f"{verb} at {at(leg.starts)}, before {busy} at {at(ready)}"
    return None


def _crossing_fault(leg: Leg, ready: int, timeline: Timeline) -> str | None:
    def at(slot: int) -> str:
        return time_label(timeline, slot)

    begins = free = max(ready, 0) if leg.departs is None else leg.departs
    for number, crossing in enumerate(leg.holds):
        if number >= len(leg.crossings):
            free = begins  # passes come in no order
        sector = f"sector {crossing.sector}"
        if crossing.enters < free:
            return f"enters {sector} at {at(crossing.enters)}, but cannot be there before {at(free)}"
        if crossing.leaves < crossing.enters:
            return f"leaves {sector} at {at(crossing.leaves)}, before it enters at {at(crossing.enters)}"
        # A flight may hold a sector in the slot in which it lands, and so leave it one slot later.
        if crossing.leaves > leg.arrives + 1:
            return f"leaves {sector} at {at(crossing.leaves)}, after it arrives at {at(leg.arrives)}"
        free = crossing.leaves
    return None


def table_fault(table: Table) -> str | None:
    """Why this is no congestion table: one that starts at 0, never falls and is convex."""
    if not table:
        return None
    if not all(cost.is_finite() for cost in table):
        return "a congestion table must hold finite numbers"
    if table[0] != 0:
        return f"a congestion table must start at 0, not {table[0]}"
    steepest = Decimal(0)
    for count, (before, cost) in enumerate(pairwise(table), 1):
        step, noise = cost - before, TABLE_NOISE * abs(cost)
        if step < -noise:
            return f"a congestion table must never fall, but C({count}) = {cost} is below {before}"
        if step < steepest - noise:
            return (
                f"a congestion table must be convex, but it rises by {step} to C({count}) "
                f"after rising by {steepest}"
            )
        steepest = max(steepest, step)
    return None


def model_size(case: Case) -> int:
    """A bound on the entries in a round's network and result, which is what takes memory."""
    slots = case.timeline.slots
    size = (3 * len(case.vertiports) + len(case.sectors)) * slots
    size += len(case.operators) * len(case.aircraft)
    for limit in case.limits:
        width = min(limit.window, slots) * len(limit.vertiports) * len(COUNTED[limit.movements])
        size += width * (max(1, slots - limit.window + 1) + min(limit.window - 1, len(limit.earlier)))
    visitors = dict.fromkeys(case.vertiports, 0)
    for aircraft in case.aircraft.values():
        legs = [*aircraft.committed, *(leg for route in aircraft.routes for leg in route.legs)]
        size += 2 * len(legs) + sum(c.leaves - c.enters for leg in legs for c in leg.holds)
        for place in {aircraft.origin, *(leg.destination for leg in legs)}:
            if place is not None:
                visitors[place] += 1
    for place, most in visitors.items():
        stands = case.vertiports[place].stands.capacity
        size += sum(most if capacity is None else min(capacity, most) for capacity in stands)
    return size


def size_fault(case: Case) -> str | None:
    """Why the round is too large to clear."""
    size = model_size(case)
    if size > MAX_MODEL_SIZE:
        return (
            f"the model size is {size:,} and the limit is {MAX_MODEL_SIZE:,}: "
            "use fewer slots, stands, routes or operators, or shorter rolling limits"
        )
    return None


def amount_fault(amount: Decimal) -> str | None:
    if not amount.is_finite() or not 0 <= amount <= MAX_BID:
        return f"must be from 0 to {MAX_BID:,}"
    return None if amount == round(amount, 2) else "must be in whole cents"
