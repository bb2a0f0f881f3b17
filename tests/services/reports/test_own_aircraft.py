"""What an operator does with its aircraft: grounding, releasing and swapping."""

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Aircraft, AircraftType, Event
from auctions.selectors.fleet.whereabouts import position
from auctions.services.errors import ConflictError
from auctions.services.fleet.swapping import swap_aircraft
from auctions.services.flights.interventions import ground_aircraft, release_aircraft
from auctions.services.money.costs import flight_cost
from auctions.services.reports.reporting import correct_flight


def swap(day, one="A1", other="A2"):
    return swap_aircraft(day.owner, one, other, now=day.now)


def test_grounding_ones_own_aircraft_buys_no_refund(queue):
    with pytest.raises(PermissionDenied):
        ground_aircraft(queue.rival, "A1", "Rival", now=queue.now)
    ground_aircraft(queue.owner, "A1", "Rotor", now=queue.now)
    assert (queue.cancelled(), queue.owes(queue.alto)) == (["A1"], 70)
    release_aircraft(queue.teammate, "A1", now=queue.now)
    told = Event.objects.filter(feed=queue.alto.pk, type__startswith="aircraft.")
    assert [event.type for event in told] == ["aircraft.grounded", "aircraft.released"]


def test_nor_does_grounding_it_while_its_menu_clears(day):
    day.bid(day.owner, "A1", 120)
    day.bid(day.rival, "B1", 70)
    day.close()
    ground_aircraft(day.owner, "A1", "Rotor", now=day.now)
    day.clear()
    assert (day.cancelled(), day.owes(day.alto)) == (["A1"], 70)


def test_it_cannot_release_what_the_administrator_grounded_or_took_over(day):
    ground_aircraft(day.owner, "A1", "Rotor", now=day.now)
    ground_aircraft(day.administrator, "A1", "Inspection", now=day.now)
    with pytest.raises(ConflictError, match="grounded already"):
        ground_aircraft(day.owner, "A1", "Mine again", now=day.now)
    with pytest.raises(PermissionDenied):
        release_aircraft(day.owner, "A1", now=day.now)


def test_a_swap_keeps_the_flight_and_its_price(queue):
    assert swap(queue) == 1
    ground_aircraft(queue.owner, "A1", "Rotor", now=queue.now)
    flight = queue.flight("A2")
    assert (queue.cancelled(), position(flight.aircraft).vertiport) == ([], queue.quay)
    assert flight_cost(queue.owner, flight.reservation).cost == 70
    queue.cut(queue.quay, 3, 4, arrivals=0)
    assert (queue.cancelled(), queue.owes(queue.alto)) == (["A2"], 0)


def test_each_is_repriced_as_the_route_that_it_took_over(day):
    day.bid(day.owner, "A1", 120, "QUAY", 1, 3)
    day.bid(day.rival, "B1", 100, "QUAY", 1, 3)
    day.bid(day.owner, "A2", 120, "QUAY", 4, 6)
    day.bid(day.rival, "B2", 20, "ROOF", 4, 6)
    day.cut(day.quay, 0, 24, stands=9)
    day.clear()
    assert (swap(day), day.owes(day.alto)) == (2, 100)
    day.cut(day.quay, 6, 7, arrivals=0)
    assert (day.cancelled(), day.owes(day.alto)) == (["A1"], 100)
    day.cut(day.quay, 3, 4, arrivals=0)
    assert day.owes(day.alto) == 0


def test_an_aircraft_may_take_a_flight_that_was_granted_before_its_own_last(day):
    day.add_aircraft(day.alto, "ROOF", "A3")
    day.bid(day.owner, "A1", 10, "QUAY", 8, 10)
    day.clear()
    day.open()
    day.bid(day.owner, "A3", 10, "PIER", 0, 2)
    day.clear()
    for minute, message in ((5, "A3 at Roof"), (20, "in the air")):
        day.until(minute)
        with pytest.raises(ConflictError, match=message):
            swap(day, "A1", "A3")
    day.until(26)
    swap(day, "A1", "A3")
    fleet = Aircraft.objects.filter(registration__in=["A1", "A3"])
    assert [position(aircraft).code for aircraft in fleet] == ["PIER", "QUAY"]


@pytest.mark.parametrize(
    ("limits", "message"),
    [({"range_km": 5}, "too far"), ({"cruise_speed": 20, "top_speed": 20}, "too fast")],
)
def test_no_swap_gives_an_aircraft_what_it_could_not_have_bid_for(queue, limits, message):
    sound = {"code": "X", "name": "X", "cruise_speed": 200, "top_speed": 300, "range_km": 100}
    Aircraft.objects.filter(registration="A2").update(type=AircraftType.objects.create(**sound | limits))
    with pytest.raises(ConflictError, match=message):
        swap(queue)


def test_no_swap_with_a_rival_a_grounded_aircraft_or_one_whose_menu_clears(queue):
    with pytest.raises(PermissionDenied):
        swap(queue, "A1", "B2")
    queue.open()
    queue.bid(queue.owner, "A2", 5, "ROOF")
    queue.close()
    with pytest.raises(ConflictError, match="being cleared"):
        swap(queue)
    queue.clear()
    ground_aircraft(queue.owner, "A2", "Rotor", now=queue.now)
    with pytest.raises(ConflictError, match="it is grounded"):
        swap(queue)


def test_a_swap_revises_the_open_menus(queue):
    queue.open()
    queue.bid(queue.owner, "A2", 5, "ROOF")
    swap(queue)
    assert not queue.clear().reservations.exists()


def test_what_is_still_to_fly_of_a_route_is_never_split_between_two_aircraft(day):
    day.add_aircraft(day.alto, "ROOF", "A3")
    day.file(day.owner, "A1", day.route(50, day.leg("ROOF", 1, 3), day.leg("PIER", 6, 8)))
    day.clear()
    day.until(31)
    with pytest.raises(ConflictError, match="Report its last flight first"):
        swap(day, "A1", "A3")
    day.report("A1", off=20)
    assert swap(day, "A1", "A3") == 1
    with pytest.raises(ConflictError, match="A3 has taken over"):
        correct_flight(None, day.flight("A1").pk, {"departed_at": None}, "Radar", now=day.now)


def test_no_flight_is_passed_to_an_overdue_aircraft_for_its_diversion_to_cancel(day):
    day.add_aircraft(day.alto, "QUAY", "A3")
    day.bid(day.owner, "A1", 10, "QUAY", 1, 3)
    day.bid(day.owner, "A3", 10, "ROOF", 9, 11)
    day.clear()
    day.until(22)
    day.cut(day.quay, 0, 6, arrivals=0)
    day.until(31)
    with pytest.raises(ConflictError, match="A1 has an alarm"):
        swap(day, "A1", "A3")
