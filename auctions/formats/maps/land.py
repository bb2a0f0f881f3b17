"""The land around any set of places, cut from the packaged Natural Earth outlines."""

import math
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple, TypedDict

import numpy as np

MIN_SPAN = 0.5
"""Degrees. A lone vertiport is shown in a city's worth of land."""
MARGIN = 3
"""How far the land goes on past the places, in multiples of their span."""
DETAIL = 600
"""About how many points of coast lie along the span of the places."""
MAX_LATITUDE = 85
"""Mercator's projection has no poles."""


class Land(TypedDict):
    """Longitudes run on past ±180, so that a map across the date line is in one piece."""

    west: float
    south: float
    east: float
    north: float
    rings: tuple[tuple[float, ...], ...]
    """Longitude, latitude, longitude, … A point inside an odd number of rings is on land."""


class _Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float


def land_around(places: Iterable[tuple[float, float]]) -> Land:
    """The land around these (latitude, longitude) pairs, with room to pan. No places gives the world."""
    pairs = list(places)
    if not pairs:
        return _cut(_Box(-180, -60, 180, 75)).copy()
    latitudes = [min(max(latitude, -MAX_LATITUDE), MAX_LATITUDE) for latitude, _ in pairs]
    west, east = _shortest_arc([longitude for _, longitude in pairs])
    # Rounding lets networks that differ by a vertiport share one cached cut.
    return _cut(_Box(*(round(edge, 1) for edge in (west, min(latitudes), east, max(latitudes))))).copy()


def _shortest_arc(longitudes: list[float]) -> tuple[float, float]:
    """The west and east ends of the narrowest band that holds them all."""
    ordered = sorted((longitude + 180) % 360 - 180 for longitude in longitudes)
    arcs = zip(ordered, [ordered[-1], *(longitude + 360 for longitude in ordered[:-1])], strict=True)
    return min(arcs, key=lambda arc: arc[1] - arc[0])


@lru_cache(maxsize=32)
def _cut(core: _Box) -> Land:
    middle = np.array([core.west + core.east, core.south + core.north]) / 2
    stretch = 1 / math.cos(math.radians(middle[1]))
    span = max((core.east - core.west) / stretch, core.north - core.south, MIN_SPAN)
    reach = span * (MARGIN + 0.5)
    width = min(reach * stretch, 180)
    box = _Box(
        round(float(middle[0]) - width, 3),
        round(max(float(middle[1]) - reach, -MAX_LATITUDE), 3),
        round(float(middle[0]) + width, 3),
        round(min(float(middle[1]) + reach, MAX_LATITUDE), 3),
    )
    rings = (_clip(_thin(ring, middle, span), box) for ring in _rings_near(box))
    return {
        "west": box.west,
        "south": box.south,
        "east": box.east,
        "north": box.north,
        "rings": tuple(tuple(ring.round(3).ravel().tolist()) for ring in rings if len(ring) > 2),
    }


@cache
def _world() -> tuple[list[np.ndarray], np.ndarray]:
    """Every ring, and a row of west, south, east and north for each."""
    with (files("auctions.formats.maps") / "data" / "land.npz").open("rb") as file, np.load(file) as stored:
        points = np.cumsum(stored["steps"], axis=0) * stored["unit"]
        starts = np.cumsum(stored["lengths"]) - stored["lengths"]
    bounds = np.hstack([np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)])
    return np.split(points, starts[1:]), bounds


def _rings_near(box: _Box) -> Iterator[np.ndarray]:
    rings, bounds = _world()
    west, south, east, north = bounds.T
    for turn in (-360, 0, 360, 720):
        near = (west + turn < box.east) & (east + turn > box.west) & (south < box.north) & (north > box.south)
        for index in np.flatnonzero(near):
            yield rings[index] + np.array([turn, 0])


def _thin(ring: np.ndarray, middle: np.ndarray, span: float) -> np.ndarray:
    """Keep points a pixel or two apart, and fewer far away, where only a zoomed-out view reaches."""
    spacing = np.maximum(span, 3 * np.hypot(*(ring - middle).T)) / DETAIL
    travelled = np.cumsum(np.hypot(*np.diff(ring, axis=0, prepend=ring[:1]).T) / spacing)
    return ring[np.diff(np.floor(travelled), prepend=-1) > 0]


def _clip(ring: np.ndarray, box: _Box) -> np.ndarray:
    """Sutherland and Hodgman's clipping, one side of the box at a time."""
    for axis, edge, sign in ((0, box.west, 1), (0, box.east, -1), (1, box.south, 1), (1, box.north, -1)):
        depth = sign * (ring[:, axis] - edge)
        if (depth >= 0).all():
            continue
        following, next_depth = np.roll(ring, -1, axis=0), np.roll(depth, -1)
        crosses = (depth >= 0) != (next_depth >= 0)
        part = np.divide(depth, depth - next_depth, out=np.zeros_like(depth), where=crosses)
        crossing = ring + (following - ring) * part[:, None]
        ring = np.stack([ring, crossing], axis=1)[np.column_stack([depth >= 0, crosses])]
    return ring
