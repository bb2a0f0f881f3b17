"""What every published list comes down to, before its places have codes and names that the market takes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from auctions.formats.coordinates import read_degrees
from auctions.formats.errors import FormatError, Warn
from auctions.formats.maps.towns import find_towns
from auctions.formats.tables.cells import as_text
from auctions.formats.tables.columns import bare
from auctions.formats.text import listed, shown
from auctions.mechanism.case.geometry import Located, Point, distance_km

USUAL_KM = 40
NAME_THE_CITY = "Name the city whose places you want."


@dataclass(frozen=True, slots=True)
class Listed:
    unit: str
    """What its file is made of: row, feature or placemark."""
    number: int
    point: Point
    properties: Mapping[str, str | None] = field(default_factory=dict)
    """By `bare` title. None is a JSON null."""
    sheet: str = ""


@dataclass(frozen=True, slots=True)
class Area:
    name: str
    centre: Point
    km: float = USUAL_KM

    @classmethod
    def near(cls, typed: str, km: float = USUAL_KM) -> "Area":
        """A town's name, or a latitude and a longitude."""
        north, _, east = typed.partition(",")
        try:
            return cls(typed, Point(read_degrees(north, "latitude"), read_degrees(east, "longitude")), km)
        except FormatError:
            for town in find_towns(typed):
                return cls(str(town), Point(town.latitude, town.longitude), km)
        cause = f'No town is called "{shown(typed)}". Name a larger one, or a point such as 48.86, 2.35.'
        raise FormatError.at("near", cause)

    def __str__(self) -> str:
        return f"{self.km:g} km of {shown(self.name)}"

    def holds(self, point: Located) -> bool:
        return distance_km(self.centre, point) <= self.km


def properties(given: Mapping[str, Any]) -> dict[str, str | None]:
    """The plain values that are not blank. Of two titles that read alike, the first counts."""
    found: dict[str, str | None] = {}
    for title, value in given.items():
        if value is None:
            found.setdefault(bare(title), None)
        elif isinstance(value, str | int | Decimal) and (text := as_text(value).strip()):
            found.setdefault(bare(title), text)
    return found


class Positions:
    """Turns a file's coordinates into points, and notes what was odd about them."""

    def __init__(self, unit: str) -> None:
        self.unit = unit
        self.skipped = Counter[str]()
        self._turned: list[str] = []
        self._outlines = 0

    def point(self, number: int, ring: Sequence[tuple[float, float]]) -> Point:
        """Of one (longitude, latitude), or the middle of an outline of them."""
        (east, north), self._outlines = ring[0], self._outlines + (len(ring) > 1)
        if not all(abs(x) <= 180 and abs(y) <= 180 and min(abs(x), abs(y)) <= 90 for x, y in ring):
            cause = "is no longitude and latitude; save the file in WGS 84 (EPSG:4326)"
            raise FormatError.at("", f"{east:.10g}, {north:.10g} {cause}")
        if len(ring) > 1:
            # Measured from the first corner, so that an outline may cross the antimeridian.
            offsets = [((x - east + 180) % 360 - 180, y - north) for x, y in ring]
            across, up = ((min(axis) + max(axis)) / 2 for axis in zip(*offsets, strict=True))
            east, north = (east + across + 180) % 360 - 180, north + up
        if abs(north) > 90:
            self._turned.append(str(number))
            east, north = north, east
        return Point(round(north, 7), round(east, 7))

    def report(self, warn: Warn) -> None:
        if self._turned:
            warn(
                f"The latitude and longitude of {self.unit} {listed(self._turned, 10)} are swapped, since no "
                "latitude is over 90. They were read the other way round."
            )
        if self._outlines:
            warn(f"Outlines that were read as the point in their middle: {self._outlines:,}.")
        for what, count in self.skipped.items():
            warn(f"{self.unit.title()}s that were not read, as they {what}: {count:,}.")
