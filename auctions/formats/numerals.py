"""Numbers as people type them, and as the files of this project write them."""

import re
from decimal import Decimal
from typing import Literal

from auctions.formats.errors import FormatError
from auctions.formats.text import shown

MAX_PLACES = 40
"""Room for float noise such as 1.1102230246251565e-16, and no more: exact arithmetic pays for each."""

DecimalMark = Literal[".", ","]


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{other}' ])\d{{3}}(?:(?P=group)\d{{3}})*"
    return re.compile(rf"[+-]?(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d{{1,4}})?")


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TYPOGRAPHY = str.maketrans({"−": "-", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "})
_TYPOGRAPHY |= {code: chr(code - 0xFEE0) for code in range(0xFF0B, 0xFF1A)}  # full-width signs and digits


def readings(text: str) -> dict[DecimalMark, Decimal]:
    """What the text is worth under each decimal mark that it can be read with."""
    text = text.strip().translate(_TYPOGRAPHY)
    found = {}
    for mark, pattern in _PATTERNS.items():
        if len(text) <= 100 and (match := pattern.fullmatch(text)):
            if match["group"] and "e" in text.lower():  # nobody groups the digits of 9.000E+01
                continue
            digits = text.replace(match["group"], "") if match["group"] else text
            found[mark] = Decimal(digits.replace(mark, "."))
    return found


def parse_number(text: str, mark: DecimalMark | None = None) -> Decimal:
    """Read a number. `mark` is the file's decimal mark, which settles 1,250 or 1.250."""
    found = readings(text)
    values = set(found.values())
    if not values:
        raise FormatError.at("", f'"{shown(text)}" is not a number')
    if len(values) == 1:
        return values.pop()
    if mark is None:
        small, large = sorted(values, key=abs)
        raise FormatError.at(
            "",
            f'"{shown(text)}" is ambiguous: it could be {plain(large)} or {plain(small)}. '
            "Write it without a thousands separator, and not with exactly three decimals",
        )
    return found[mark]


def plain(number: Decimal | int) -> str:
    """One spelling for each value, exact at any length: 12, 12.00 and 1.2e1 all give "12"."""
    if not number:
        return "0"
    text = format(number, "f") if isinstance(number, Decimal) else str(number)
    return text.rstrip("0").rstrip(".") if "." in text else text
