"""Capacity against granted use, slot by slot. It holds no bid, so every signed-in user may see it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from auctions.mechanism.case import Resource
from auctions.mechanism.feasibility.usage import count_usage
from auctions.models import Market
from auctions.planning.grid import Grid
from auctions.selectors.flights.schedule import planned_case


@dataclass(frozen=True, slots=True)
class Load:
    used: int
    capacity: int | None
    """None is unlimited."""

    @property
    def share(self) -> float:
        """Of the capacity. A closed slot counts as full."""
        if self.capacity is None:
            return 0
        if self.capacity == 0:
            return math.inf if self.used else 1
        return self.used / self.capacity


@dataclass(frozen=True, slots=True)
class Series:
    resource: Resource
    code: str
    name: str
    loads: tuple[Load, ...]
    """One for each slot."""

    def tightest(self, slots: int) -> list[Load]:
        """The slot with the least room in each run of this many."""
        runs = (self.loads[first : first + slots] for first in range(0, len(self.loads), slots))
        return [max(run, key=lambda load: (load.share, load.used, -_room(load))) for run in runs]


class CapacityUse:
    """`slots` slots, from the first that starts at or after `start`."""

    def __init__(self, market: Market, start: datetime, slots: int) -> None:
        before = Grid(start, market.slot_minutes).starts_at - timedelta(microseconds=1)
        self.grid, self.slots = market.grid_after(before), slots
        self._case = planned_case(market, before, slots)
        self._used = count_usage(self._case, {})

    def places(self, resource: Resource) -> list[str]:
        """Their codes, in the order of their names."""
        return list(self._case.sectors if resource is Resource.SECTOR else self._case.vertiports)

    def series(self, resource: Resource, code: str) -> Series:
        capacity = self._case.profile(resource, code).capacity
        place = (self._case.sectors if resource is Resource.SECTOR else self._case.vertiports)[code]
        loads = tuple(Load(self._used[resource, code, slot], capacity[slot]) for slot in range(self.slots))
        return Series(resource, code, place.name, loads)

    def rows(self, resources: Sequence[Resource]) -> Iterator[tuple[str, str, Resource, datetime, Load]]:
        """Each slot of each place, as (code, name, resource, its start, its load)."""
        for resource in resources:
            for code in self.places(resource):
                series = self.series(resource, code)
                for slot, load in enumerate(series.loads):
                    yield code, series.name, resource, self.grid.time(slot), load


def _room(load: Load) -> float:
    return math.inf if load.capacity is None else load.capacity - load.used
