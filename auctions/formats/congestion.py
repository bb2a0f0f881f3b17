"""Congestion tables from a few named shapes, or as a person types one."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from auctions.formats.errors import FormatError, within
from auctions.formats.numerals import parse_number, plain
from auctions.mechanism.case import Table
from auctions.mechanism.feasibility.validity import table_fault

UNLIMITED_SPAN = 20
"""How far a shape is written out where there is no capacity to end it."""
LONGEST_SPAN = 200


class Shape(StrEnum):
    NONE = "none"
    LINEAR = "linear"
    QUADRATIC = "quadratic"
    NEAR_FULL = "near-full"
    TABLE = "table"


@dataclass(frozen=True, slots=True)
class Curve:
    shape: Shape
    cost: Decimal = Decimal(1)
    """What the first aircraft that counts adds."""
    free_percent: int = 50
    """Of `NEAR_FULL`: the share of the capacity that costs nothing."""
    entries: Table = ()
    """Of `TABLE`."""

    def table(self, capacity: int | None) -> Table:
        """The table for a place with this usual capacity. Past its end, a table goes on by its last step."""
        span = UNLIMITED_SPAN if capacity is None else min(max(capacity, 1), LONGEST_SPAN)
        match self.shape:
            case Shape.NONE:
                return ()
            case Shape.TABLE:
                return tuple(Decimal(plain(entry)) for entry in self.entries)
            case Shape.LINEAR:
                units = [0, 1]
            case Shape.QUADRATIC:
                units = [count**2 for count in range(span + 1)]
            case Shape.NEAR_FULL:
                free = span * self.free_percent // 100
                units = [max(0, count - free) ** 2 for count in range(span + 1)]
        return tuple(Decimal(plain(self.cost * unit)) for unit in units)


def read_entries(text: str) -> Table:
    """A table typed as "0, 1, 3, 6", or pasted from a row or a column of a spreadsheet."""
    text = text.strip("[],; \t\r\n")
    # One separator holds throughout, so that "0; 0,5; 1,5" has decimal commas.
    cells = text.split(next((mark for mark in ";\t\n," if mark in text), None))
    entries = []
    for count, cell in enumerate(cells):
        with within(f"entry {count + 1}"):
            entries.append(parse_number(cell, None if "," in cell else "."))
    if fault := table_fault(tuple(entries)):
        raise FormatError.at("", fault)
    return tuple(entries)
