"""The columns that a caller wants, and where a file has them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from auctions.formats.amounts import names_currency
from auctions.formats.errors import FormatError, Problem
from auctions.formats.text import closest, folded, shown

Kind = Literal[
    "text", "integer", "decimal", "money", "currency", "time", "date", "dates", "latitude", "longitude"
]

UTC_UNITS = ("utc", "z", "gmt", "zulu")
_DEGREES = ("", "deg", "degrees", "decimal", "decimaldegrees", "dd", "dms", "wgs84")
_UNITS = {
    "time": (*UTC_UNITS, "local", "localtime", "lt", "l", "hhmm", "24h"),
    "date": ("local", "yyyymmdd"),
    "latitude": (*_DEGREES, "n"),
    "longitude": (*_DEGREES, "e"),
}
_REMARKS = ("optional", "required")
_BRACKETED = re.compile(r"([^(\[]+)[(\[]([^()\[\]]+)[)\]]\W*")
_TRAILING = re.compile(r"(.+?)[\s,_/]{1,3}(?:in )?((?:per )?[^\s,_/]+)|(.+?)([^\w\s])")


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    kind: Kind
    required: bool = True
    aliases: Sequence[str] = ()
    units: Sequence[str] = ()
    """What may follow its title or its values, such as "min". Money, times and degrees know their own."""

    def takes(self, unit: str) -> bool:
        known = (*map(bare, self.units), *_UNITS.get(self.kind, ()), *_REMARKS)
        return bare(unit) in known or (self.kind == "money" and names_currency(unit))


@dataclass(frozen=True, slots=True)
class Title:
    """A header's cell that names a column."""

    column: Column
    alias: bool
    unit: str = ""

    @property
    def rank(self) -> tuple[bool, bool, bool]:
        """The lowest wins among the titles of one column."""
        return bool(self.unit) and not self.column.takes(self.unit), self.alias, bool(self.unit)


def bare(title: Any) -> str:
    """Only its letters and digits, folded."""
    return re.sub(r"[\W_]+", "", folded(title[:200])) if isinstance(title, str) else ""


class Titles:
    """Matches a header's cells to columns, whatever their letter case, spaces and punctuation."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._columns = columns
        self._by_title = {bare(title): Title(column, True) for column in columns for title in column.aliases}
        self._by_title |= {bare(column.name): Title(column, False) for column in columns}

    def read(self, cell: Any) -> Title | None:
        if not isinstance(cell, str) or len(cell) > 200:
            return None
        text = " ".join(cell.split())
        whole = self._by_title.get(bare(text))
        if match := _BRACKETED.fullmatch(text) or _TRAILING.fullmatch(text):
            name, unit = filter(None, match.groups())
            if title := self._by_title.get(bare(name)):
                column = title.column
                # An unknown unit is kept to be refused, since hours must not be read as minutes.
                measured = match.re is _BRACKETED and (column.kind != "text" or column.units) and not whole
                if measured or column.takes(unit):
                    return Title(column, title.alias, "" if bare(unit) in _REMARKS else unit.strip())
        return whole

    def named(self, cells: Sequence[Any]) -> set[str]:
        return {title.column.name for title in map(self.read, cells) if title}

    def count(self, cells: Sequence[Any]) -> int:
        """How many of the columns this row names."""
        return len(self.named(cells))

    def locate(self, cells: Sequence[Any]) -> dict[str, int]:
        """The position of each column in a header. Other columns are left out, unless they look misspelt."""
        titles = {position: title for position, cell in enumerate(cells) if (title := self.read(cell))}
        others = {bare(cell): cell for position, cell in enumerate(cells) if position not in titles}
        positions: dict[str, int] = {}
        causes = []
        for column in self._columns:
            ranks = {position: title.rank for position, title in titles.items() if title.column is column}
            best = [position for position in ranks if ranks[position] == min(ranks.values())]
            if len(best) > 1:
                both = " and ".join(f'"{shown(cells[position])}"' for position in best[:2])
                causes.append(f'the column "{column.name}" is given twice, as {both}; keep one')
            elif not best:
                typed = closest(bare(column.name), others, cutoff=0.65 if column.required else 0.8)
                hint = f' (is "{shown(others[typed])}" a misspelling?)' if typed else ""
                if column.required or typed:
                    causes.append(f'the column "{column.name}" is missing{hint}')
            elif ranks[best[0]][0]:
                causes.append(
                    f'the column "{shown(cells[best[0]])}" may be in another unit; '
                    f'give its values as the template does, under "{column.name}"'
                )
            else:
                positions[column.name] = best[0]
        if causes:
            raise FormatError(Problem("", cause) for cause in causes)
        return positions
