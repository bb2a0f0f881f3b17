"""The columns that a caller wants, and where a file has them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from auctions.formats.errors import FormatError, Problem
from auctions.formats.text import closest, shown


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    kind: Literal["text", "integer", "decimal", "time"]
    required: bool = True
    aliases: Sequence[str] = ()


def _folded(title: Any) -> str:
    return re.sub(r"[\W_]+", "", title[:200].casefold()) if isinstance(title, str) else ""


class Titles:
    """Matches a header's cells to columns, whatever their letter case, spaces and punctuation."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._columns = columns
        self._by_title = {_folded(title): column.name for column in columns for title in column.aliases}
        self._by_title |= {_folded(column.name): column.name for column in columns}

    def count(self, cells: Sequence[Any]) -> int:
        """How many of the columns this row names."""
        return len({self._by_title.get(_folded(cell)) for cell in cells} - {None})

    def locate(self, cells: Sequence[Any]) -> dict[str, int]:
        """The position of each column in a header. Other columns are ignored, unless they look misspelt."""
        positions: dict[str, int] = {}
        others: dict[str, str] = {}
        causes = []
        for position, cell in enumerate(cells):
            title = _folded(cell)
            if (name := self._by_title.get(title)) is None:
                others[title] = cell
            elif positions.setdefault(name, position) != position:
                causes.append(f'the column "{name}" is given twice')
        for column in self._columns:
            if column.name in positions:
                continue
            typed = closest(_folded(column.name), others, cutoff=0.65 if column.required else 0.8)
            hint = f' (is "{shown(others[typed])}" a misspelling?)' if typed else ""
            if column.required or typed:
                causes.append(f'the column "{column.name}" is missing{hint}')
        if causes:
            raise FormatError(Problem("", cause) for cause in causes)
        return positions
