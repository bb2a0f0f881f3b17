"""GeoJSON (RFC 7946), with what the market's own export adds to it."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from auctions.formats import fields, json_text
from auctions.formats.errors import FormatError, Problems, Warn
from auctions.formats.published.listing import Listed, Positions, properties

MAX_VALUES = 2_000_000
_DEPTHS = {"Point": 0, "MultiPoint": 1, "Polygon": 2, "MultiPolygon": 3}
"""How many lists lie around a position."""


def read_geojson(text: str, warn: Warn) -> list[Listed]:
    found, radii, positions, problems = [], {}, Positions("feature"), Problems()
    for number, feature in enumerate(_features(json_text.parse(text, MAX_VALUES)), 1):
        with problems.at(f"feature {number}"):
            feature = fields.mapping(feature, "")
            given = fields.mapping(feature.get("properties") or {}, "properties")
            about = properties({"id": feature["id"]} if "id" in feature else {}) | properties(given)
            if about.get("kind") == "sector area":
                radii[about.get("id")] = about.get("radiuskm")
            elif about.get("kind") == "flight":
                positions.skipped["are flights"] += 1
            elif ring := _ring(feature.get("geometry")):
                found.append(Listed("feature", number, positions.point(number, ring), about))
            else:
                positions.skipped["are not one point or outline"] += 1
    problems.refuse_if_any()
    positions.report(warn)
    return [
        replace(each, properties={**each.properties, "radiuskm": radius})
        if each.properties.get("kind") == "sector" and (radius := radii.get(each.properties.get("id")))
        else each
        for each in found
    ]


def _features(document: Any) -> list[Any]:
    if isinstance(document, list):
        return document
    if document.get("type") == "Feature":
        return [document]
    if "features" not in document:
        raise FormatError.at("", "this is JSON, but not GeoJSON: it has no features")
    return fields.sequence(document["features"], "features")


def _ring(geometry: Any) -> list[tuple[float, float]]:
    """One position for a point, and several for an outline. None for anything else."""
    if geometry is None:
        return []
    kind = fields.mapping(geometry, "geometry").get("type")
    if not isinstance(kind, str) or kind not in _DEPTHS:
        return []
    positions = [geometry.get("coordinates")]
    for _ in range(_DEPTHS[kind]):
        positions = [inner for outer in positions for inner in fields.sequence(outer, "coordinates")]
    return [] if kind == "MultiPoint" and len(positions) > 1 else list(map(_position, positions))


def _position(value: Any) -> tuple[float, float]:
    try:
        if isinstance(value, list) and all(type(number) in (int, Decimal, str) for number in value[:2]):
            return float(value[0]), float(value[1])
    except (ValueError, IndexError, OverflowError):
        pass
    raise FormatError.at("coordinates", "must be a longitude and a latitude, such as [2.35, 48.86]")
