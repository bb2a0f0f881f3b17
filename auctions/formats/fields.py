"""Typed values out of parsed JSON. Each function names the key that it refuses; callers add the rest."""

from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from typing import Any, TypeVar

from auctions.formats.errors import FormatError, within
from auctions.formats.numerals import MAX_PLACES, parse_number, plain
from auctions.formats.text import UNSTORABLE, closest, listed, shown

MAX_NAME = 200
MAX_WHOLE = 10**12
FLOAT_PLACES = 400
"""Enough for any float, where the value is kept as one."""

Object = dict[str, Any]
Choice = TypeVar("Choice", bound=StrEnum)


def _wrong(value: Any, key: str, wanted: str) -> FormatError:
    match value:
        case None:
            found = "null"
        case bool():
            found = str(value).lower()
        case str():
            found = f'"{shown(value)}"'
        case list():
            found = "a list"
        case dict():
            found = "an object"
        case _:
            found = shown(str(value))
    return FormatError.at(key, f"must be {wanted}, not {found}")


def optional(holder: Object, key: str, default: Any) -> Any:
    """An optional key may be left out or be null."""
    value = holder.get(key)
    return default if value is None else value


def mapping(value: Any, key: str, most: int | None = None, noun: str = "entries") -> Object:
    if not isinstance(value, dict):
        raise _wrong(value, key, "an object in { }")
    _check_count(len(value), key, most, noun)
    return value


def sequence(value: Any, key: str, most: int | None = None, noun: str = "entries") -> list[Any]:
    if not isinstance(value, list):
        raise _wrong(value, key, "a list in [ ]")
    _check_count(len(value), key, most, noun)
    return value


def _check_count(count: int, key: str, most: int | None, noun: str) -> None:
    if most is not None and count > most:
        raise FormatError.at(key, f"{count:,} {noun} are more than the limit of {most:,}")


def text(value: Any, key: str, most: int | None = MAX_NAME) -> str:
    if not isinstance(value, str):
        raise _wrong(value, key, "text in quotes")
    _check_count(len(value), key, most, "characters")
    if found := UNSTORABLE.search(value):
        raise FormatError.at(key, f"holds the character {shown(found[0])}, which cannot be stored")
    return value


def identifier(value: Any, key: str = "ID") -> str:
    """A whole number stands for its digits, since the key that it refers to can only be text."""
    if type(value) is str and value.isalnum() and len(value) <= MAX_NAME:
        return value
    if type(value) is int:
        value = str(value)
    if not text(value, key).strip():
        raise FormatError.at(key, "must not be empty")
    return value


def flag(value: Any, key: str) -> bool:
    if not isinstance(value, bool):
        raise _wrong(value, key, "true or false")
    return value


def choice(value: Any, key: str, choices: type[Choice]) -> Choice:
    for member in choices:
        if isinstance(value, str) and value.strip().casefold() == member:
            return member
    raise _wrong(value, key, " or ".join(f'"{member}"' for member in choices))


def number(
    value: Any, key: str, low: Decimal | int, high: Decimal | int, places: int = MAX_PLACES
) -> Decimal:
    if isinstance(value, str):
        # A point is JSON's own decimal mark. A comma could be either.
        with within(key):
            value = parse_number(value, None if "," in value else ".")
    elif type(value) is int:
        value = Decimal(value)
    if not isinstance(value, Decimal) or not value.is_finite():
        raise _wrong(value, key, "a number")
    if value < low:
        raise _wrong(value, key, f"at least {Decimal(plain(low)):,f}")
    if value > high:
        raise _wrong(value, key, f"within the limit of {Decimal(plain(high)):,f}")
    exponent = int(value.as_tuple().exponent)
    if exponent < -places:
        raise FormatError.at(key, f"has more than the limit of {places} decimal places")
    return Decimal(int(value)) if exponent > 0 else value


def whole(value: Any, key: str, low: int = 0, high: int = MAX_WHOLE) -> int:
    if type(value) is int and low <= value <= high:
        return value
    found = number(value, key, low, high)
    if found != int(found):
        raise _wrong(value, key, "a whole number")
    return int(found)


def version(value: Any, newest: int) -> int:
    found = whole(value, "format_version", 1)
    if found > newest:
        cause = f"this release reads up to version {newest}, not {found}; upgrade Vertiport Exchange"
        raise FormatError.at("format_version", cause)
    return found


class Keys:
    """The keys of one kind of object."""

    def __init__(self, required: str, optional: str = "") -> None:
        self.required = frozenset(required.split())
        self.known = self.required | frozenset(optional.split())
        self._by_folded = {key.casefold(): key for key in self.known}

    def read(self, value: Any, strays: "Strays | None" = None) -> Object:
        """The object under its proper keys. Other keys go to `strays`, or are refused without it."""
        if type(value) is dict and self.required <= value.keys() <= self.known:
            return value
        found = self._respell(mapping(value, ""))
        self.require(found, self.required)
        for key in sorted(found.keys() - self.known):
            if strays is None:
                raise FormatError.at(shown(key), "is not a key of this format")
            strays.add(key, self.known)
        return found

    def require(self, found: Object, keys: frozenset[str]) -> None:
        if not keys <= found.keys():
            key = min(keys - found.keys())
            typed = closest(key, sorted(found.keys() - self.known)[:100])
            raise FormatError.at(
                key, "is missing" + (f' (is "{shown(typed)}" a misspelling?)' if typed else "")
            )

    def _respell(self, given: Object) -> Object:
        """Letter case and stray spaces do not change a key."""
        found = {}
        for typed, value in given.items():
            key = self._by_folded.get(typed.strip().casefold(), typed)
            if key in found:
                raise FormatError.at(key, "is given twice")
            found[key] = value
        return found


class Strays:
    """The keys that a reader passed over, so that none passes in silence."""

    _MOST_SUGGESTIONS = 50

    def __init__(self, familiar: Iterable[str]) -> None:
        self._familiar = frozenset(familiar)
        self._meant: dict[str, str | None] = {}

    def add(self, key: str, known: Iterable[str]) -> None:
        if key not in self._meant:
            suggest = key not in self._familiar and len(self._meant) < self._MOST_SUGGESTIONS
            self._meant[key] = closest(key, known) if suggest else None

    def warnings(self) -> list[str]:
        meant = dict(sorted(self._meant.items()))
        found = [
            f'The key "{shown(key)}" is unknown and was ignored. Did you mean "{shown(right)}"?'
            for key, right in meant.items()
            if right
        ]
        if others := [key for key, right in meant.items() if not right]:
            found.append(f"These keys are not enforced and do not affect the round: {listed(others)}.")
        return found
