"""Vertiports and sectors as administration/map.js draws them."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from django.urls import reverse

from auctions.formats.maps import Town, land_around
from auctions.models import Place, Sector

__all__ = ["place_map", "view_of"]

CITY_DEGREES = 0.22


def view_of(north: float, east: float, reach: float) -> dict[str, Any]:
    """A map that opens on so many degrees around a point."""
    corners = [(north + side * reach, east + side * reach) for side in (-1, 1)]
    home = [{"latitude": latitude, "longitude": longitude} for latitude, longitude in corners]
    return {"land": land_around(corners), "home": home}


def place_map(
    places: Sequence[Place],
    *,
    warned: Collection[str] = (),
    also: Iterable[tuple[float, float]] = (),
    around: Sequence[Place] = (),
    town: Town | None = None,
) -> dict[str, Any]:
    """The places need not be saved. `warned` holds codes, and `also` more points for the land to reach.

    The map opens on the `town`, or on the places in `around`, or else on all.
    """
    if town:
        view = view_of(town.latitude, town.longitude, CITY_DEGREES)
    else:
        points = [*((place.latitude, place.longitude) for place in around or places), *also]
        home = [{"latitude": place.latitude, "longitude": place.longitude} for place in around]
        view = {"land": land_around(points), "home": home or None}
    return {
        **view,
        "places": [
            {
                "code": place.code,
                "name": place.name,
                "latitude": place.latitude,
                "longitude": place.longitude,
                "sector": isinstance(place, Sector),
                "radius_km": getattr(place, "radius_km", None),
                "warned": place.code in warned,
                "url": reverse("administration:place", args=[place.code]) if place.pk else None,
            }
            for place in places
        ],
    }
