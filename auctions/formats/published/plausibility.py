"""Points that are probably not where their file meant them to be."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from auctions.formats.maps.towns import towns
from auctions.formats.text import listed
from auctions.mechanism.case.geometry import EARTH_RADIUS_KM, Located, Point, distance_km

FAR_KM = 100
TOWN_KM = 25
"""No city's vertiport is further from a town."""
_ZONES = 4
"""The column of the table of towns."""


@dataclass(frozen=True, slots=True)
class Doubt:
    swapped: bool = False
    km: int = 0
    """To the nearest other place, if it is not swapped."""


def doubts(new: Mapping[str, Located], others: Sequence[Located], zone: str = "") -> dict[str, Doubt]:
    """By code, for the points that a file adds or moves. `zone` is the market's time zone."""
    if not new:
        return {}
    everywhere = [*new.values(), *others]
    centre = _middle(others or everywhere)
    if not others and _looks_swapped(centre, zone):
        centre = _swapped(centre)
    vectors, found = _vectors([(p.longitude, p.latitude) for p in everywhere]), {}
    for index, (code, point) in enumerate(new.items()):
        apart = np.delete(_km(vectors, vectors[index]), index)
        if abs(point.longitude) <= 90 and distance_km(_swapped(point), centre) <= FAR_KM < distance_km(
            point, centre
        ):
            found[code] = Doubt(swapped=True)
        elif apart.size and apart.min() > FAR_KM:
            found[code] = Doubt(km=round(apart.min()))
    if any(doubt.swapped for doubt in found.values()):
        # Its neighbours may be only the swapped ones.
        found = {code: d for code, d in found.items() if d.swapped or distance_km(new[code], centre) > FAR_KM}
    return found


def doubt_warnings(found: Mapping[str, Doubt]) -> list[str]:
    swapped = [code for code, doubt in found.items() if doubt.swapped]
    far = [f"{code} ({doubt.km:,} km)" for code, doubt in found.items() if not doubt.swapped]
    texts = (
        ("The latitude and longitude seem to be swapped for", swapped),
        ("Far from all other places:", far),
    )
    return [f"{text} {listed(codes, 20)}." for text, codes in texts if codes]


def _swapped(point: Located) -> Point:
    return Point(point.longitude, point.latitude)


def _looks_swapped(point: Located, zone: str) -> bool:
    """With no network to go by: swapping brings it to a town, from none or from another time zone."""
    if abs(point.longitude) > 90:
        return False
    as_it_is, swapped = _zone_of_town(point), _zone_of_town(_swapped(point))
    return bool(swapped) and (not as_it_is or swapped == zone != as_it_is)


def _zone_of_town(point: Located) -> str:
    """Of the nearest. Empty if none is near."""
    table = towns()[0]
    band = np.flatnonzero(np.abs(table.points[:, 1] - point.latitude) < 1)
    km = _km(_vectors(table.points[band]), _vectors([(point.longitude, point.latitude)])[0])
    return table.column(_ZONES)[band[km.argmin()]] if km.size and km.min() <= TOWN_KM else ""


def _middle(points: Sequence[Located]) -> Located:
    """The one with the least distance to the others, which no few strays can move."""
    vectors = _vectors([(point.longitude, point.latitude) for point in points])
    return points[int(np.argmin([_km(vectors, vector).sum() for vector in vectors]))]


def _vectors(degrees: Sequence[tuple[float, float]] | np.ndarray) -> np.ndarray:
    east, north = np.radians(np.reshape(degrees, (-1, 2))).T
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _km(vectors: np.ndarray, to: np.ndarray) -> np.ndarray:
    return np.asarray(EARTH_RADIUS_KM * np.arccos(np.clip(vectors @ to, -1, 1)))
