"""Capacity against use, as a table whose cells are coloured."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time

from django.utils import timezone

from auctions.formats.timed import Grid
from auctions.mechanism.case import Resource
from auctions.models import Market
from auctions.selectors.capacity import CapacityUse, Load

COLUMNS = 24


@dataclass(frozen=True, slots=True)
class Row:
    label: str
    code: str
    cells: list[tuple[str, str]]
    """The text and the class of each."""


def column_choices(market: Market) -> list[tuple[int, str]]:
    """The minutes that a column may cover, each with the stretch that the map then shows."""
    widths = sorted({market.slot_minutes, *(m for m in (15, 30, 60) if m % market.slot_minutes == 0)})
    spans = [(minutes, COLUMNS * minutes) for minutes in widths]
    return [(m, f"{span} minutes" if span % 60 else f"{span // 60} hours") for m, span in spans]


class HeatMap:
    def __init__(self, market: Market, start: datetime, minutes: int | None = None) -> None:
        self.minutes = minutes or market.slot_minutes
        self.slots_a_column = self.minutes // market.slot_minutes
        if self.slots_a_column > 1:  # columns start on the hour, where patterns do
            columns = Grid(datetime.combine(timezone.localdate(start), time(), market.zone), self.minutes)
            start = columns.time(columns.slot(start))
        self.use = CapacityUse(market, start, COLUMNS * self.slots_a_column)
        self.times = [self.use.grid.time(column * self.slots_a_column) for column in range(COLUMNS)]

    def row(self, resource: Resource, code: str, label: str | None = None) -> Row:
        series = self.use.series(resource, code)
        return Row(label or series.name, code, list(map(_cell, series.tightest(self.slots_a_column))))

    def table(self) -> Iterator[tuple[object, ...]]:
        """Every slot of every place, under `HEADER`."""
        for code, name, resource, moment, load in self.use.rows(list(Resource)):
            capacity = "unlimited" if load.capacity is None else load.capacity
            yield code, name, resource.value, timezone.localtime(moment), load.used, capacity


HEADER = ("Code", "Name", "Resource", "Slot", "Used", "Capacity")


def _cell(load: Load) -> tuple[str, str]:
    if load.capacity is None:
        return f"{load.used}/∞", "heat-0"
    text = f"{load.used}/{load.capacity}"
    if load.share > 1:
        return text, "heat-over"
    if load.capacity == 0:
        return text, "heat-closed"
    return text, "heat-full" if load.share == 1 else f"heat-{math.ceil(3 * load.share)}"
