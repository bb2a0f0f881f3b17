"""Spreadsheets as other programs would save them."""

import io
import zipfile
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from auctions.formats.errors import FormatError
from auctions.formats.tables import Column, read_table

ZONE = ZoneInfo("America/Los_Angeles")
COLUMNS = [
    Column("Aircraft", "text", aliases=("Tail number",)),
    Column("Departs", "time"),
    Column("Bid", "decimal"),
    Column("Spare seats", "integer", required=False),
]


def read(data, columns=COLUMNS):
    """The values of each row, and the warnings."""
    data, warnings = data.encode() if isinstance(data, str) else data, []
    rows = read_table(data, columns, zone=ZONE, currency="USD", warn=warnings.append)
    return [tuple(row.values.values()) for row in rows], warnings


def values(data, columns=COLUMNS):
    return read(data, columns)[0]


def refusal(data, columns=COLUMNS):
    with pytest.raises(FormatError) as caught:
        values(data, columns)
    return str(caught.value)


def workbook(*sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Tab {number}")
        sheet.sheet_state = "hidden" if number in hidden else "visible"
        for row in rows:
            sheet.append(row)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def repacked(data, part, change):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return output.getvalue()
