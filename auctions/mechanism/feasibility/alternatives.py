"""The nearest route that still fits, for one that was refused or cancelled. No solver is involved."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from auctions.mechanism.case import Aircraft, Case, Crossing, Leg, Resource
from auctions.mechanism.case.geometry import distance_km
from auctions.mechanism.feasibility.usage import Ceilings, Use, Window, flight_uses, stops
from auctions.mechanism.feasibility.validity import route_fault

NEIGHBOURS = 3
"""How many vertiports near the destination are tried."""

AsFlown = Callable[[tuple[Leg, ...]], tuple[Leg, ...] | None]
"""What the case does not know: legs as their aircraft would fly them, or None if it cannot."""


def nearest_fit(
    ceilings: Ceilings,
    used: Mapping[Use, int],
    aircraft: Aircraft,
    legs: Sequence[Leg],
    ready: int = 0,
    as_flown: AsFlown = lambda legs: legs,
) -> tuple[Leg, ...] | None:
    """The same route shifted least in time, else to a vertiport nearby, that fits beside what is `used`.

    `used` counts this aircraft as staying where it is.
    """
    case, origin = ceilings.case, aircraft.menu_origin
    ready = max([ready, *(leg.arrives for leg in aircraft.committed)])
    for route in _variants(case, origin, tuple(legs)):
        shifts = range(ready - route[0].starts, case.timeline.slots - route[-1].arrives)
        # Of two equal shifts the later comes first: passengers can wait, but may not be there early.
        for shift in sorted(shifts, key=lambda shift: (abs(shift), -shift)):
            moved = as_flown(tuple(_shifted(leg, shift) for leg in route))
            if (
                moved
                and not any(blockers(ceilings, used, origin, moved))
                and not route_fault(
                    moved,
                    origin=origin,
                    ready=ready,
                    timeline=case.timeline,
                    vertiports=case.vertiports,
                    sectors=case.sectors,
                )
            ):
                return moved
    return None


def blockers(
    ceilings: Ceilings, used: Mapping[Use, int], origin: str | None, legs: Sequence[Leg]
) -> Iterator[Use | Window]:
    """All that keeps an aircraft, which `used` counts as staying at `origin`, from flying these legs.

    That includes its own stand, where another aircraft was granted it and these legs leave too late.
    """
    in_flight = list(flight_blockers(ceilings, used, origin, legs))
    yield from (use for use in in_flight if not isinstance(use, Window))
    for place, first, end in stops(ceilings.case, legs):
        for use in ((Resource.STAND, place, slot) for slot in range(first, end)):
            if ceilings.barred(use, origin) or _over(ceilings, used, use, int(place != origin)):
                yield use
    if origin is not None:
        own = ((Resource.STAND, origin, slot) for slot in range(legs[0].starts))
        yield from (use for use in own if _over(ceilings, used, use, 0))
    yield from (window for window in in_flight if isinstance(window, Window))


def flight_blockers(
    ceilings: Ceilings, used: Mapping[Use, int], origin: str | None, legs: Sequence[Leg]
) -> Iterator[Use | Window]:
    """The blockers among pads, sectors and rolling limits, which no other aircraft's flight can lift."""
    flown = Counter(flight_uses(ceilings.case, origin, legs))
    yield from (use for use, extra in flown.items() if _over(ceilings, used, use, extra))
    for window, most in ceilings.windows_over(flown):
        if window.count(used) + sum(flown[use] for use in flown.keys() & window.uses) > most:
            yield window


def _over(ceilings: Ceilings, used: Mapping[Use, int], use: Use, extra: int) -> bool:
    return (most := ceilings.ceiling(use)) is not None and used.get(use, 0) + extra > most


def _variants(case: Case, origin: str | None, legs: tuple[Leg, ...]) -> Iterator[tuple[Leg, ...]]:
    """The route itself, then those that end nearer to its destination than its last leg began."""
    yield legs
    *earlier, last = legs
    if last.destination is None or last.destination not in case.vertiports:
        return
    goal = case.vertiports[last.destination]
    start = case.vertiports.get((earlier[-1].destination if earlier else origin) or "")
    reach = distance_km(start, goal) if start else math.inf
    nearby = sorted(
        (distance_km(port, goal), port.id) for port in case.vertiports.values() if port is not goal
    )
    for distance, place in nearby[:NEIGHBOURS]:
        if distance < reach:
            arrives = last.arrives
            if start and last.departs is not None:
                # Never promise a shorter flight than the operator stated.
                longer = max(1.0, distance_km(start, case.vertiports[place]) / reach)
                arrives = last.departs + math.ceil((last.arrives - last.departs) * longer)
            yield (*earlier, replace(last, destination=place, arrives=arrives))


def _shifted(leg: Leg, shift: int) -> Leg:
    def moved(crossings: Sequence[Crossing]) -> tuple[Crossing, ...]:
        return tuple(Crossing(c.sector, c.enters + shift, c.leaves + shift) for c in crossings)

    return Leg(
        leg.destination,
        None if leg.departs is None else leg.departs + shift,
        leg.arrives + shift,
        moved(leg.crossings),
        moved(leg.passes),
    )
