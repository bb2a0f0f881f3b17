"""One sheet of a workbook, as its author sees it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from auctions.formats.errors import FormatError

MAX_COLUMNS = 100
MAX_CELL = 1_000

NumberedRow = tuple[int, list[Any]]

_LITERAL = r'(?:"[^"]*"|\\.|\[\$[^\]]*\]|[^0#?"\\\[])*'
_NUMBER_FORMAT = re.compile(rf"({_LITERAL})([0#?][0#?,. \\]*+(?:E[+-]0+)?)({_LITERAL})")
_UNSHOWN = re.compile(r"\[(?!\$)[^\]]*\]|[_*].")
_QUOTING = re.compile(r'\[\$|-[\w-]*\]|[\]"\\]')


@dataclass(slots=True)
class Tab:
    """`rows` may be parsed as they are read. The fields after it are complete once they all have been."""

    name: str
    hidden: bool = False
    rows: Iterable[NumberedRow] = ()
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    """The first and last row, numbered from 1, and the first and last column, from 0."""


@dataclass(frozen=True, slots=True)
class Figure:
    """A number whose format adds to its meaning, such as 007, €12 or 5%."""

    value: int | float
    before: str
    digits: int
    after: str


def figure(value: int | float, before: str, digits: int, after: str) -> Figure | int | float:
    if value < 0 or not (before.strip() or digits > 1 or after.strip()):
        return value
    return Figure(value, before, digits, after)


def formatted(value: int | float, number_format: str) -> Figure | int | float:
    """The number with what one of Excel's formats shows around it."""
    return figure(value, *_parts(number_format[:255]))


@lru_cache(maxsize=256)
def _parts(number_format: str) -> tuple[str, int, str]:
    positive = _UNSHOWN.sub("", number_format).split(";")[0]
    match = _NUMBER_FORMAT.fullmatch(positive.replace("General", "0"))
    if match is None:
        return "", 0, ""
    before, zeros, after = (_QUOTING.sub("", part) for part in match.groups())
    return before, 0 if zeros.strip("0") else len(zeros), after


def trimmed(text: str) -> str | None:
    """None if it is blank. One character past the limit is enough for its cell to be refused."""
    return text.strip()[: MAX_CELL + 1] or None


def too_wide(number: int) -> FormatError:
    return FormatError.at(f"row {number}", f"has more than the limit of {MAX_COLUMNS} columns")
