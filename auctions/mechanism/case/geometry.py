"""Distances and bearings along great circles."""

import math
from typing import Protocol

EARTH_RADIUS_KM = 6371


class Located(Protocol):
    @property
    def latitude(self) -> float: ...
    @property
    def longitude(self) -> float: ...


def distance_km(a: Located, b: Located) -> float:
    start, end, east = _angles(a, b)
    haversine = math.sin((end - start) / 2) ** 2 + math.cos(start) * math.cos(end) * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(haversine)))


def bearing(a: Located, b: Located) -> float:
    """The heading on leaving `a` for `b`, in degrees clockwise from north."""
    start, end, east = _angles(a, b)
    north = math.cos(start) * math.sin(end) - math.sin(start) * math.cos(end) * math.cos(east)
    return math.degrees(math.atan2(math.sin(east) * math.cos(end), north)) % 360


def _angles(a: Located, b: Located) -> tuple[float, float, float]:
    return math.radians(a.latitude), math.radians(b.latitude), math.radians(b.longitude - a.longitude)
