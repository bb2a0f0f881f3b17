"""Vertiports as the forms of trips and timetables offer them."""

from collections import Counter
from typing import Any

from auctions.formats.maps.land import land_around
from auctions.models import User
from auctions.selectors.bidding.desk import own_fleet
from auctions.selectors.fleet.whereabouts import positions
from frontend.operators.trips.fields import TermsForm, vertiports


def aircraft_at(viewer: User) -> Counter[str | None]:
    """By vertiport's code: the operator's aircraft that are there once their granted flights are over."""
    return Counter(position.code for position in positions(own_fleet(viewer).filter(grounded=False)).values())


def offer_places(form: TermsForm) -> dict[str, Any]:
    """Put the vertiports with the operator's aircraft first under From, and return what trip-map.js draws."""
    parked = aircraft_at(form.user)
    places = list(vertiports().values("code", "name", "latitude", "longitude"))
    groups = [
        (title, [(place["code"], place["name"]) for place in places if (place["code"] in parked) is there])
        for title, there in (("Where your aircraft are", True), ("Elsewhere", False))
    ]
    form.fields["origin"].widget.choices = [("", "Choose…"), *(group for group in groups if group[1])]
    return {
        "land": land_around((place["latitude"], place["longitude"]) for place in places),
        "places": [{**place, "aircraft": parked[place["code"]]} for place in places],
    }
