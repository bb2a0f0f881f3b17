"""What became of one trip, round by round."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import groupby

from auctions.models import Flight, Menu, Offer, User
from auctions.planning.legs import TimedLeg
from auctions.selectors.flights.cancellations import PARTLY, WHOLLY
from auctions.selectors.trips.board import own_trips


@dataclass(frozen=True, slots=True)
class Attempt:
    """A trip's part in one round."""

    menu: Menu
    departures: list[datetime]
    """The times that were offered."""
    most: Decimal
    least: Decimal
    flights: list[Flight]
    """Those that it was granted, also if they have been cancelled since."""

    @property
    def loss(self) -> str:
        cancelled = [bool(flight.cancelled_at) for flight in self.flights]
        return (WHOLLY if all(cancelled) else PARTLY) if any(cancelled) else ""


def history(viewer: User, trip_id: int) -> list[Attempt]:
    """The latest round comes first. Empty for a trip that is not the viewer's."""
    trip = own_trips(viewer).filter(pk=trip_id).select_related("origin").first()
    if trip is None:
        return []
    offers = Offer.objects.filter(trip=trip).select_related("route__menu__round", "route__menu__aircraft")
    routes = [offer.route for offer in offers.order_by("-route__menu", "route__number")]
    flights = list(Flight.objects.filter(trip=trip).select_related("reservation", "origin", "destination"))
    attempts = []
    for menu, group in groupby(routes, lambda route: route.menu):
        bids = {route.pk: route for route in group}
        granted = [flight for flight in flights if flight.reservation.route_id in bids]
        # A route that starts elsewhere begins with the empty flight.
        outbound = int(menu.origin_id != trip.origin_id)
        legs = [route.legs[min(outbound, len(route.legs) - 1)] for route in bids.values()]
        amounts = [route.bid for route in bids.values()]
        departures = sorted(TimedLeg.from_json(leg).begins_at for leg in legs)
        attempts.append(Attempt(menu, departures, max(amounts), min(amounts), granted))
    return attempts
