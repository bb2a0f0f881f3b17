"""What every question takes, and what every answer is made of. Pages, sheets and the API all show this."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import StrEnum
from typing import Any

from django.db.models import Q

from auctions.formats.tables import Sheet
from auctions.mechanism.case.money import spelt, written
from auctions.models import Market, User

DAY = timedelta(days=1)

Row = dict[str, Any]
"""By the keys of its table's columns. None is no figure."""


@dataclass(frozen=True, slots=True)
class Asked:
    """Who asks, and of which days. Both ends are included."""

    viewer: User
    market: Market
    first: date
    last: date
    now: datetime

    @property
    def days(self) -> Q:
        return Q(day__range=(self.first, self.last))

    def midnight(self, day: date) -> datetime:
        return datetime.combine(day, time(), self.market.zone)

    def money(self, amount: Decimal) -> str:
        return spelt(amount, self.market.currency)


class Unit(StrEnum):
    CODE = "code"
    """For programs. Pages leave it out."""
    TEXT = "text"
    FLAG = "flag"
    HOUR = "hour"
    COUNT = "count"
    NUMBER = "number"
    SHARE = "share"
    MONEY = "money"


@dataclass(frozen=True, slots=True)
class Column:
    key: str
    label: str
    unit: Unit = Unit.COUNT
    optional: bool = False
    """Pages leave it out where it holds only zeros."""


@dataclass(frozen=True, slots=True)
class Plot:
    """Which columns a chart draws. They are bars, one after another, unless it says otherwise."""

    label: str
    values: tuple[str, ...]
    stacked: bool = True
    by_hour: bool = False
    """One value, in a grid of labels and hours."""
    ranges: bool = False
    """Two values, which are the ends of a bar."""
    mark: float | None = None
    """Where to draw a line across the bars."""


@dataclass(frozen=True, slots=True)
class Table:
    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    plot: Plot | None = None

    def sheet(self, currency: str) -> Sheet:
        def cell(column: Column, value: Any) -> Any:
            return written(value, currency) if column.unit is Unit.MONEY and value is not None else value

        header = [f"{c.label} ({currency})" if c.unit is Unit.MONEY else c.label for c in self.columns]
        return header, [[cell(column, row[column.key]) for column in self.columns] for row in self.rows]


@dataclass(frozen=True, slots=True)
class Findings:
    summary: str
    """The answer in a sentence or two."""
    tables: Sequence[Table]


HOUR = Column("hour", "Hour", Unit.HOUR)
VERTIPORT = (Column("vertiport", "Code", Unit.CODE), Column("name", "Vertiport", Unit.TEXT))
OPERATOR = (Column("operator", "Code", Unit.CODE), Column("name", "Operator", Unit.TEXT))


def ratio(part: Any, whole: Any, places: int = 4) -> float | None:
    return round(float(part / whole), places) if whole else None


def summed(rows: Iterable[Row], *keys: str) -> Row:
    listed = list(rows)
    return {key: sum(row[key] for row in listed) for key in keys}


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def hour_label(hour: int) -> str:
    return f"{hour:02}:00–{hour + 1:02}:00"


def day_label(day: date) -> str:
    return f"{day.day} {day:%b %Y}"
