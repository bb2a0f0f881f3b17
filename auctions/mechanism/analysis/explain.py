"""Why an operator pays what it does, and why a route was refused. Nothing here names a rival's bid."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from auctions.mechanism.case import Aircraft, Case, Leg, Resource, Route
from auctions.mechanism.case.labels import time_label
from auctions.mechanism.case.money import charged, charged_at_least, to_cents, written
from auctions.mechanism.case.result import CheckError, Finding, Result, Status, UnprovenError
from auctions.mechanism.checker import breaches, score
from auctions.mechanism.clearing import DEFAULT, Options, find
from auctions.mechanism.clearing.deadline import TIME_UP, Deadline
from auctions.mechanism.feasibility.alternatives import AsFlown, blockers, nearest_fit
from auctions.mechanism.feasibility.reasons import full_reason, limit_reason, place_name, with_stay
from auctions.mechanism.feasibility.usage import (
    Ceilings,
    Use,
    Window,
    congestion_cost,
    count_usage,
    route_change,
)
from auctions.mechanism.feasibility.validity import MAX_BID


class Cause(StrEnum):
    PAD = "pad"
    STAND = "stand"
    SECTOR = "sector"
    ROLLING_LIMIT = "rolling-limit"
    OVERFULL = "overfull"
    CONGESTION = "congestion"
    BETTER_ROUTE = "better-route"
    STAY_VALUE = "stay-value"
    UNPROVEN = "unproven"


FULL = {
    Resource.ARRIVAL: Cause.PAD,
    Resource.DEPARTURE: Cause.PAD,
    Resource.STAND: Cause.STAND,
    Resource.SECTOR: Cause.SECTOR,
}
CROWDED = {
    Resource.ARRIVAL: "among landings at",
    Resource.DEPARTURE: "among take-offs from",
    Resource.STAND: "on the stands at",
    Resource.SECTOR: "in sector",
}


@dataclass(frozen=True, slots=True)
class ChargeSplit:
    """A payment and its two parts, which add up to it. A part is negative where the operator helps."""

    total: Decimal
    displaced: Decimal
    """The value that others lose because of its bids."""
    congestion: Decimal
    """The congestion that its bids add."""


@dataclass(frozen=True, slots=True)
class Obstacle:
    cause: Cause
    text: str


BETTER_ROUTE = Obstacle(Cause.BETTER_ROUTE, "The aircraft was granted a route with a bid at least as high.")
STAY_VALUE = Obstacle(Cause.STAY_VALUE, "The bid does not beat the aircraft's value for staying where it is.")
UNPROVEN = Obstacle(
    Cause.UNPROVEN, "It had room, but the round was published without a proof that it is best."
)


@dataclass(frozen=True, slots=True)
class Refusal:
    aircraft: str
    route: str
    obstacles: tuple[Obstacle, ...]
    """Never empty."""
    blocked: bool
    """Whether it had no room beside the other aircraft's grants."""
    alternative: tuple[Leg, ...] | None
    """For a blocked route, the nearest route that had room, if any."""


def split_charge(case: Case, result: Result, operator: str) -> ChargeSplit:
    """The displaced value takes up the rounding, so that the parts add up to the cent."""
    total = result.payments[operator]
    without = result.counterfactuals.get(operator, result.allocation)
    added = Fraction(result.congestion) - Fraction(score(case, without).congestion)
    congestion = charged(
        Fraction(case.congestion_weight) * added / Fraction(case.operators[operator].weight), case
    )
    return ChargeSplit(total, total - congestion, congestion)


def refusals(
    case: Case, result: Result, aircraft_ids: Iterable[str], as_flown: Mapping[str, AsFlown] | None = None
) -> Iterator[Refusal]:
    """What stood in the way of each route that these aircraft were not granted."""
    ceilings = Ceilings(case)
    used = count_usage(case, result.allocation)
    for name in aircraft_ids:
        aircraft = case.aircraft[name]
        granted = aircraft.route(result.allocation[name]) if name in result.allocation else None
        others, flown = used.copy(), (as_flown or {}).get(name, lambda legs: legs)
        others.subtract(route_change(case, aircraft.menu_origin, granted.legs if granted else ()))
        for route in aircraft.routes:
            if route is granted:
                continue
            gain = route.bid - (granted.bid if granted else aircraft.stay_value)
            found = _obstacles(ceilings, others, aircraft, route)
            blocked = bool(found)
            if gain <= 0:
                found.insert(0, BETTER_ROUTE if granted else STAY_VALUE)
            elif not blocked:
                found.append(_congestion(case, others, aircraft, route, granted, gain))
            alternative = (
                nearest_fit(ceilings, others, aircraft, route.legs, as_flown=flown) if blocked else None
            )
            yield Refusal(name, route.id, tuple(found), blocked, alternative)


def lowest_winning_bid(
    case: Case, result: Result, aircraft_id: str, route_id: str, options: Options = DEFAULT
) -> Decimal | None:
    """The least bid, to the cent, that wins a refused route if every other bid stands. None if no bid can.

    It is the welfare that granting the route would cost, over the operator's weight. A bid of exactly
    that cost ties, and may go either way.
    """
    if result.status is not Status.OPTIMAL or result.allocation.get(aircraft_id) == route_id:
        raise ValueError("Only a refused route of a round that is proven optimal has a lowest winning bid.")
    ends = winning_bid_range(case, result, aircraft_id, route_id, options)
    if ends and ends[0] != ends[1]:
        raise UnprovenError(TIME_UP)
    return ends[1] if ends else None


