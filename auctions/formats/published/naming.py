"""Giving listed places codes and names that the market takes, the same ones at each upload."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import Protocol

from auctions.formats.text import folded
from auctions.mechanism.case.geometry import Located, distance_km

MAX_CODE, MAX_NAME = 16, 80
SAME_SPOT_KM, SAME_NAME_KM = 0.01, 1
"""A place with no code is one that the market has, if it lies so near it, or so near and is named alike."""

_CODES = ("code", "ident", "identifier", "icao", "icaocode", "id", "ref")
_NAMES = ("name", "nameen", "title", "label", "nom", "nombre", "nome")
_CODE = re.compile(rf"[A-Za-z0-9][A-Za-z0-9_-]{{0,{MAX_CODE - 1}}}")


class Known(Located, Protocol):
    code: str
    name: str


class Namer:
    def __init__(self, known: Iterable[Known], listed: Iterable[Mapping[str, str | None]]) -> None:
        self._known = {folded(place.code): place for place in known}
        self._names = {folded(place.name): code for code, place in self._known.items()}
        self._reserved = {folded(code) for code in map(_given_code, listed) if code} | self._known.keys()
        self._used: set[str] = set()
        self._numbers: dict[str, Iterator[int]] = {}
        self.renamed: list[str] = []
        """The codes of those whose name was taken."""

    def name(self, about: Mapping[str, str | None], point: Located) -> tuple[str, str]:
        """The code and the name."""
        name = _tidy(next(filter(None, map(about.get, _NAMES)), ""))
        code = _given_code(about)
        if code is None or folded(code) in self._used:
            if same := self._same_place(name, point):
                self._used.add(folded(same.code))
                return same.code, same.name
            code = self._new_code(name)
        self._used.add(key := folded(code))
        name = name or (self._known[key].name if key in self._known else code)
        if self._names.setdefault(folded(name), key) != key:
            name = f"{name[: MAX_NAME - len(code) - 3]} ({code})"
            self._names[folded(name)] = key
            self.renamed.append(code)
        return code, name

    def _same_place(self, name: str, point: Located) -> Known | None:
        for code, place in self._known.items():
            if code not in self._used and abs(place.latitude - point.latitude) < 0.01:
                reach = SAME_NAME_KM if self._names.get(folded(name)) == code else SAME_SPOT_KM
                if distance_km(place, point) <= reach:
                    return place
        return None

    def _new_code(self, name: str) -> str:
        """As many of its words as fit, from the end: the first is often just "Heliport"."""
        letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
        words = re.findall("[A-Z0-9]+", letters.upper()) or ["PAD"]
        endings = ("-".join(words[start:]) for start in range(len(words)))
        code = stem = next((each for each in endings if len(each) <= MAX_CODE), words[-1][:MAX_CODE])
        while folded(code) in self._reserved:
            number = f"-{next(self._numbers.setdefault(stem, count(2)))}"
            code = stem[: MAX_CODE - len(number)].rstrip("-") + number
        self._reserved.add(folded(code))
        return code


def _given_code(about: Mapping[str, str | None]) -> str | None:
    """An ID that is a bare number only counts a file's features, and would take another file's places."""
    given = ((title, about.get(title) or "") for title in _CODES)
    return next(
        (c for title, c in given if _CODE.fullmatch(c) and not (title == "id" and c.isdecimal())), None
    )


def _tidy(name: str) -> str:
    plain = "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in name[: 10 * MAX_NAME])
    name = " ".join(plain.split())
    return name if len(name) <= MAX_NAME else f"{name[: MAX_NAME - 1].rstrip()}…"
