"""Money as people write it. Every form and sheet reads it here."""

import re
import unicodedata
from contextlib import suppress
from decimal import Decimal
from functools import cache

from babel import Locale, UnknownLocaleError
from babel.numbers import get_currency_symbol, get_decimal_symbol, is_currency

from auctions.formats.errors import FormatError
from auctions.formats.numerals import DecimalMark, plain, readings
from auctions.formats.text import folded, shown

_PARTS = re.compile(r"(?P<minus>[-−]?)(?P<before>\D*?)(?P<number>[-−+]?[.,]?\d(?:.*\d)?)(?P<after>\D*)")
_NO_CENTS = re.compile(r"^[.,](?:[-–]+|$)")


@cache
def _home(currency: str) -> Locale | None:
    """A currency's code starts with that of its country. The euro has none."""
    with suppress(UnknownLocaleError, ValueError):
        return Locale.parse(f"und_{currency[:2]}")
    return None


@cache
def _signs(currency: str) -> frozenset[str]:
    locales: list[Locale | str] = ["en", "en_001", _home(currency) or "en"]
    signs = {currency, *(get_currency_symbol(currency, locale) for locale in locales)}
    return frozenset(folded(sign).rstrip(".") for sign in signs)


def names_currency(text: str) -> bool:
    """Whether this is the code or the sign of any currency."""
    return is_currency(text.upper()) or any(unicodedata.category(c) == "Sc" for c in text)


def check_currency(sign: str, currency: str) -> None:
    """Refuse a sign or a code that is not this currency's."""
    if sign and folded(sign).rstrip(".") not in _signs(currency):
        cause = f'"{shown(sign)}" does not stand for {currency}; give the amount in {currency}, in figures'
        raise FormatError.at("", cause)


def split_amount(text: str) -> tuple[str, list[str]]:
    """The number, and whatever stands before and after it."""
    match = _PARTS.fullmatch(text.strip()) if len(text) <= 100 else None
    if match is None:
        return text, []
    around = (match["before"].strip(), _NO_CENTS.sub("", match["after"]).strip())
    return match["minus"] + match["number"], list(filter(None, around))


def read_amount(text: str, currency: str, point: bool | None = None) -> Decimal:
    """An amount in this currency.

    No amount has a third decimal, yet a program may write 12.5 as 12.500. So 1.250 and 1,250 count only
    as thousands, and only where that is known. `point` says whether the writer's decimal mark is the point.
    Without it, 1,250 counts for a currency whose country writes so.
    """
    number, signs = split_amount(text)
    found = readings(number)
    if not found:
        raise FormatError.at("", f'"{shown(text)}" is not an amount such as 120 or 120.50')
    for sign in signs:
        check_currency(sign, currency)
    small, large = min(found.values(), key=abs), max(found.values(), key=abs)
    if small == large:
        return small
    mark: DecimalMark = "." if "," in number else ","
    if point is None and mark == ".":
        home = _home(currency)
        point = home is not None and get_decimal_symbol(home) == "."
    if point == (mark == "."):
        return large
    raise unclear_amount(text, large, small)


def unclear_amount(text: str, large: Decimal, small: Decimal) -> FormatError:
    other = f"{small:.2f}" if small == round(small, 2) else "at most two decimals"
    return FormatError.at("", f'"{shown(text)}" could mean two amounts; write {plain(large)} or {other}')
