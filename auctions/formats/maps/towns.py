"""The world's towns, from GeoNames: those to name on a map, and those that a typed name may mean."""

import difflib
import gzip
import unicodedata
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

MATCHES = 8
COUNTRIES = {"usa": "us", "uk": "gb", "england": "gb", "scotland": "gb", "wales": "gb", "uae": "ae"}
"""What people write, where GeoNames has another name or code."""

_UNMARKED = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "\u0131": "i", "æ": "ae", "œ": "oe"})
_SHORT = {"saint": "st", "sankt": "st", "sainte": "ste", "fort": "ft", "mount": "mt"}


@dataclass(frozen=True, slots=True)
class Town:
    name: str
    region: str
    """Its country, and in the United States its state before that."""
    latitude: float
    longitude: float
    population: int
    """To two digits."""
    time_zone: str

    def __str__(self) -> str:
        return f"{self.name}, {self.region}"


class Names:
    """A packaged table whose first columns are a name, a latitude and a longitude."""

    def __init__(self, name: str) -> None:
        packed = (files("auctions.formats.maps") / "data" / f"{name}.gz").read_bytes()
        self._lines = gzip.decompress(packed).split(b"\n")
        self.names = self.column(0)
        self.points = np.array([self.column(2), self.column(1)], dtype=float).T

    def column(self, number: int) -> list[str]:
        return self._lines[number].decode().split("\t")


@cache
def waters() -> Names:
    return Names("waters")


@cache
def towns() -> tuple[Names, np.ndarray]:
    """The table, and each town's population."""
    table = Names("towns")
    return table, np.array(table.column(3), dtype=np.int32)


def spelling(name: str) -> str:
    """The same for São Paulo and sao paulo, and for Saint-Denis and St. Denis."""
    letters = unicodedata.normalize("NFKD", name.casefold()).translate(_UNMARKED)
    bare = "".join(c if c.isalnum() else " " for c in letters if not unicodedata.category(c).startswith("M"))
    return "".join(_SHORT.get(word, word) for word in bare.split())


def find_towns(typed: str) -> list[Town]:
    """The likeliest first. A country or a state may follow the name, as in "Paris, TX" or "paris france"."""
    return _gazetteer().find(typed[:100])


class _Gazetteer:
    def __init__(self) -> None:
        self.table, self.people = towns()
        self.zones, *regions = (list(map(cache(str), self.table.column(number))) for number in range(4, 9))
        self.regions = list(map(cache(tuple), zip(*regions, strict=True)))
        self.keys = [spelling(name) for name in self.table.names]
        self.others = {n: f"|{names}|" for n, names in enumerate(self.table.column(9)) if names}

    def find(self, typed: str) -> list[Town]:
        words = typed.replace(",", " ").split()
        readings = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(len(words), 0, -1)][:6]
        for matching in (self._named, self._begun, self._misspelt):
            for name, region in readings:
                key, within = spelling(name), spelling(region)
                if key and (found := [n for n in matching(key) if self._lies_in(n, within)]):
                    return [self._town(n) for n in found[:MATCHES]]
        return []

    def _named(self, key: str) -> list[int]:
        """A town's own name counts for more than one of the many that a city has abroad."""
        weights = {n: self.people[n] / 4 for n, names in self.others.items() if f"|{key}|" in names}
        weights |= {n: self.people[n] for n, own in enumerate(self.keys) if own == key}
        return sorted(weights, key=lambda n: -weights[n])

    def _begun(self, key: str) -> list[int]:
        return self._by_size([n for n, own in enumerate(self.keys) if len(key) > 2 and own.startswith(key)])

    def _misspelt(self, key: str) -> list[int]:
        cities = [n for n in self.others if abs(len(self.keys[n]) - len(key)) <= 2]
        close = difflib.get_close_matches(key, {self.keys[n] for n in cities}, cutoff=0.8)
        return self._by_size([n for n in cities if self.keys[n] in close])

    def _by_size(self, found: list[int]) -> list[int]:
        return sorted(found, key=lambda n: -self.people[n])

    def _lies_in(self, n: int, within: str) -> bool:
        country, code, state, state_code = map(spelling, self.regions[n])
        names = {country, country.removeprefix("the"), code}
        names |= {short for short, full in COUNTRIES.items() if full == code}
        return within in {one + other for one in ("", state, state_code) for other in ("", *names)}

    def _town(self, n: int) -> Town:
        country, _, state, _ = self.regions[n]
        longitude, latitude = self.table.points[n].tolist()
        region = f"{state}, {country}" if state else country
        return Town(self.table.names[n], region, latitude, longitude, int(self.people[n]), self.zones[n])


_gazetteer = cache(_Gazetteer)
