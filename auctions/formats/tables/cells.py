"""Raw cells to values, under the habits that the file itself shows."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, time, timedelta, tzinfo
from decimal import Decimal
from typing import Any

from openpyxl.cell.cell import ERROR_CODES

from auctions.formats import fields
from auctions.formats.amounts import check_currency, read_amount, split_amount, unclear_amount
from auctions.formats.coordinates import read_degrees
from auctions.formats.errors import FormatError
from auctions.formats.numerals import DecimalMark, parse_number, plain, readings
from auctions.formats.tables.books.tab import MAX_CELL, Figure
from auctions.formats.tables.times import DateOrder, date_order, read_date, read_time
from auctions.formats.tables.workbook import UNSAVED_FORMULA

MAX_NUMBER = 10**15
EXCEL_DIGITS = 15

_CURRENCY_SIGNS = "$€£¥"
_BETWEEN_DATES = re.compile(r"[;\n]|,(?! ?\d{4} ?(?:[;,\n]|$))")  # not the comma of Dec 25, 2027


@dataclass(frozen=True, slots=True)
class Habits:
    """How a file writes numbers and dates. None where it does not show, or shows both ways."""

    zone: tzinfo
    point: DecimalMark | None
    """The decimal mark to assume for 1.250."""
    comma: DecimalMark | None
    """The decimal mark to assume for 1,250."""
    order: DateOrder | None
    currency: str = ""
    hints_at_commas: bool = False
    """Some of it is written as where the comma is the decimal mark."""
    in_utc: bool = False
    """The column's title says that its times are."""
    units: Sequence[str] = ()

    @classmethod
    def of(
        cls,
        numbers: Iterable[str],
        times: Iterable[str],
        delimiter: str | None,
        zone: tzinfo,
        currency: str = "",
    ) -> "Habits":
        found = (readings(split_amount(text)[0]) for text in numbers)
        marks = {mark for possible in found if len(possible) == 1 for mark in possible}
        orders = set(map(date_order, times)) - {None}
        mark = next(iter(marks)) if len(marks) == 1 else None
        # A spreadsheet that separates cells with commas has the point as its decimal mark.
        point: DecimalMark | None = "." if not marks and delimiter == "," else mark
        order = orders.pop() if len(orders) == 1 else None
        return cls(zone, point, mark, order, currency, "," in marks or delimiter == ";")

    def read(self, cell: Any, kind: str) -> Any:
        if isinstance(cell, str):
            _check_text(cell)
        if kind == "dates":
            days = (
                filter(None, map(str.strip, _BETWEEN_DATES.split(cell))) if isinstance(cell, str) else [cell]
            )
            return tuple(self.read(day, "date") for day in days)
        if kind in ("time", "date"):
            cell = as_text(cell) if isinstance(cell, int | float | Figure) else cell
            if kind == "date":
                return read_date(cell, self.order)
            return read_time(cell, self.zone, self.order, UTC if self.in_utc else None)
        if isinstance(cell, date | time | timedelta):
            raise FormatError.at(
                "", f"Excel has made this a date or a time ({cell}); change the cell's format"
            )
        match kind:
            case "text":
                return as_text(cell)
            case "currency":
                return check_currency(as_text(cell), self.currency)
            case "latitude" | "longitude":
                return read_degrees(as_text(cell), kind)
        check = fields.whole if kind == "integer" else fields.number
        return check(
            self._amount(cell) if kind == "money" else self._number(cell), "", -MAX_NUMBER, MAX_NUMBER
        )

    def _number(self, cell: Any) -> Any:
        if not isinstance(cell, str):
            return _exact(cell.value if isinstance(cell, Figure) else cell)
        number, around = split_amount(cell)
        if not all(word.lower().rstrip(".") in self.units for word in around):
            number = cell.strip(_CURRENCY_SIGNS)
        return parse_number(number, self.comma if "," in number else self.point)

    def _amount(self, cell: Any) -> Any:
        if not isinstance(cell, str):
            for sign in (cell.before, cell.after) if isinstance(cell, Figure) else ():
                check_currency(sign.strip(), self.currency)
            return self._number(cell)
        amount = read_amount(cell, self.currency, self.comma == "." if self.comma else None)
        number, signs = split_amount(cell)
        other = readings(number).get(",", amount)
        if other != amount and self.hints_at_commas and not self.comma and not signs:
            raise unclear_amount(cell, amount, other)
        return amount


def _check_text(cell: str) -> None:
    if len(cell) > MAX_CELL:
        raise FormatError.at("", f"has more than the limit of {MAX_CELL:,} characters")
    fields.text(cell, "", MAX_CELL)
    if cell == UNSAVED_FORMULA:
        raise FormatError.at(
            "", "holds a formula with no saved value; type the value, or recalculate and save as .xlsx"
        )
    if cell in ERROR_CODES:
        raise FormatError.at("", f"holds the spreadsheet's error {cell}")


def _exact(cell: Any) -> Any:
    # Digits past those that Excel shows are noise from binary fractions.
    return Decimal(f"{cell:.{EXCEL_DIGITS}g}") if isinstance(cell, float) else cell


def as_text(cell: Any) -> str:
    """What its author sees in the cell."""
    match cell:
        case bool():
            return str(cell).upper()
        case str():
            # Pasted names differ invisibly from typed ones.
            return unicodedata.normalize("NFC", cell.replace("\xa0", " "))
        case Figure():
            return f"{cell.before}{as_text(cell.value).zfill(cell.digits)}{cell.after}".strip()
        case int() | float():
            return plain(_exact(cell))
    return str(cell)
