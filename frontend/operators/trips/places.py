"""Vertiports as the forms of trips and timetables offer them."""

from collections import Counter
from typing import Any

from auctions.formats.replay.land import land_around
from auctions.models import User
from auctions.selectors.bidding.desk import own_fleet
from auctions.selectors.fleet.whereabouts import positions
from frontend.operators.trips.fields import vertiports


def aircraft_at(viewer: User) -> Counter[str | None]:
    """By vertiport's code: the operator's aircraft that are there once their granted flights are over."""
    return Counter(position.code for position in positions(own_fleet(viewer).filter(grounded=False)).values())


def map_data(viewer: User) -> dict[str, Any]:
    """For trip-map.js."""
    parked = aircraft_at(viewer)
    places = list(vertiports().values("code", "name", "latitude", "longitude"))
    return {
        "land": land_around((place["latitude"], place["longitude"]) for place in places),
        "places": [{**place, "aircraft": parked[place["code"]]} for place in places],
    }
