"""Writes CSV and Excel files in which no cell is a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from auctions.formats.tables.cells import EXCEL_DIGITS
from auctions.formats.tables.sheets import FORMULA

Header = Sequence[str]
Rows = Iterable[Sequence[Any]]
Sheet = tuple[Header, list[list[Any]]]
"""A header and its rows."""

# Characters that XML cannot carry, and text that already looks like Excel's escape for them.
_NEEDS_ESCAPE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def write_csv(header: Header, rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in (header, *rows))
    # Without the byte-order mark, Excel reads the file in the local code page.
    return text.getvalue().encode("utf-8-sig")


def _csv_cell(value: Any) -> str:
    if isinstance(value, str) and FORMULA.match(value):
        return "'" + value
    return _as_text(value)


def _as_text(value: Any) -> str:
    match value:
        case None:
            return ""
        case Decimal():
            return format(value, "f")
        case datetime():
            return value.isoformat(" ", "seconds" if value.second else "minutes")
        case time():
            return value.isoformat("seconds" if value.second else "minutes")
    return str(value)


def write_xlsx(sheets: Mapping[str, tuple[Header, Rows]]) -> bytes:
    book = Workbook(write_only=True)
    for name, (header, rows) in sheets.items():
        body = list(rows)
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", name)[:31].strip() or "Sheet")
        sheet.freeze_panes = "A2"
        for number, values in enumerate(zip(header, *body[:200], strict=False), 1):
            widest = max(len(_as_text(value)) for value in values)
            sheet.column_dimensions[get_column_letter(number)].width = min(max(widest, 8), 50) + 2
        titles = [_excel_cell(sheet, title) for title in header]
        for title in titles:
            title.font = Font(bold=True)
        sheet.append(titles)
        for row in body:
            sheet.append([_excel_cell(sheet, value) for value in row])
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _excel_cell(sheet: Any, value: Any) -> Any:
    if _fits_excel(value):
        cell = WriteOnlyCell(sheet, value)
        if isinstance(value, Decimal) and value.as_tuple().exponent == -2:
            cell.number_format = "0.00"
        elif isinstance(value, time) and not value.second:
            cell.number_format = "hh:mm"
        return cell
    text = _as_text(value)
    cell = WriteOnlyCell(sheet, _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    cell.data_type = "s"
    if FORMULA.match(text):
        # Keeps it text even after someone edits the cell.
        cell.quotePrefix = True
    return cell


def _fits_excel(value: Any) -> bool:
    """Excel has no time zones, and keeps only so many digits."""
    if isinstance(value, Decimal):
        return len(value.as_tuple().digits) <= EXCEL_DIGITS
    if isinstance(value, datetime):
        return value.tzinfo is None
    return value is None or isinstance(value, int | float | time)
