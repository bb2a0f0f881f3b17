"""Trips whose flights or departures change after they have bid."""

from datetime import date

import pytest

from auctions.models import Trip
from auctions.services.flights import interventions
from auctions.services.flights.disruptions import Decision
from auctions.services.trips.timetables import end_timetable, save_timetable


def test_a_trip_can_fetch_a_second_aircraft_when_the_first_is_grounded_on_its_way(world):
    trip = world.trip(world.owner, origin="QUAY", destination="ROOF", departs=5, latest=14, may_fetch=True)
    world.next_round()
    empty = trip.flights.get(part="empty")
    while world.now < empty.begins_at:
        world.next_round()
    interventions.ground_aircraft(
        None, empty.aircraft.registration, "Rotor", now=world.now, decision=Decision.parse("efficiency")
    )
    assert world.next_round().status == "cleared"
    assert [flight.part for flight in trip.flights.standing()] == ["empty", "empty", "outbound"]
    assert world.row(trip).state == "granted"


@pytest.mark.parametrize("outcome", ["granted", "wins", "loses"])
@pytest.mark.parametrize("undone", [{"exceptions": ["2027-06-01"]}, None], ids=["a day off", "ended"])
def test_a_departure_that_is_dropped_and_brought_back_is_one_trip(world, undone, outcome):
    terms = {"reference": "AL1", "ends_on": date(2027, 6, 1)}
    timetable = world.timetable(world.owner, "09:30", window_minutes=0, **terms)
    if outcome == "loses":
        world.bid(world.rival, "B1", 9000, "QUAY", 3, 5)
    world.clear() if outcome == "granted" else world.close()
    if undone:
        save_timetable(world.owner, timetable.pk, undone, now=world.now)
        save_timetable(world.owner, timetable.pk, {"exceptions": []}, now=world.now)
    else:
        end_timetable(world.owner, timetable.pk, now=world.now)
        timetable = world.timetable(world.owner, "09:30", **terms)
    world.clear()
    trip = Trip.objects.get()
    assert (trip.timetable, trip.status) == (timetable, "bidding" if outcome == "loses" else "granted")
