"""Excel's old .xls files.

xlrd believes the sizes and the links that a file states, so it runs in a process with limits of its own.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

import xlrd
from openpyxl.styles.numbers import is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from auctions.formats.errors import FormatError
from auctions.formats.tables.books import xls_process
from auctions.formats.tables.books.tab import MAX_COLUMNS, NumberedRow, Tab, formatted, too_wide, trimmed
from auctions.formats.tables.workbook import MAX_UNPACKED_BYTES, UNSAVED_FORMULA, too_many

MAX_MEMORY = 256 * 2**20
MAX_SECONDS = 20


def tabs(data: bytes) -> Iterator[Tab]:
    book = _converted(data)
    for sheet in book["sheets"]:
        yield Tab(
            sheet["name"],
            sheet["hidden"],
            _rows(sheet["rows"], book),
            set(sheet["hidden_rows"]),
            set(sheet["hidden_columns"]),
            list(map(tuple, sheet["merges"])),
        )


def _converted(data: bytes) -> dict[str, Any]:
    command = [sys.executable, "-P", xls_process.__file__, str(MAX_MEMORY), str(MAX_UNPACKED_BYTES)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=MAX_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise too_many(f"{MAX_SECONDS} seconds of reading") from None
    if done.returncode == xls_process.TOO_LARGE:
        raise too_many(f"{MAX_MEMORY // 2**20} MB in memory, or {MAX_UNPACKED_BYTES // 2**20} MB unpacked")
    if done.returncode:
        raise FormatError.at(
            "", "this file has a password, is damaged or is no workbook; save it as .xlsx or CSV"
        )
    return json.loads(done.stdout)


def _rows(rows: list[Any], book: dict[str, Any]) -> Iterator[NumberedRow]:
    for number, cells in rows:
        values = {column: _value(book, *cell) for column, *cell in cells}
        if width := max((column + 1 for column in values if values[column] is not None), default=0):
            if width > MAX_COLUMNS:
                raise too_wide(number)
            yield number, [values.get(column) for column in range(width)]


def _value(book: dict[str, Any], kind: int, value: Any, style: int) -> Any:
    number_format = book["formats"][style] or ""
    match kind:
        case xlrd.XL_CELL_TEXT:
            # Programs save a formula that they cannot work out as empty text.
            return trimmed(value) if value else UNSAVED_FORMULA
        case xlrd.XL_CELL_DATE:
            epoch = MAC_EPOCH if book["from_1904"] else WINDOWS_EPOCH
            try:
                return from_excel(value, epoch, timedelta=is_timedelta_format(number_format))
            except (OverflowError, ValueError):
                return "#VALUE!"
        case xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#VALUE!")
    return formatted(value, number_format)
