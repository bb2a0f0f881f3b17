from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Flight, Trip
from auctions.selectors.flights.cancellations import lost_flights
from auctions.services.bidding.rebooking import rebook
from auctions.services.errors import ConflictError
from tests.trips import add_trip


def again(world, aircraft="A1", user=None):
    return rebook(user or world.owner, world.grant(aircraft).pk, now=world.now)


def test_a_hop_becomes_a_trip_that_waits_out_the_closure_and_wins(foggy):
    foggy.bid(foggy.owner, "A1", 120)
    foggy.clear()
    with pytest.raises(ConflictError, match="Only a cancelled"):
        again(foggy)
    foggy.fog(foggy.quay, until=20)
    with pytest.raises(PermissionDenied):
        again(foggy, user=foggy.rival)
    trip = again(foggy)
    assert (trip.bid, trip.departs_at, trip.aircraft.registration) == (120, foggy.time(20), "A1")
    with pytest.raises(ConflictError, match="rebooked already"):
        again(foggy, user=foggy.teammate)
    assert (Trip.objects.count(), list(lost_flights(foggy.owner, foggy.now))) == (1, [])
    foggy.at = foggy.time(14)
    foggy.open()
    foggy.clear()
    flight = Flight.objects.standing().get()
    assert (flight.trip, flight.destination, flight.begins_at) == (trip, foggy.quay, foggy.time(20))


@pytest.mark.parametrize(("slot", "expected"), [(-1, ("PIER", 90, 15)), (1, ("ROOF", 45, None))])
def test_a_return_goes_with_its_way_out_or_alone_at_half_the_bid(foggy, slot, expected):
    foggy.file(foggy.owner, "A1", foggy.route(90, foggy.leg("ROOF", 0, 2), foggy.leg("PIER", 5, 7)))
    foggy.clear()
    foggy.at = foggy.time(slot)
    foggy.fog(foggy.pier)
    trip = again(foggy)
    assert (trip.origin.code, trip.bid, trip.return_after_minutes) == expected


def test_any_other_route_joins_the_open_menu_at_its_first_free_time(foggy):
    foggy.file(foggy.owner, "A1", foggy.route(75, foggy.leg("QUAY", 1, 3, ("NARROWS", 1, 2))))
    foggy.clear()
    foggy.fog(foggy.narrows, until=6)
    with pytest.raises(ConflictError, match="No round is taking bids"):
        again(foggy)
    foggy.open()
    foggy.bid(foggy.owner, "A1", 5, "ROOF", stay_value=Decimal(2))
    menu = again(foggy)
    assert ([route.bid for route in menu.timed_routes], menu.stay_value) == ([5, 75], 2)
    assert menu.timed_routes[1].legs[0].crossings[0].enters_at == foggy.time(6)


def test_a_route_with_no_free_time_can_be_rebooked_later(foggy):
    foggy.file(foggy.owner, "A1", foggy.route(75, foggy.leg("QUAY", 1, 3, ("NARROWS", 1, 2))))
    foggy.clear()
    foggy.fog(foggy.narrows, until=30)
    foggy.open()
    with pytest.raises(ConflictError, match="no free time"):
        again(foggy)
    assert lost_flights(foggy.owner, foggy.now).count() == 1


def test_a_trips_flight_bids_again_by_itself_and_is_not_booked_twice(foggy):
    trip = add_trip(foggy, foggy.owner, aircraft=foggy.alto.fleet.get(registration="A1"))
    foggy.clear()
    foggy.fog(foggy.quay, until=4)
    with pytest.raises(ConflictError, match="belongs to a trip"):
        again(foggy)
    assert [flight.trip for flight in lost_flights(foggy.owner, foggy.now)] == [trip]
    foggy.open()
    foggy.clear()
    assert (Flight.objects.standing().get().trip, list(lost_flights(foggy.owner, foggy.now))) == (trip, [])
