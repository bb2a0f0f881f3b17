"""What a clever operator might report to save a fee."""

from datetime import time

import pytest

from auctions.services.errors import ConflictError
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.diverting import divert_flight
from auctions.services.flights.interventions import ground_aircraft
from auctions.services.money.billing import bill_due
from auctions.services.network.closures import add_closure
from auctions.services.reports import no_shows
from tests.fee_audit import fee_faults
from tests.fees import billed, post


@pytest.fixture
def day(day):
    """A1 flies to Quay from 12:20 to 12:30, and back from 13:00."""
    post(day, "landing", 10)
    post(day, "landing", 30, daily_from=time(12), daily_until=time(12, 35))
    post(day, "give-back", 40, rival_amount=100)
    post(day, "no-show", 70)
    post(day, "parking", 1, vertiport=day.quay, free_minutes=5)
    day.terms(no_show_minutes=15)
    day.file(day.owner, "A1", day.route(50, day.leg("QUAY", 1, 3), day.leg("PIER", 9, 11)))
    day.bid(day.rival, "B1", 90, "QUAY", 6, 7)
    day.clear()
    return day


def paid_by(day, minute):
    day.until(minute)
    bill_due(day.now)
    assert list(fee_faults()) == []
    return [(kind, amount) for _, kind, amount in billed(operator=day.alto, reversal=None, reverses=None)]


def test_a_late_landing_saves_neither_the_rush_hour_nor_parking(day):
    day.report("A1", off=20, on=40)
    assert paid_by(day, 80) == [("landing", 30), ("parking", 25), ("landing", 10)]


def test_a_late_flight_pays_for_the_rival_that_gives_way(day):
    day.report("A1", off=40)
    assert day.cancelled() == ["B1"]
    assert ("give-back", 100) in paid_by(day, 41)


def test_a_delay_and_then_a_give_back_costs_as_much_as_a_no_show(day):
    day.delay("A1", 5)
    day.until(22)
    day.give_back(day.owner, "A1")
    assert paid_by(day, 80) == [("no-show", 70), ("give-back", 40)]


def test_a_delayed_flight_that_fog_then_cancels_pays_no_fee(day):
    day.delay("A1", 5)
    day.until(22)
    fog = {"reason": "Fog", "ends_at": day.round.grid.time(5)}
    add_closure(day.administrator, [day.quay], fog, now=day.now, decision=Decision.parse("congestion"))
    assert (day.cancelled(), paid_by(day, 80)) == (["A1", "A1"], [])


def test_grounding_or_an_endless_delay_is_a_give_back(day):
    day.delay("A1", 120)
    ground_aircraft(day.rival, "B1", "Rotor", now=day.now, decision=Decision.parse("congestion"))
    assert billed() == [("A1", "give-back", 40), ("A1", "give-back", 40), ("B1", "give-back", 40)]


def test_a_no_show_that_flew_after_all_pays_as_a_flight(day):
    assert paid_by(day, 31) == [("landing", 30)]
    day.until(36)
    no_shows.find_no_shows(day.now)
    assert paid_by(day, 37) == [("no-show", 70), ("give-back", 40)]
    day.report("A1", off=20)
    day.report("A1", off=60, number=1)
    assert paid_by(day, 80) == [("landing", 30), ("parking", 25), ("landing", 10)]


def test_reporting_a_flight_that_a_closure_has_stranded_does_not_make_that_its_own_doing(day):
    day.until(27)
    day.cut(day.quay, 0, 6, arrivals=0)
    day.report("A1", off=26)
    divert_flight(day.owner, day.flight("A1").pk, "ROOF", day.time(40), now=day.now)
    assert (day.cancelled(), paid_by(day, 28)) == (["A1"], [])


def test_only_the_administrator_changes_whether_yesterdays_flights_left(day):
    day.give_back(day.rival, "B1")
    day.until(24 * 60)
    for word in (lambda: day.no_show("A1"), lambda: day.report("B1", off=45)):
        with pytest.raises(ConflictError, match="After 12 hours"):
            word()
    no_shows.report_no_show(day.administrator, day.flight("A1").pk, now=day.now, reason="Seen at Pier")
    assert day.cancelled() == ["A1", "A1", "B1"]


def test_a_rival_that_is_late_itself_still_counts_as_giving_way_and_pays_no_fee(day):
    day.delay("B1", 15)
    day.report("A1", off=55)
    assert "B1" in day.cancelled()
    assert ("give-back", 100) in paid_by(day, 56)
    assert billed(operator=day.breeze) == []
