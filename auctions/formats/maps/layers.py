"""A city's own GeoJSON, reduced to what a map draws: outlines, dots and names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from auctions.formats import json_text
from auctions.formats.errors import FormatError, Problems, Warn, ignore
from auctions.formats.maps.lines import thin
from auctions.formats.text import check_size, decode, encoding_warnings, shown

MAX_BYTES = 10 * 2**20
MAX_SHAPES = 20_000
MAX_POINTS = 100_000
MAX_NAMES = 2_000
NAME_LENGTH = 40
SPACING = 0.00005
"""Degrees, about 5 m. Points that are closer add nothing to a map."""
NAME_KEYS = ("name", "title", "label", "nom", "nome", "nombre", "naam", "名称", "名前")

_IN_DEGREES = "export the file in WGS 84 (EPSG:4326)"
_WGS84 = re.compile(r"(CRS84h?|\b(4326|4979|4258|4171|4269|4283|4612|4674|6668|7844))$", re.IGNORECASE)
"""It, and the national systems in degrees that agree with it to a metre or two."""


@dataclass
class Drawing:
    """Each outline is longitude, latitude, longitude, … Holes run the other way round from their areas."""

    areas: list[list[float]] = field(default_factory=list)
    lines: list[list[float]] = field(default_factory=list)
    points: list[list[float]] = field(default_factory=list)
    names: list[tuple[str, float, float]] = field(default_factory=list)

    @property
    def size(self) -> int:
        """In points."""
        return sum(map(len, (*self.areas, *self.lines, *self.points))) // 2

    @property
    def middle(self) -> tuple[float, float]:
        """The latitude and longitude of a point that is amid the others."""
        starts = sorted((shape[0], shape[1]) for shape in (*self.areas, *self.lines, *self.points))
        return starts[len(starts) // 2][::-1]


def read_layer(data: bytes, warn: Warn = ignore) -> Drawing:
    check_size(data, MAX_BYTES)
    if data.startswith(b"PK") or data.lstrip().startswith(b"<"):
        raise FormatError.at("", "this is not GeoJSON; convert a shapefile or KML to GeoJSON first")
    text, encoding = decode(data)
    reader, problems = _Reader(), Problems()
    for number, feature in enumerate(_features(json_text.parse(text)), 1):
        with problems.at(f"feature {number}"):
            reader.feature(feature)
        reader.check_limits()
    problems.refuse_if_any()
    drawing = reader.drawing
    if not drawing.size:
        raise FormatError.at("", "the file has no shapes to draw")
    for warning in encoding_warnings(encoding):
        warn(warning)
    if reader.empty:
        warn(f"Features that have no shape are left out: {reader.empty:,}.")
    if len(drawing.names) > MAX_NAMES:
        warn(f"Only the first {MAX_NAMES:,} names are written on the map.")
        del drawing.names[MAX_NAMES:]
    return drawing


def _features(document: Any) -> list[Any]:
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "Topology":
        raise FormatError.at("", "this is TopoJSON; convert it to GeoJSON first")
    if not isinstance(kind, str):
        raise FormatError.at("", 'this is not GeoJSON, which is an object with a "type"')
    crs = document.get("crs")
    named = crs.get("properties") if isinstance(crs, dict) else None
    if isinstance(named, dict) and "name" in named and not _WGS84.search(system := str(named["name"])):
        raise FormatError.at("crs", f"the coordinates are in {shown(system)}; {_IN_DEGREES}")
    if kind == "FeatureCollection":
        return _list(document.get("features"), "features")
    return [document if kind == "Feature" else {"geometry": document}]


class _Reader:
    def __init__(self) -> None:
        self.drawing = Drawing()
        self.empty = self.shapes = self.size = 0

    def feature(self, feature: Any) -> None:
        if not isinstance(feature, dict) or "geometry" not in feature:
            raise FormatError.at("", 'a feature is an object with a "geometry"')
        spots = list(self._draw(feature["geometry"]))
        if not spots:
            self.empty += 1
        elif name := _name(feature.get("properties")):
            x, y = max(spots, key=lambda spot: spot[0])[1].round(5).tolist()
            self.drawing.names.append((name, x, y))

    def check_limits(self) -> None:
        if self.shapes > MAX_SHAPES or self.size > MAX_POINTS:
            raise FormatError.at(
                "",
                f"the file has more than the limit of {MAX_SHAPES:,} shapes or {MAX_POINTS:,} points; "
                "simplify it, or keep only the market's area",
            )

    def _draw(self, geometry: Any) -> Iterator[tuple[float, np.ndarray]]:
        """For each part, how much it deserves the feature's name and where that would stand."""
        if geometry is None:
            return
        kind = str(geometry.get("type")) if isinstance(geometry, dict) else ""
        if kind == "GeometryCollection":
            for member in _list(geometry.get("geometries"), "geometries"):
                yield from self._draw(member)
            return
        draw = {"Point": self._point, "LineString": self._line, "Polygon": self._area}.get(
            kind.removeprefix("Multi")
        )
        if draw is None:
            raise FormatError.at(
                "", "its geometry's type must be Point, LineString, Polygon or a Multi of one"
            )
        coordinates = _list(geometry.get("coordinates"), "coordinates")
        for part in coordinates if kind.startswith("Multi") else [coordinates]:
            if _list(part, "coordinates") and self.shapes <= MAX_SHAPES:
                yield draw(part)

    def _point(self, position: Any) -> tuple[float, np.ndarray]:
        point = _positions([position], least=1)
        self._keep(self.drawing.points, point)
        return 0, point[0]

    def _line(self, positions: Any) -> tuple[float, np.ndarray]:
        line = _positions(positions, least=2)
        self._keep(self.drawing.lines, thin(line, SPACING))
        return len(line), line[(len(line) - 1) // 2 : len(line) // 2 + 1].mean(axis=0)

    def _area(self, outlines: Any) -> tuple[float, np.ndarray]:
        rings = [_positions(ring, least=3) for ring in outlines[: MAX_SHAPES + 1]]
        for n, ring in enumerate(rings):
            # Not every program keeps to the standard's direction, and a hole shows only if it is reversed.
            right_way = (_signed_area(ring) > 0) == (n == 0)
            self._keep(self.drawing.areas, thin(ring if right_way else ring[::-1], SPACING))
        return abs(_signed_area(rings[0])), (rings[0].min(axis=0) + rings[0].max(axis=0)) / 2

    def _keep(self, shapes: list[list[float]], points: np.ndarray) -> None:
        shapes.append(points.round(5).ravel().tolist())
        self.shapes += 1
        self.size += len(points)


def _list(value: Any, name: str) -> list[Any]:
    if not isinstance(value, list):
        raise FormatError.at("", f'"{name}" must be a list, nested as its type says')
    return value


def _positions(positions: Any, least: int) -> np.ndarray:
    """Rows of longitude and latitude. A height is passed over."""
    for position in _list(positions, "coordinates"):
        pair = position[:2] if isinstance(position, list) else []
        if len(pair) < 2 or not all(type(n) is int or (type(n) is Decimal and n.is_finite()) for n in pair):
            raise FormatError.at("", "each position must be two numbers: longitude, then latitude")
        if not (-180.001 <= pair[0] <= 180.001 and -90 <= pair[1] <= 90):
            swapped = -90 <= pair[0] <= 90 and -180 <= pair[1] <= 180
            advice = "the longitude comes first" if swapped else _IN_DEGREES
            raise FormatError.at(
                "", f"{shown(f'{pair[0]}, {pair[1]}')} is no longitude and latitude; {advice}"
            )
    if len(positions) < least:
        raise FormatError.at(
            "", f"{'an outline' if least > 2 else 'a line'} needs at least {least} positions"
        )
    return np.array([position[:2] for position in positions], dtype=float)


def _signed_area(ring: np.ndarray) -> float:
    x, y = (ring - ring[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def _name(properties: Any) -> str:
    """Nothing else of a feature's properties is kept."""
    given = (
        {key.casefold(): value for key, value in properties.items()} if isinstance(properties, dict) else {}
    )
    text = next(
        (given[key] for key in NAME_KEYS if isinstance(given.get(key), str) and given[key].strip()), ""
    )
    name = "".join(c for c in " ".join(text[:1000].split()) if c.isprintable())
    return name if len(name) <= NAME_LENGTH else name[: NAME_LENGTH - 1] + "…"
