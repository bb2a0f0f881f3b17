"""Vertiports and sectors as administration/map.js draws them."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from django.urls import reverse

from auctions.formats.maps import land_around
from auctions.models import Place, Sector

__all__ = ["place_map"]


def place_map(
    places: Sequence[Place],
    *,
    warned: Collection[str] = (),
    also: Iterable[tuple[float, float]] = (),
    around: Sequence[Place] = (),
) -> dict[str, Any]:
    """The places need not be saved. `warned` holds codes, and `also` more points for the land to reach.

    The map opens on those in `around`, or else on all.
    """
    home = [{"latitude": place.latitude, "longitude": place.longitude} for place in around]
    return {
        "land": land_around([*((place.latitude, place.longitude) for place in around or places), *also]),
        "home": home or None,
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
