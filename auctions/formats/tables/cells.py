"""Raw cells to values, under the habits that the file itself shows."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, time, timedelta, tzinfo
from decimal import Decimal
from typing import Any

from openpyxl.cell.cell import ERROR_CODES

from auctions.formats import fields
from auctions.formats.errors import FormatError
from auctions.formats.numerals import DecimalMark, parse_number, plain, readings
from auctions.formats.tables.times import DateOrder, date_order, read_time
from auctions.formats.tables.workbook import UNSAVED_FORMULA

MAX_CELL = 1_000
MAX_NUMBER = 10**15
EXCEL_DIGITS = 15

_CURRENCY_SIGNS = "$€£¥"


@dataclass(frozen=True, slots=True)
class Habits:
    """How a file writes numbers and dates. None where it does not show, or shows both ways."""

    zone: tzinfo
    point: DecimalMark | None
    """The decimal mark to assume for 1.250."""
    comma: DecimalMark | None
    """The decimal mark to assume for 1,250."""
    order: DateOrder | None

    @classmethod
    def of(
        cls, numbers: Iterable[str], times: Iterable[str], delimiter: str | None, zone: tzinfo
    ) -> "Habits":
        found = (readings(text.strip(_CURRENCY_SIGNS)) for text in numbers)
        marks = {mark for possible in found if len(possible) == 1 for mark in possible}
        orders = set(map(date_order, times)) - {None}
        mark = next(iter(marks)) if len(marks) == 1 else None
        # A spreadsheet that separates cells with commas has the point as its decimal mark.
        point: DecimalMark | None = "." if not marks and delimiter == "," else mark
        return cls(zone, point, mark, orders.pop() if len(orders) == 1 else None)

    def read(self, cell: Any, kind: str) -> Any:
        if isinstance(cell, str):
            fields.text(cell, "", MAX_CELL)
            if cell == UNSAVED_FORMULA:
                raise FormatError.at(
                    "", "holds a formula with no saved value; open the file and save it again"
                )
            if cell in ERROR_CODES:
                raise FormatError.at("", f"holds the spreadsheet's error {cell}")
        if kind == "time":
            return read_time(cell, self.zone, self.order)
        if isinstance(cell, date | time | timedelta):
            raise FormatError.at(
                "", f"Excel has made this a date or a time ({cell}); change the cell's format"
            )
        if isinstance(cell, float):
            # Digits past those that Excel shows are noise from binary fractions.
            cell = Decimal(f"{cell:.{EXCEL_DIGITS}g}")
        if kind == "text":
            return _text(cell)
        if isinstance(cell, str):
            cell = parse_number(cell.strip(_CURRENCY_SIGNS), self.comma if "," in cell else self.point)
        check = fields.whole if kind == "integer" else fields.number
        return check(cell, "", -MAX_NUMBER, MAX_NUMBER)


def _text(cell: str | bool | int | Decimal) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, str):
        # Pasted names differ invisibly from typed ones.
        return unicodedata.normalize("NFC", cell.replace("\xa0", " "))
    return plain(cell)