def winning_bid_range(
    case: Case, result: Result, aircraft_id: str, route_id: str, options: Options = DEFAULT
) -> tuple[Decimal, Decimal] | None:
    """The least and the most that the lowest winning bid can be, in the round cleared exactly.

    They differ by the result's gap, and by what the search for the best allocation with the route leaves.
    """
    priced = result.status in (Status.OPTIMAL, Status.BOUNDED)
    if not priced or result.allocation.get(aircraft_id) == route_id:
        raise ValueError("Only a refused route of an optimal or bounded round has a lowest winning bid.")
    aircraft = case.aircraft[aircraft_id]
    route, weight = aircraft.route(route_id), Fraction(case.operators[aircraft.operator].weight)
    forced = _best_with(case, aircraft, route, options)
    if forced is None:
        return None
    if faults := breaches(case, forced.allocation):
        raise CheckError(f"The allocation with this route breaks a rule: {faults[0]}.")

    def bid_to_make_up(welfare: Fraction) -> Decimal:
        return charged_at_least(max(Fraction(0), Fraction(route.bid) + welfare / weight), case)

    short = Fraction(result.welfare) - Fraction(score(case, forced.allocation).welfare)
    least = charged(0, case) if forced.gap is None else bid_to_make_up(short - Fraction(forced.gap))
    return (least, bid_to_make_up(short + Fraction(result.gap))) if least <= MAX_BID else None


def _best_with(case: Case, aircraft: Aircraft, route: Route, options: Options) -> Finding | None:
    """The best allocation that grants the route. None if no bid brings that about."""
    deadline = Deadline(options.time_limit)
    # Any bid that wins shows the best allocation with the route in it. A modest one keeps the floats sharp.
    largest = max(offer.bid for other in case.aircraft.values() for offer in other.routes)
    for bid in sorted({min(100 * (largest + 1), MAX_BID), MAX_BID}):
        insistent = replace(aircraft, routes=(replace(route, bid=bid),))
        varied = replace(case, aircraft={**case.aircraft, aircraft.id: insistent})
        found = find(varied, [None], replace(options, time_limit=options.time_limit and deadline.left))
        if found and aircraft.id in found[0].allocation:
            return found[0]
        if not (found and found[0].proven):
            raise UnprovenError(TIME_UP)
    return None


def _obstacles(ceilings: Ceilings, used: Counter[Use], aircraft: Aircraft, route: Route) -> list[Obstacle]:
    """The first blocker at each place and of each rolling limit."""
    found: dict[object, Obstacle] = {}
    for blocker in blockers(ceilings, used, aircraft.menu_origin, route.legs):
        key = blocker.limit if isinstance(blocker, Window) else blocker[:2]
        if key not in found:
            found[key] = _obstacle(ceilings, aircraft, route, blocker)
    return list(found.values())


def _obstacle(ceilings: Ceilings, aircraft: Aircraft, route: Route, blocker: Use | Window) -> Obstacle:
    case = ceilings.case
    if isinstance(blocker, Window):
        return Obstacle(Cause.ROLLING_LIMIT, limit_reason(case, blocker))
    resource, place, slot = blocker
    name, when = place_name(case, resource, place), time_label(case.timeline, slot)
    if resource is Resource.STAND and place == aircraft.menu_origin and slot < route.legs[0].starts:
        return Obstacle(
            Cause.STAND, f"Its stand at {name} goes to another aircraft at {when}, before it leaves."
        )
    if resource is Resource.STAND and ceilings.barred(blocker, aircraft.menu_origin):
        reason = f"{name} has more aircraft than stands at {when} before any bid, so none may park."
        return Obstacle(Cause.OVERFULL, with_stay(reason, case, blocker, route.legs))
    return Obstacle(FULL[resource], with_stay(full_reason(case, blocker), case, blocker, route.legs))


def _congestion(
    case: Case, used: Counter[Use], aircraft: Aircraft, route: Route, granted: Route | None, gain: Decimal
) -> Obstacle:
    """Why a route that had room was refused, though its bid was higher by `gain`."""
    instead = route_change(case, aircraft.menu_origin, granted.legs if granted else ())
    wanted = route_change(case, aircraft.menu_origin, route.legs)
    added: dict[tuple[Resource, str], Decimal] = {}
    for use in sorted(wanted.keys() | instead.keys()):
        table = case.profile(*use[:2]).congestion[use[2]]
        before, after = (congestion_cost(table, used[use] + change[use]) for change in (instead, wanted))
        added[use[:2]] = added.get(use[:2], 0) + case.congestion_weight * (after - before)
    cost = to_cents(Fraction(sum(added.values())) / Fraction(case.operators[aircraft.operator].weight))
    if cost < to_cents(gain) or not added:
        return UNPROVEN
    resource, place = max(added, key=added.__getitem__)
    worth = f"{written(cost, case.currency):,} {case.currency}".strip()
    return Obstacle(
        Cause.CONGESTION,
        f"It had room, but would have added congestion worth {worth}, chiefly "
        f"{CROWDED[resource]} {place_name(case, resource, place)}. The bid did not beat "
        f"{'the granted route' if granted else 'staying'} by more than that.",
    )
