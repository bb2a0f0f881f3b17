"""A CSV file or a workbook as rows of raw cells, within the stated limits."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, product
from typing import Any, Literal

from auctions.formats.errors import FormatError, Warn, ignore
from auctions.formats.tables.books import ods, xls, xlsx
from auctions.formats.tables.books.tab import MAX_COLUMNS, NumberedRow, Tab, too_wide, trimmed
from auctions.formats.tables.columns import Titles
from auctions.formats.tables.workbook import MAX_PARTS, MAX_SHEETS, refusing_damage, too_many, unpacked
from auctions.formats.text import LEGACY_ENCODING, check_size, decode, shown

MAX_BYTES = 10 * 2**20
MAX_ROWS = 50_000
MAX_TITLE_ROWS = 30
MAX_MERGED_CELLS = 200_000

FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]")  # noqa: RUF001
"""Text that a spreadsheet would run. CSV files carry it behind one more apostrophe."""

_LAST_EXCEL_ROW = 2**20


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    rows: list[NumberedRow]
    """Those that are not empty, numbered as a spreadsheet shows them. An empty cell is None."""
    delimiter: str | None = None
    widths: dict[int, int] = field(default_factory=dict)
    """By row of a CSV file: how many cells it has, with the empty ones at its end."""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: dict[tuple[int, int], Literal["down", "across"]] = field(default_factory=dict)
    """By row and position: the cells that repeat the first of a merged range."""


def read_sheets(data: bytes, titles: Titles, warn: Warn = ignore) -> list[Sheet]:
    check_size(data, MAX_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        with refusing_damage():
            return _workbook(xls.tabs(data))
    if data.startswith(b"PK\x03\x04"):
        with refusing_damage():
            archive, parts = unpacked(data)
            if ods.CONTENT in parts:
                return _workbook(ods.tabs(archive))
            with xlsx.tabs(archive) as tabs:
                return _workbook(tabs)
    text, encoding = decode(data)
    if encoding == LEGACY_ENCODING and (word := re.search(r"\w{0,20}[^\0-\x7f][^\0-@]{0,20}", text)):
        warn(
            f'The file is not UTF-8, so it was read as {encoding}. If "{shown(word[0])}" or any other name '
            "looks wrong, save the file as UTF-8."
        )
    return [_csv_sheet(text, max(",;\t|", key=lambda candidate: _titles_found(text, candidate, titles)))]


def _csv_sheet(text: str, delimiter: str) -> Sheet:
    widths = {}

    def rows() -> Iterator[NumberedRow]:
        for number, raw in enumerate(_csv_rows(text, delimiter), 1):
            if number > _LAST_EXCEL_ROW:
                raise too_many_rows()
            cells = list(map(trimmed, raw))
            while cells and cells[-1] is None:
                cells.pop()
            if cells:
                widths[number] = len(raw)
                yield number, cells

    return Sheet("", _within(rows(), MAX_ROWS), delimiter, widths)


def _titles_found(text: str, delimiter: str, titles: Titles) -> int:
    most = 0
    with suppress(FormatError):
        for cells in islice(filter(any, _csv_rows(text[: 2**16], delimiter)), MAX_TITLE_ROWS + 1):
            most = max(most, titles.count(cells))
    return most


def _csv_rows(text: str, delimiter: str) -> Iterator[Sequence[Any]]:
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for cells in rows:
            number += 1
            if any(islice(cells, MAX_COLUMNS, None)):
                raise too_wide(number)
            yield [
                cell[1:] if cell[:1] == "'" and FORMULA.match(cell, 1) else cell
                for cell in cells[:MAX_COLUMNS]
            ]
    except csv.Error:
        cause = "a quotation mark is out of place or never closed, or a cell is far too long"
        raise FormatError.at(f"row {number + 1}", cause) from None


def _workbook(tabs: Iterable[Tab]) -> list[Sheet]:
    sheets: list[Sheet] = []
    for tab in tabs:
        if sum(not sheet.hidden for sheet in sheets) >= MAX_SHEETS and not tab.hidden:
            raise too_many(f"{MAX_SHEETS} sheets")
        if len(sheets) >= MAX_PARTS:
            raise too_many(f"{MAX_PARTS} sheets, counting hidden ones")
        room = MAX_ROWS - sum(len(earlier.rows) for earlier in sheets)
        rows = [] if tab.hidden else _within(tab.rows, room)
        sheet = Sheet(tab.name, rows, None, {}, tab.hidden, tab.hidden_rows, tab.hidden_columns)
        _fill_merged(sheet, tab, MAX_MERGED_CELLS - sum(len(earlier.merged) for earlier in sheets))
        sheets.append(sheet)
    return sheets


def _within(rows: Iterable[NumberedRow], room: int) -> list[NumberedRow]:
    found: list[NumberedRow] = []
    for row in rows:
        if row[0] > _LAST_EXCEL_ROW or len(found) > room + MAX_TITLE_ROWS + 1:
            raise too_many_rows()
        found.append(row)
    return found


def _fill_merged(sheet: Sheet, tab: Tab, room: int) -> None:
    """Repeat each merged value in the cells that it covers. A row with nothing of its own stays empty."""
    rows = dict(sheet.rows)
    for top, bottom, left, right in tab.merges:
        if not 0 <= left < len(rows.get(top, ())) or (value := rows[top][left]) is None:
            continue
        numbers, positions = range(top, bottom + 1), range(left, min(right + 1, MAX_COLUMNS))
        if not positions or (room := room - len(numbers) * len(positions)) < 0:
            raise too_many(f"{MAX_MERGED_CELLS:,} merged cells")
        for number, position in islice(product(numbers, positions), 1, None):
            if cells := rows.get(number):
                cells += [None] * (position + 1 - len(cells))
                cells[position] = value
                sheet.merged[number, position] = "across" if position > left else "down"


def too_many_rows() -> FormatError:
    return FormatError.at("", f"the file has more than the limit of {MAX_ROWS:,} rows")
