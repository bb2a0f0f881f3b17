"""What aircraft use, and how much of it they may use. No solver is involved."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import accumulate, chain
from operator import itemgetter

from auctions.mechanism.case import Allocation, Case, Leg, Movements, Resource, RollingLimit, Table

Use = tuple[Resource, str, int]
"""A resource, its place and a slot."""

Stop = tuple[str, int, int]
"""A vertiport, the first slot parked there and the slot after the last."""

COUNTED = {
    Movements.ARRIVALS: (Resource.ARRIVAL,),
    Movements.DEPARTURES: (Resource.DEPARTURE,),
    Movements.BOTH: (Resource.ARRIVAL, Resource.DEPARTURE),
}
STAND_CHANGE = {Resource.ARRIVAL: 1, Resource.DEPARTURE: -1}


def congestion_cost(table: Table, count: int) -> Decimal:
    """C(count). A table that is too short goes on by its last step."""
    last = len(table) - 1
    if last < 1:
        return Decimal(0)
    if count <= last:
        return table[count]
    return table[last] + (count - last) * (table[last] - table[last - 1])


def flight_uses(case: Case, origin: str | None, legs: Iterable[Leg]) -> list[Use]:
    """The departures, sector slots and arrivals of legs flown from `origin`, within the horizon."""
    uses: list[Use] = []
    for leg in legs:
        if origin is not None and leg.departs is not None:
            uses.append((Resource.DEPARTURE, origin, leg.departs))
        if leg.crossings or leg.passes:
            held = (c for c in leg.holds if c.sector in case.sectors)
            uses += dict.fromkeys(
                (Resource.SECTOR, c.sector, t) for c in held for t in range(c.enters, c.leaves)
            )
        if leg.destination is not None:
            uses.append((Resource.ARRIVAL, leg.destination, leg.arrives))
        origin = leg.destination
    slots = case.timeline.slots
    return [use for use in uses if 0 <= use[2] < slots]


def stops(case: Case, legs: Sequence[Leg]) -> Iterator[Stop]:
    """Where these legs leave an aircraft parked: between them, and after the last."""
    for leg, following in zip(legs, [*legs[1:], None], strict=False):
        if leg.destination is not None:
            leaves = following.departs if following else None
            yield leg.destination, leg.arrives, case.timeline.slots if leaves is None else leaves


def route_change(case: Case, origin: str | None, legs: Iterable[Leg]) -> Counter[Use]:
    """What flying these legs adds to each count. It is negative for the stand that is left."""
    uses = flight_uses(case, origin, legs)
    change = Counter(uses)
    for resource, place, slot in uses:
        if resource in STAND_CHANGE:
            for later in range(slot, case.timeline.slots):
                change[Resource.STAND, place, later] += STAND_CHANGE[resource]
    return change


class Meter:
    """Counts what allocations of one round use. It works out each route only once."""

    def __init__(self, case: Case) -> None:
        self.case = case
        slots = range(case.timeline.slots)
        stand = Resource.STAND
        self._stands = {place: [(stand, place, slot) for slot in slots] for place in case.vertiports}
        self._parked = Counter(aircraft.origin for aircraft in case.aircraft.values())
        self._committed = [
            use
            for aircraft in case.aircraft.values()
            if aircraft.committed
            for use in flight_uses(case, aircraft.origin, aircraft.committed)
        ]
        self._routes: dict[tuple[str, str], list[Use]] = {}

    def count(self, allocation: Allocation) -> Counter[Use]:
        for name, route in allocation.items() - self._routes.keys():
            aircraft = self.case.aircraft[name]
            self._routes[name, route] = flight_uses(
                self.case, aircraft.menu_origin, aircraft.route(route).legs
            )
        used = Counter(chain(self._committed, *map(self._routes.__getitem__, allocation.items())))
        changes = {
            place: [self._parked[place]] + [0] * (len(uses) - 1) for place, uses in self._stands.items()
        }
        for (resource, place, slot), count in used.items():
            if resource in STAND_CHANGE:
                changes[place][slot] += STAND_CHANGE[resource] * count
        for place, uses in self._stands.items():
            dict.update(used, filter(itemgetter(1), zip(uses, accumulate(changes[place]), strict=True)))
        return used


def count_usage(case: Case, allocation: Allocation) -> Counter[Use]:
    """Count everything in use, with commitments and parked aircraft. What is missing is 0."""
    return Meter(case).count(allocation)


@dataclass(frozen=True, slots=True)
class Window:
    """A rolling limit at one position. `first` is negative where it reaches back before the round."""

    limit: RollingLimit
    first: int
    uses: tuple[Use, ...]
    earlier: int
    """The movements that it holds from before the first slot."""

    def count(self, used: Mapping[Use, int]) -> int:
        return self.earlier + sum(used.get(use, 0) for use in self.uses)


def windows(case: Case) -> Iterator[Window]:
    """Each position of each rolling limit that holds a slot of the round and lies within no other."""
    slots = case.timeline.slots
    for limit in case.limits:
        counted = [(r, place) for r in COUNTED[limit.movements] for place in sorted(set(limit.vertiports))]
        back = min(limit.window - 1, len(limit.earlier))
        for first in range(-back, max(-back, slots - limit.window) + 1):
            inside = range(max(first, 0), min(first + limit.window, slots))
            uses = tuple((resource, place, slot) for slot in inside for resource, place in counted)
            yield Window(limit, first, uses, sum(limit.earlier[first:]) if first < 0 else 0)


class Ceilings:
    """The limits of a round under the over-capacity rule: none is below what doing nothing uses."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.idle = count_usage(case, {})
        self.windows = {w: max(w.limit.maximum, w.count(self.idle)) for w in windows(case)}
        """The ceiling of each window."""
        self.exceeded = {
            use: capacity
            for use, count in self.idle.items()
            if (capacity := self.capacity(use)) is not None and count > capacity
        }
        """The stated capacities that doing nothing already exceeds."""
        self._overfull: dict[str, list[int]] = defaultdict(list)
        for resource, place, slot in self.exceeded:
            if resource is Resource.STAND:
                self._overfull[place].append(slot)

    def windows_over(self, uses: Iterable[Use]) -> list[tuple[Window, int]]:
        """Those that count any of these uses, in order and with their ceilings."""
        found = {entry[0]: entry[1:] for use in uses for entry in self._windows_by_use.get(use, ())}
        return [found[number] for number in sorted(found)]

    @cached_property
    def _windows_by_use(self) -> dict[Use, list[tuple[int, Window, int]]]:
        found = defaultdict(list)
        for number, (window, most) in enumerate(self.windows.items()):
            for use in window.uses:
                found[use].append((number, window, most))
        return found

    def capacity(self, use: Use) -> int | None:
        resource, place, slot = use
        return self.case.profile(resource, place).capacity[slot]

    def ceiling(self, use: Use) -> int | None:
        """The most that may be used. None is unlimited."""
        return self.idle[use] if use in self.exceeded else self.capacity(use)

    def barred(self, stand: Use, origin: str | None) -> bool:
        """Whether a route from `origin` may not park on this stand, because the vertiport is overfull then.

        An aircraft may come back to where its menu starts, since it would stand there anyway.
        """
        return stand in self.exceeded and (stand[1] != origin or self.case.version < 2)

    def eligible(self, legs: Sequence[Leg], origin: str | None = None) -> bool:
        """Whether a route from `origin` parks on no stand that is barred to it."""
        return not self._overfull or not any(
            first <= slot < end and self.barred((Resource.STAND, place, slot), origin)
            for place, first, end in stops(self.case, legs)
            for slot in self._overfull.get(place, ())
        )

    def fits(self, used: Mapping[Use, int], origin: str | None, legs: Sequence[Leg]) -> bool:
        """Whether an aircraft that `used` counts as staying at `origin` could fly these legs."""
        if not self.eligible(legs, origin):
            return False
        change = route_change(self.case, origin, legs)
        for use, extra in change.items():
            if extra > 0 and (most := self.ceiling(use)) is not None and used.get(use, 0) + extra > most:
                return False
        return not any(
            (extra := sum(change[use] for use in change.keys() & window.uses))
            and window.count(used) + extra > most
            for window, most in self.windows.items()
        )
