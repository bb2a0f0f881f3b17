"""A CSV or Excel file as rows of raw cells, within the stated limits."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from openpyxl.utils.escape import unescape

from auctions.formats.errors import FormatError
from auctions.formats.tables.columns import Titles
from auctions.formats.tables.workbook import visible_sheets
from auctions.formats.text import check_size, decode

MAX_BYTES = 10 * 2**20
MAX_ROWS = 50_000
MAX_COLUMNS = 100
MAX_TITLE_ROWS = 30

FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]")  # noqa: RUF001
"""Text that a spreadsheet would run. CSV files carry it behind one more apostrophe."""

_LAST_EXCEL_ROW = 2**20

NumberedRow = tuple[int, list[Any]]


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    rows: list[NumberedRow]
    """Those that are not empty, numbered as a spreadsheet shows them. An empty cell is None."""
    delimiter: str | None = None


def read_sheets(data: bytes, titles: Titles) -> list[Sheet]:
    check_size(data, MAX_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FormatError.at("", "this is an old .xls file or has a password; save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data)
    text = decode(data)[0]
    delimiter = max(",;\t|", key=lambda candidate: _titles_found(text, candidate, titles))
    return [Sheet("", _filled(_csv_rows(text, delimiter), MAX_ROWS), delimiter)]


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
                raise _too_wide(number)
            yield [
                cell[1:] if cell[:1] == "'" and FORMULA.match(cell, 1) else cell
                for cell in cells[:MAX_COLUMNS]
            ]
    except csv.Error:
        cause = "a quotation mark is out of place or never closed, or a cell is far too long"
        raise FormatError.at(f"row {number + 1}", cause) from None


def _workbook(data: bytes) -> list[Sheet]:
    sheets: list[Sheet] = []
    with visible_sheets(data, MAX_COLUMNS + 1) as tabs:
        for name, rows in tabs:
            filled = _filled(rows, MAX_ROWS - sum(len(earlier.rows) for earlier in sheets))
            for _, cells in filled:
                cells[:] = [unescape(cell) if isinstance(cell, str) else cell for cell in cells]
            sheets.append(Sheet(name, filled))
    return sheets


def _too_wide(number: int) -> FormatError:
    return FormatError.at(f"row {number}", f"has more than the limit of {MAX_COLUMNS} columns")


def _filled(rows: Iterable[Sequence[Any]], room: int) -> list[NumberedRow]:
    found: list[NumberedRow] = []
    empty = None
    for number, row in enumerate(rows, 1):
        if number > _LAST_EXCEL_ROW or len(found) > room + MAX_TITLE_ROWS + 1:
            raise too_many_rows()
        # A gap in a sheet comes as the same empty row over and over.
        if row is empty or row.count(None) == len(row):
            empty = row
            continue
        cells = [(cell.strip() or None) if isinstance(cell, str) else cell for cell in row]
        while cells and cells[-1] is None:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise _too_wide(number)
        if cells:
            found.append((number, cells))
    return found


def too_many_rows() -> FormatError:
    return FormatError.at("", f"the file has more than the limit of {MAX_ROWS:,} rows")
