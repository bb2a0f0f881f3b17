from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Flight
from auctions.services.flights.priority import place_priority_flight
from auctions.services.money.fees import post_fee

USE = ("use", "operators", "operator", "use", "flag")


def book(world, count):
    """So many flights of Alto's, there and back."""
    legs = [world.leg(["ROOF", "PIER"][n % 2], 2 * n, 2 * n + 1) for n in range(count)]
    world.file(world.owner, "A1", world.route(100, *legs))
    world.next_round()
    return list(Flight.objects.all())


@pytest.mark.parametrize(
    ("flown", "absent", "flag"), [(4, 1, None), (3, 1, "Under 80% for want of reports"), (3, 2, "Under 80%")]
)
def test_use_is_flagged_under_80_per_cent_and_silence_does_not_escape_it(world, flown, absent, flag):
    flights = book(world, 5)
    for flight in flights[:flown]:
        Flight.objects.filter(pk=flight.pk).update(landed_at=flight.arrives_at)
    for flight in flights[-absent:]:
        lost = {"no_show_at": flight.arrives_at, "cancelled_at": flight.arrives_at, "own_doing": True}
        Flight.objects.filter(pk=flight.pk).update(**lost)
    assert world.rows(*USE) == [("ALTO", flown / 5, flag)]
    assert world.rows("punctuality", "operators", "on_time", "untimed") == [(0, flown)]


def test_a_flight_counts_once_its_time_has_come_and_a_priority_flight_never(world):
    first, _ = book(world, 2)
    place_priority_flight(None, "B1", [world.leg("QUAY", 1, 3)], "Medical", now=world.now)
    granted = ("punctuality", "operators", "operator", "granted", "not_reported")
    assert world.rows(*granted, now=first.begins_at - timedelta(seconds=1)) == []
    assert world.rows(*granted, now=first.begins_at) == [("ALTO", 1, 1)]
    assert world.rows(*granted) == [("ALTO", 2, 2)]


def test_the_give_back_fee_says_what_late_is(world):
    book(world, 2)
    world.at = world.grant("A1").flights.first().begins_at - timedelta(minutes=5)
    world.give_back(world.owner, "A1")
    late = ("use", "operators", "given_back", "given_back_late")
    assert world.rows(*late) == [(2, 2)]
    post_fee(None, {"kind": "give-back", "amount": 1, "late_minutes": 15, "late_amount": 1}, now=world.now)
    assert world.rows(*late) == [(2, 1)]


def test_only_idle_aircraft_at_a_full_vertiport_sit_on_a_scarce_stand(world):
    world.add_aircraft(world.alto, "QUAY", "A3")
    world.add_aircraft(world.breeze, "QUAY", "B3")
    world.bid(world.owner, "A3", 50, "PIER", 2, 4)
    world.bid(world.rival, "B3", 50, "PIER", 9, 11)  # a take-off far ahead does not hide it
    world.next_round()
    sitting = ("use", "stands", "operator", "vertiport", "minutes")
    assert world.rows(*sitting) == [("BREEZE", "QUAY", 5)]
    assert world.rows(*sitting, user=world.owner) == []


def test_an_operator_gets_its_own_rows_and_no_question_of_the_overseers(world):
    world.bid(world.rival, "B1", 70)
    book(world, 1)
    for key in ("use", "punctuality"):
        assert world.rows(key, "operators", "operator") == [("ALTO",), ("BREEZE",)]
        assert world.rows(key, "operators", "operator", user=world.rival) == [("BREEZE",)]
    for key in ("demand", "one-more", "size", "earnings"):
        with pytest.raises(PermissionDenied):
            world.ask(key, user=world.owner)
