"""Rows that are not what they seem: totals, headings, and amounts that a comma has cut in two."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from auctions.formats.amounts import split_amount
from auctions.formats.errors import FormatError, Warn, ignore
from auctions.formats.numerals import readings
from auctions.formats.tables.books.tab import Figure, NumberedRow
from auctions.formats.tables.sheets import Sheet
from auctions.formats.tables.workbook import UNSAVED_FORMULA
from auctions.formats.text import shown

_TOTAL = re.compile(r"(?:grand |sub-? ?)?(?:totals?|sum)(?: .*|:)?|.* total", re.IGNORECASE)
_HEAD = re.compile(r"\D{0,4}\d+")
_TAIL = re.compile(r"(?:\d{1,2}|(?P<thousands>\d{3})(?:\.\d\d?)?)(?: ?[^\d\s.:]{1,3})?")


def is_total(cells: Sequence[Any], texts: Collection[int], numbers: Collection[int]) -> bool:
    """A label such as Total, with nothing but numbers beside it. The columns are given by position."""
    first = next(position for position, cell in enumerate(cells) if cell is not None)
    label = cells[first]
    if not isinstance(label, str) or not _TOTAL.fullmatch(label):
        return False
    rest = {p: cell for p, cell in enumerate(cells) if p > first and cell is not None and cell != label}
    return not rest.keys() & texts and all(_is_number(rest[p]) for p in rest.keys() & numbers)


def _is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return cell == UNSAVED_FORMULA or bool(readings(split_amount(cell)[0]))
    return isinstance(cell, int | float | Figure)


def is_heading(sheet: Sheet, row: NumberedRow) -> bool:
    """One text, merged across the table."""
    number, cells = row
    filled = [position for position, cell in enumerate(cells) if cell is not None]
    across = (sheet.merged.get((number, position)) == "across" for position in filled[1:])
    return len(filled) > 1 and isinstance(cells[filled[0]], str) and all(across)


def cut_amounts(
    sheet: Sheet, header: int, body: Sequence[NumberedRow], position: int, warn: Warn = ignore
) -> Iterator[tuple[int, FormatError]]:
    """The rows of a file with commas in which the amount at `position` may run on into the next cell.

    Where two cells are as likely, it only warns.
    """
    pairs = {
        number: cells[position : position + 2] for number, cells in body if any(cells[position + 1 :][:1])
    }
    tails = {
        number: tail
        for number, (head, rest) in pairs.items()
        if head and _HEAD.fullmatch(head) and (tail := _TAIL.fullmatch(rest))
    }
    # Hardly anyone bids 100,000, but 1,250 and 12,500 are everyday amounts.
    likely = {n for n, tail in tails.items() if tail["thousands"] and len(split_amount(pairs[n][0])[0]) < 3}
    numbers_follow = any(_is_number(rest) for number, (_, rest) in pairs.items() if number not in likely)
    ragged = any(sheet.widths[number] < sheet.widths[header] for number, _ in body)
    pointed = any("." in (cell or "") for _, cells in body for cell in cells[position : position + 1])
    doubtful = []
    for number, tail in tails.items():
        head, rest = pairs[number]
        if (
            sheet.widths[number] > sheet.widths[header]
            or re.match(r"0\d", rest)
            or (tail["thousands"] and ragged)
            or (number in likely and not numbers_follow)
        ):
            cause = (
                f"{shown(head)},{shown(rest)} could be one amount or two cells; "
                f"write {shown(_joined(head, rest))} for one, or {shown(head)}.00,{shown(rest)} for two"
            )
            yield number, FormatError.at("", cause)
        elif number in likely or (re.match(r"\d\d(?!\d)", rest) and not pointed):
            doubtful.append(number)
    if doubtful:
        head, rest = map(shown, pairs[doubtful[0]])
        more = f" Rows like it: {len(doubtful) - 1:,} more." if doubtful[1:] else ""
        warn(
            f"{head},{rest} in row {doubtful[0]} was read as two cells, {head} and {rest}.{more} "
            f"If it is one amount, write {_joined(head, rest)}."
        )


def _joined(head: str, rest: str) -> str:
    return head + ("" if re.match(r"\d{3}", rest) else ".") + rest
