"""The built-in map around any set of places: coast, lakes, rivers, main roads and towns."""

import math
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import TypedDict

import numpy as np

from auctions.formats.maps.lines import Box, Lines, clip_line, clip_ring, thin
from auctions.formats.maps.towns import towns, waters

MIN_SPAN = 0.5
"""Degrees. A lone vertiport is shown in a city's worth of land."""
MARGIN = 3
"""How far the land goes on past the places, in multiples of their span."""
CITY_DETAIL, LEAST_DETAIL = 1200, 300
"""About how many points of coast lie along the places' span: fewer as a map takes in more coasts."""
REGION, CONTINENT = 3, 25
"""Degrees of span beyond which roads and small rivers, and then all rivers, would only be clutter."""
MAX_LATITUDE = 85
"""Mercator's projection has no poles."""

Outlines = tuple[tuple[float, ...], ...]
"""Each is longitude, latitude, longitude, …"""


class Land(TypedDict):
    """Longitudes run on past ±180, so that a map across the date line is in one piece."""

    west: float
    south: float
    east: float
    north: float
    rings: Outlines
    """A point inside an odd number of rings is on land."""
    built: Outlines
    """Likewise for built-up areas."""
    rivers: Outlines
    streams: Outlines
    roads: Outlines
    towns: tuple[tuple[str, float, float, int], ...]
    """Name, longitude, latitude and population, the largest first."""
    waters: tuple[tuple[str, float, float], ...]
    """Where the name of a river or a lake may be written, the best first."""


def land_around(places: Iterable[tuple[float, float]]) -> Land:
    """The land around these (latitude, longitude) pairs, with room to pan. No places gives the world."""
    pairs = list(places)
    if not pairs:
        return _cut(Box(-180, -60, 180, 75)).copy()
    latitudes = [min(max(latitude, -MAX_LATITUDE), MAX_LATITUDE) for latitude, _ in pairs]
    west, east = _shortest_arc([longitude for _, longitude in pairs])
    # Rounding lets networks that differ by a vertiport share one cached cut.
    return _cut(Box(*(round(edge, 1) for edge in (west, min(latitudes), east, max(latitudes))))).copy()


def _shortest_arc(longitudes: list[float]) -> tuple[float, float]:
    """The west and east ends of the narrowest band that holds them all."""
    ordered = sorted((longitude + 180) % 360 - 180 for longitude in longitudes)
    arcs = zip(ordered, [ordered[-1], *(longitude + 360 for longitude in ordered[:-1])], strict=True)
    return min(arcs, key=lambda arc: arc[1] - arc[0])


@lru_cache(maxsize=16)
def _cut(core: Box) -> Land:
    sheet = _Sheet(core)
    local, regional = sheet.span <= REGION, sheet.span <= CONTINENT
    return {
        "west": sheet.box.west,
        "south": sheet.box.south,
        "east": sheet.box.east,
        "north": sheet.box.north,
        "rings": sheet.rings("coast") + sheet.rings("lakes") + sheet.rings("reservoirs"),
        "built": sheet.rings("built", coarser=4) if regional else (),
        "rivers": sheet.lines("rivers", coarser=2) if regional else (),
        "streams": sheet.lines("streams", coarser=2) if local else (),
        "roads": sheet.lines("roads", coarser=3) if local else (),
        "towns": sheet.towns(),
        "waters": sheet.waters() if local else (),
    }


@cache
def _packaged(name: str) -> Lines:
    with (files("auctions.formats.maps") / "data" / f"{name}.npz").open("rb") as file:
        return Lines.load(file)


class _Sheet:
    """One map's share of the world. It is finest around the places: only a wide view reaches further."""

    def __init__(self, core: Box) -> None:
        x, y = (core.west + core.east) / 2, (core.south + core.north) / 2
        stretch = 1 / math.cos(math.radians(y))
        self.middle = np.array([x, y])
        self.span = max((core.east - core.west) / stretch, core.north - core.south, MIN_SPAN)
        self.detail = max(CITY_DETAIL * math.sqrt(MIN_SPAN / self.span), LEAST_DETAIL)
        self.digits = 4 if self.span <= REGION else 3 if self.span <= CONTINENT else 2
        reach = self.span * (MARGIN + 0.5)
        width = min(reach * stretch, 180)
        edges = x - width, max(y - reach, -MAX_LATITUDE), x + width, min(y + reach, MAX_LATITUDE)
        self.box = Box(*(round(edge, 2) for edge in edges))

    def rings(self, name: str, coarser: int = 1) -> Outlines:
        rings = (clip_ring(ring, self.box) for ring in self._thinned(name, coarser, least=4))
        return tuple(self._flat(ring) for ring in rings if len(ring) > 2)

    def lines(self, name: str, coarser: int) -> Outlines:
        lines = self._thinned(name, coarser, least=0)
        return tuple(self._flat(part) for line in lines for part in clip_line(line, self.box))

    def towns(self) -> tuple[tuple[str, float, float, int], ...]:
        table, people = towns()
        order = np.argsort(-people, kind="stable")
        return tuple((table.names[n], x, y, int(people[n])) for n, x, y in self._spread(table.points, order))

    def waters(self) -> tuple[tuple[str, float, float], ...]:
        table = waters()
        # In the opening view, but off its middle, where vertiports crowd and rivers meet.
        order = np.argsort(abs(np.hypot(*(table.points - self.middle).T) - self.span / 3))
        spots = self._spread(table.points, order)
        return tuple((table.names[n], x, y) for n, x, y in spots)

    def _spacing(self, points: np.ndarray) -> np.ndarray:
        return np.maximum(self.span, 4 * np.hypot(*(points - self.middle).T)) / self.detail

    def _thinned(self, name: str, coarser: int, least: int) -> Iterator[np.ndarray]:
        """Leaves out what measures fewer than `least` steps across."""
        for line in _packaged(name).near(self.box, least * coarser * self.span / self.detail):
            spacing = coarser * self._spacing(line)
            if np.hypot(*np.ptp(line, axis=0)) >= least * spacing.min():
                # A ragged coast is far longer than it looks, so one pass leaves too many points.
                rough = thin(line, spacing / 2)
                yield thin(rough, coarser * self._spacing(rough))

    def _spread(self, points: np.ndarray, order: np.ndarray) -> Iterator[tuple[int, float, float]]:
        """The first point in each cell of a grid, whose cells are about as large as a name."""
        x, y = points[order].T
        x = (x - self.box.west) % 360 + self.box.west
        inside = (x < self.box.east) & (y > self.box.south) & (y < self.box.north)
        spots, order = np.column_stack([x, y])[inside], order[inside]
        size = 2 ** np.ceil(np.log2(self._spacing(spots) * self.detail / 30))[:, None]
        _, firsts = np.unique(np.hstack([size, spots // size]), axis=0, return_index=True)
        for n in np.sort(firsts):
            yield order[n], *spots[n].round(3).tolist()

    def _flat(self, line: np.ndarray) -> tuple[float, ...]:
        return tuple(line.round(self.digits).ravel().tolist())
