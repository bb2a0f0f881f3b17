"""A CSV or Excel file as rows of raw cells, within the stated limits."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from auctions.formats.errors import FormatError
from auctions.formats.tables.columns import Titles
from auctions.formats.text import check_size, decode

MAX_BYTES = 10 * 2**20
MAX_ROWS = 50_000
MAX_COLUMNS = 100
MAX_TITLE_ROWS = 30
MAX_UNPACKED_BYTES = 50 * 2**20
MAX_PARTS = 200
MAX_ELEMENTS = 1_500_000
MAX_OTHER_ELEMENTS = 100_000
"""In styles and the like, which are held whole in memory, unlike cells."""

FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]")  # noqa: RUF001
"""Text that a spreadsheet would run. CSV files carry it behind one more apostrophe."""

_LAST_EXCEL_ROW = 2**20
_CELL_PARTS = re.compile(r"xl/(worksheets/[^/]+|sharedStrings|calcChain)\.xml")
_NOT_A_WORKBOOK = "this is not an Excel workbook, or it is damaged; save it as .xlsx or CSV"

NumberedRow = tuple[int, Sequence[Any]]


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


def _too_wide(number: int) -> FormatError:
    return FormatError.at(f"row {number}", f"has more than the limit of {MAX_COLUMNS} columns")


def _filled(rows: Iterable[Sequence[Any]], room: int) -> list[NumberedRow]:
    found: list[NumberedRow] = []
    for number, row in enumerate(rows, 1):
        if number > _LAST_EXCEL_ROW or len(found) > room + MAX_TITLE_ROWS + 1:
            raise too_many_rows()
        if row.count(None) == len(row):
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


def _workbook(data: bytes) -> list[Sheet]:
    sheets: list[Sheet] = []
    try:
        with warnings.catch_warnings():
            # They are about features that would be lost on saving.
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(_unpacked(data), read_only=True, data_only=True, keep_links=False)
            with closing(book):
                for sheet in book.worksheets:
                    if sheet.sheet_state == "visible":
                        room = MAX_ROWS - sum(len(earlier.rows) for earlier in sheets)
                        sheets.append(Sheet(sheet.title, _excel_rows(sheet, room)))
    except (FormatError, MemoryError):
        raise
    except Exception as error:
        # A damaged file makes zipfile and openpyxl raise errors of nearly every kind.
        raise FormatError.at("", _NOT_A_WORKBOOK) from error
    return sheets


def _excel_rows(sheet: Any, room: int) -> list[NumberedRow]:
    # Some programs state a wrong size, which would cut rows off.
    sheet.reset_dimensions()
    rows = _filled(sheet.iter_rows(max_col=MAX_COLUMNS + 1, values_only=True), room)
    return [(number, [unescape(c) if isinstance(c, str) else c for c in cells]) for number, cells in rows]


def _unpacked(data: bytes) -> io.BytesIO:
    """An uncompressed copy. A zip file can lie about its sizes, so openpyxl never sees the original."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        parts = {part.filename: part for part in source.infolist()}
        if len(parts) > MAX_PARTS:
            raise FormatError.at("", f"the workbook has more than the limit of {MAX_PARTS} parts")
        if sum(part.file_size for part in parts.values()) > MAX_UNPACKED_BYTES:
            cause = f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB"
            raise FormatError.at("", cause)
        elements = others = 0
        for name, part in parts.items():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise FormatError.at("", _NOT_A_WORKBOOK)
            with source.open(part) as stream:
                content = stream.read(part.file_size)
            count = content.count(b"<") - content.count(b"</")
            elements += count
            others += 0 if _CELL_PARTS.fullmatch(name) else count
            if elements > MAX_ELEMENTS or others > MAX_OTHER_ELEMENTS:
                limits = f"{MAX_ELEMENTS:,} XML elements, or {MAX_OTHER_ELEMENTS:,} outside its cells"
                raise FormatError.at("", f"the workbook has more than the limit of {limits}; save it as CSV")
            target.writestr(name, content)
    return copy
