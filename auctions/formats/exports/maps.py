"""The network and its flights as GeoJSON (RFC 7946)."""

import json
import math
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import Any

from auctions.formats.exports.flights import Flight, Numbers, flights, moment
from auctions.mechanism.case import Allocation, Case, Profile, Sector, Vertiport
from auctions.mechanism.case.geometry import destination_point

CORNERS = 72
"""Of the polygon that stands for a sector's circle."""

# So that a name cannot close a script element of a page that embeds the file.
_HTML_ESCAPES = str.maketrans({"<": "\\u003c", ">": "\\u003e", "&": "\\u0026"})

Position = tuple[float, float]
"""Longitude and latitude."""


def geojson(case: Case, allocation: Allocation, numbers: Numbers | None = None) -> str:
    features = [
        *(
            _place(
                "vertiport", v, arrival_capacity=v.arrivals, departure_capacity=v.departures, stands=v.stands
            )
            for v in case.vertiports.values()
        ),
        *(_place("sector", sector, capacity=sector.traffic) for sector in case.sectors.values()),
        *(_area(sector, sector.radius_km) for sector in case.sectors.values() if sector.radius_km),
        *(_flight(case, flight) for flight in flights(case, allocation, numbers)),
    ]
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, default=datetime.isoformat).translate(_HTML_ESCAPES) + "\n"


def _place(kind: str, place: Vertiport | Sector, **profiles: Profile) -> dict[str, Any]:
    # Map tools want one plain value for each property, so a capacity that varies is given at its highest.
    capacities = {
        name: None if None in profile.capacity else max(filter(None, profile.capacity), default=0)
        for name, profile in profiles.items()
    }
    return _feature([place], kind=kind, id=place.id, name=place.name, **capacities)


def _area(sector: Sector, radius_km: float) -> dict[str, Any]:
    """Counter-clockwise. At the antimeridian its longitudes run past 180, so that it stays one ring."""
    rim = (destination_point(sector, -360 * corner / CORNERS, radius_km) for corner in range(CORNERS))
    ring = [
        (
            round(sector.longitude + (point.longitude - sector.longitude + 180) % 360 - 180, 6),
            round(point.latitude, 6),
        )
        for point in rim
    ]
    properties = {"kind": "sector area", "id": sector.id, "name": sector.name, "radius_km": radius_km}
    return {
        "type": "Feature",
        "geometry": {"type": "Polygon", "coordinates": [[*ring, ring[0]]]},
        "properties": properties,
    }


def _flight(case: Case, flight: Flight) -> dict[str, Any]:
    return _feature(
        flight.track(case),
        kind="flight",
        aircraft=flight.aircraft.id,
        **({"reference": flight.reference} if flight.reference else {}),
        operator=case.operators[flight.aircraft.operator].name,
        route=flight.route,
        leg=flight.number,
        origin=flight.origin,
        destination=flight.leg.destination,
        departs=moment(case.timeline, flight.departs),
        arrives=moment(case.timeline, flight.leg.arrives),
    )


def _feature(places: Sequence[Vertiport | Sector], **properties: Any) -> dict[str, Any]:
    points = [(place.longitude, place.latitude) for place in places]
    geometry: dict[str, Any] | None = None
    if len(points) == 1:
        geometry = {"type": "Point", "coordinates": points[0]}
    elif points:
        lines = _cut_at_antimeridian(points)
        kind, coordinates = ("MultiLineString", lines) if len(lines) > 1 else ("LineString", lines[0])
        geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _cut_at_antimeridian(points: list[Position]) -> list[list[Position]]:
    """Or else a map draws the line the long way round the world (RFC 7946, 3.1.9)."""
    lines = [[points[0]]]
    for (from_x, from_y), (to_x, to_y) in pairwise(points):
        if abs(to_x - from_x) > 180:
            edge = math.copysign(180, from_x)
            before, after = 180 - abs(from_x), 180 - abs(to_x)
            latitude = from_y + (to_y - from_y) * before / (before + after) if after else to_y
            if lines[-1][-1] != (edge, latitude):
                lines[-1].append((edge, latitude))
            lines.append([(-edge, latitude)] if after else [])
        lines[-1].append((to_x, to_y))
    # A place on the antimeridian itself can leave a part of no length.
    return [line for line in lines if len(line) > 1] or [[points[0], points[0]]]
