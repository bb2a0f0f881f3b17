"""Distances and bearings along great circles."""

import math
from typing import NamedTuple, Protocol

EARTH_RADIUS_KM = 6371


class Located(Protocol):
    @property
    def latitude(self) -> float: ...
    @property
    def longitude(self) -> float: ...


class Point(NamedTuple):
    latitude: float
    longitude: float


def distance_km(a: Located, b: Located) -> float:
    start, end, east = _angles(a, b)
    haversine = math.sin((end - start) / 2) ** 2 + math.cos(start) * math.cos(end) * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(haversine)))


def bearing(a: Located, b: Located) -> float:
    """The heading on leaving `a` for `b`, in degrees clockwise from north."""
    start, end, east = _angles(a, b)
    north = math.cos(start) * math.sin(end) - math.sin(start) * math.cos(end) * math.cos(east)
    return math.degrees(math.atan2(math.sin(east) * math.cos(end), north)) % 360


def stretch_within(a: Located, b: Located, centre: Located, radius_km: float) -> tuple[float, float] | None:
    """Where the way from `a` to `b` is inside a circle, in km from `a`. None if it stays outside."""
    away, turn = distance_km(a, centre) / EARTH_RADIUS_KM, math.radians(bearing(a, centre) - bearing(a, b))
    aside, radius = math.asin(math.sin(away) * math.sin(turn)), radius_km / EARTH_RADIUS_KM
    if abs(aside) >= radius:
        return None
    nearest = EARTH_RADIUS_KM * math.atan2(math.sin(away) * math.cos(turn), math.cos(away))
    half = EARTH_RADIUS_KM * math.acos(math.cos(radius) / math.cos(aside))
    length = distance_km(a, b)
    if nearest + half <= 0 or nearest - half >= length:
        return None
    return max(0, nearest - half), min(length, nearest + half)


def destination_point(a: Located, heading: float, km: float) -> Point:
    """Where `km` from `a` lead, leaving on this heading."""
    start, turn, arc = math.radians(a.latitude), math.radians(heading), km / EARTH_RADIUS_KM
    sine = math.sin(start) * math.cos(arc) + math.cos(start) * math.sin(arc) * math.cos(turn)
    east = math.atan2(
        math.sin(turn) * math.sin(arc) * math.cos(start), math.cos(arc) - math.sin(start) * sine
    )
    latitude = math.degrees(math.asin(max(-1, min(1, sine))))
    return Point(latitude, (a.longitude + math.degrees(east) + 180) % 360 - 180)


def _angles(a: Located, b: Located) -> tuple[float, float, float]:
    return math.radians(a.latitude), math.radians(b.latitude), math.radians(b.longitude - a.longitude)
