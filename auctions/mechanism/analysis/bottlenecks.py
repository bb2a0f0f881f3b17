"""What stands in a route's way, and the round with one more of it."""

from collections import Counter
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from auctions.mechanism.case import Allocation, Case, Leg, Profile, Resource, RollingLimit
from auctions.mechanism.case.labels import limit_label
from auctions.mechanism.feasibility.alternatives import blockers, flight_blockers
from auctions.mechanism.feasibility.usage import Ceilings, Use, Window, count_usage, route_change


class Kind(StrEnum):
    PAD = "pad"
    """A vertiport's landings and take-offs, with every rolling limit that is on it alone."""
    STAND = "stand"
    SECTOR = "sector"
    LIMIT = "limit"
    """A rolling limit that several vertiports share."""
    CLOSURE = "closure"
    """A capacity of 0, which no building lifts."""


OF_RESOURCE = {
    Resource.ARRIVAL: (Kind.PAD, "landings a slot"),
    Resource.DEPARTURE: (Kind.PAD, "take-offs a slot"),
    Resource.STAND: (Kind.STAND, "stands"),
    Resource.SECTOR: (Kind.SECTOR, "aircraft at a time"),
}
CLOSED = "closure or curfew"


@dataclass(frozen=True, slots=True, order=True)
class Bottleneck:
    kind: Kind
    place: str
    """A vertiport's or a sector's ID. A shared limit goes by its name."""
    name: str


class Crowding:
    """A round as it was granted. `closed` holds uses that count as closed whatever their capacity."""

    def __init__(self, case: Case, allocation: Allocation, closed: Container[Use] = ()) -> None:
        self.case, self.allocation, self.closed = case, allocation, closed
        self.ceilings, self.used = Ceilings(case), count_usage(case, allocation)

    def without(self, aircraft_id: str) -> Counter[Use]:
        """What is used if this aircraft stays."""
        if aircraft_id not in self.allocation:
            return self.used
        aircraft, used = self.case.aircraft[aircraft_id], self.used.copy()
        granted = aircraft.route(self.allocation[aircraft_id])
        used.subtract(route_change(self.case, aircraft.menu_origin, granted.legs))
        return used

    def in_the_way(
        self, used: Counter[Use], origin: str | None, legs: Sequence[Leg], *, stands: bool = True
    ) -> dict[Bottleneck, int]:
        """Each with the first slot in which it is full. Beside a closure, nothing else matters."""
        found: dict[Bottleneck, int] = {}
        for blocker in (blockers if stands else flight_blockers)(self.ceilings, used, origin, legs):
            slot = max(0, blocker.first) if isinstance(blocker, Window) else blocker[2]
            found.setdefault(self._bottleneck(blocker), slot)
        return {one: slot for one, slot in found.items() if one.kind is Kind.CLOSURE} or found

    def exceeded_by(self, allocation: Allocation) -> list[Bottleneck]:
        """What another allocation would need more of."""
        used, ceilings = count_usage(self.case, allocation), self.ceilings
        over: list[Use | Window] = [w for w, most in ceilings.windows.items() if w.count(used) > most]
        over += (use for use, n in used.items() if (most := ceilings.ceiling(use)) is not None and n > most)
        return sorted(set(map(self._bottleneck, over)))

    def _bottleneck(self, blocker: Use | Window) -> Bottleneck:
        if isinstance(blocker, Window):
            kind, place = _home(self.case, blocker.limit)
            name = limit_label(blocker.limit, self.case)
            return Bottleneck(kind if blocker.limit.maximum else Kind.CLOSURE, place, name)
        resource, place, _ = blocker
        if self.ceilings.capacity(blocker) == 0 or blocker in self.closed:
            return Bottleneck(Kind.CLOSURE, place, CLOSED)
        kind, name = OF_RESOURCE[resource]
        return Bottleneck(kind, place, name)


def chief(found: Iterable[dict[Bottleneck, int]]) -> tuple[Bottleneck, int] | None:
    """What is in the way of the most of these routes, and where it first is. Earlier routes break a tie."""
    routes = list(found)
    for bottleneck, _ in Counter(one for route in routes for one in route).most_common(1):
        return bottleneck, next(route[bottleneck] for route in routes if bottleneck in route)
    return None


def with_one_more(case: Case, kind: Kind, place: str, closed: Container[Use] = ()) -> Case:
    """Whatever is 0 or in `closed` stays as it is: a round cannot tell a curfew from a missing pad."""

    def raised(resource: Resource) -> Profile:
        profile = case.profile(resource, place)
        capacity = (
            most + 1 if most and (resource, place, slot) not in closed else most
            for slot, most in enumerate(profile.capacity)
        )
        return replace(profile, capacity=tuple(capacity))

    vertiports, sectors = dict(case.vertiports), dict(case.sectors)
    if kind is Kind.PAD:
        pads = raised(Resource.ARRIVAL), raised(Resource.DEPARTURE)
        vertiports[place] = replace(vertiports[place], arrivals=pads[0], departures=pads[1])
    elif kind is Kind.STAND:
        vertiports[place] = replace(vertiports[place], stands=raised(Resource.STAND))
    elif kind is Kind.SECTOR:
        sectors[place] = replace(sectors[place], traffic=raised(Resource.SECTOR))
    limits = tuple(
        replace(limit, maximum=limit.maximum + 1)
        if limit.maximum and _home(case, limit) == (kind, place)
        else limit
        for limit in case.limits
    )
    return replace(case, vertiports=vertiports, sectors=sectors, limits=limits)


def _home(case: Case, limit: RollingLimit) -> tuple[Kind, str]:
    if len(set(limit.vertiports)) == 1:
        return Kind.PAD, limit.vertiports[0]
    return Kind.LIMIT, limit_label(limit, case)
