"""Capacity against use, as a table whose cells are coloured."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time

from django.utils import timezone

from auctions.mechanism.case import Resource
from auctions.models import Market, Place
from auctions.planning.grid import Grid
from auctions.selectors.network.by_slot import CAPACITY_FIELDS
from auctions.selectors.network.capacity import CapacityUse, Load
from auctions.selectors.network.places import resources_of

COLUMNS = 24
WIDTHS = (2, 5, 15, 30, 60)
HEADER = ("Code", "Name", "Resource", "Slot", "Used", "Capacity")


@dataclass(frozen=True, slots=True)
class Row:
    code: str
    name: str
    resource: str
    cells: list[tuple[str, str]]
    """The text and the class of each."""


def column_choices(market: Market) -> list[tuple[int, str]]:
    """The minutes that a column may cover, each with the stretch that the map then shows."""
    widths = sorted({market.slot_minutes, *(m for m in WIDTHS if m % market.slot_minutes == 0)})
    spans = [(minutes, COLUMNS * minutes) for minutes in widths]
    return [(m, f"{span} minutes" if span % 60 else f"{span // 60} hours") for m, span in spans]


def usual_width(market: Market) -> int:
    """The narrowest column with which the map shows a whole horizon."""
    widths = [minutes for minutes, _ in column_choices(market)]
    return next((m for m in widths if COLUMNS * m >= market.horizon_slots * market.slot_minutes), widths[-1])


class HeatMap:
    def __init__(self, market: Market, start: datetime, minutes: int | None = None) -> None:
        self.minutes = minutes or usual_width(market)
        self.slots_a_column = self.minutes // market.slot_minutes
        if self.slots_a_column > 1:  # columns start on the hour, where patterns do
            columns = Grid(datetime.combine(timezone.localdate(start), time(), market.zone), self.minutes)
            start = columns.time(columns.slot(start))
        self.use = CapacityUse(market, start, COLUMNS * self.slots_a_column)
        self.times = [self.use.grid.time(column * self.slots_a_column) for column in range(COLUMNS)]

    def rows(self, places: Iterable[Place], only: Resource | None = None) -> list[Row]:
        return [
            Row(place.code, place.name, CAPACITY_FIELDS[resource].title(), self._cells(resource, place.code))
            for place in places
            for resource in ([only] if only else resources_of(place))
        ]

    def _cells(self, resource: Resource, code: str) -> list[tuple[str, str]]:
        return [_cell(load) for load in self.use.series(resource, code).tightest(self.slots_a_column)]

    def table(self) -> Iterator[tuple[object, ...]]:
        """Every slot of every place, under `HEADER`."""
        for code, name, resource, moment, load in self.use.rows(list(Resource)):
            capacity = "unlimited" if load.capacity is None else load.capacity
            yield code, name, resource.value, timezone.localtime(moment), load.used, capacity


def _cell(load: Load) -> tuple[str, str]:
    if load.capacity is None:
        return f"{load.used}/∞", "heat-0"
    text = f"{load.used}/{load.capacity}"
    if load.share > 1:
        return text, "heat-over"
    if load.capacity == 0:
        return text, "heat-closed"
    return text, "heat-full" if load.share == 1 else f"heat-{math.ceil(3 * load.share)}"
