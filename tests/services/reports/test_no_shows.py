from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Change, Event, Flight, LedgerEntry, Trip
from auctions.selectors.fleet.whereabouts import position
from auctions.selectors.trips.board import board
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.flights.diverting import divert_flight
from auctions.services.flights.priority import place_priority_flight
from auctions.services.market.configuration import update_market
from auctions.services.money.fees import post_fee
from auctions.services.reports.no_shows import find_no_shows, report_no_show
from auctions.services.rounds.scheduler import keep_time
from auctions.services.trips.editing import add_trips


@pytest.fixture
def strict(day):
    """Silence for 15 minutes is a no-show, which costs 40. A trip flies to Quay at 12:20."""
    post_fee(None, {"kind": "no-show", "amount": 40}, now=day.now)
    day.terms(no_show_minutes=15)
    when = {"departs_at": day.time(20), "latest_at": day.time(20)}
    add_trips(
        day.owner, [{"origin": day.pier, "destination": day.quay, "bid": Decimal(90), **when}], now=day.now
    )
    day.clear()
    return day


def found_at(day, minute):
    day.until(minute)
    find_no_shows(day.now)
    return Flight.objects.no_shows().count()


def test_silence_is_no_no_show_until_the_rule_is_set_and_then_only_for_later_rounds(queue):
    update_market(None, {"no_show_minutes": 15}, now=queue.now)
    assert [found_at(queue, minute) for minute in (35, 50)] == [0, 0]


def test_a_silent_flight_is_found_and_billed_once(strict):
    assert found_at(strict, 34.9) == 0
    strict.until(35)
    keep_time(strict.now)
    assert found_at(strict, 36) == 1
    flight = Flight.objects.get()
    assert (flight.progress(strict.now), position(flight.aircraft).vertiport) == ("no-show", strict.pier)
    assert [(entry.kind, entry.amount) for entry in LedgerEntry.objects.fees()] == [("no-show", 40)]
    assert Event.objects.filter(feed=strict.alto.pk, type="flight.no_show").count() == 1
    assert (Trip.objects.get().status, "No take-off was reported" in Trip.objects.get().cause) == (
        "missed",
        True,
    )


def test_a_delay_puts_it_off(strict):
    strict.delay("A1", 20)
    assert [found_at(strict, minute) for minute in (35, 54, 55)] == [0, 0, 1]


def test_nobody_is_a_no_show_for_the_markets_own_downtime(strict):
    assert found_at(strict, 120) == 0
    trip = board(strict.owner, strict.now).get()
    assert (trip.state, trip.progress) == ("flown", "not-reported")


def test_a_priority_flight_needs_no_report(strict):
    strict.report("A1", off=20)
    place_priority_flight(None, "B1", [strict.leg("ROOF", 2, 3)], "Medical", now=strict.now)
    assert found_at(strict, 40) == 0


def test_a_late_report_brings_the_flight_and_its_trip_back(strict):
    found_at(strict, 35)
    strict.report("A1", off=21, on=29)
    flight = Flight.objects.get()
    assert (flight.progress(strict.now), position(flight.aircraft).vertiport) == ("flown", strict.quay)
    assert board(strict.owner, strict.now).get().progress == "flown"


def test_a_no_show_is_not_refunded_and_takes_what_followed_with_it(shuttle):
    shuttle.until(40)
    shuttle.no_show("A1")
    assert [f.progress(shuttle.now) for f in Flight.objects.all()] == ["no-show", "cancelled", "waiting"]
    assert shuttle.flight("A1", 1).own_doing


def test_a_whole_route_comes_back_if_the_aircraft_went_on_from_its_end(shuttle):
    shuttle.until(40)
    shuttle.no_show("A1")
    shuttle.report("A1", off=55, number=2)
    shuttle.report("A1", off=20, on=30)
    assert [f.progress(shuttle.now) for f in Flight.objects.all()] == ["flown", "not-reported", "airborne"]


def test_it_keeps_its_charge(queue):
    with pytest.raises(ConflictError, match="Give it back instead"):
        queue.no_show("A1")
    queue.until(21)
    with pytest.raises(PermissionDenied):
        report_no_show(queue.rival, queue.flight("A1").pk, now=queue.now)
    queue.no_show("A1")
    assert (queue.cancelled(), queue.owes(queue.alto)) == (["A1"], 70)


def test_it_cannot_deny_a_flight_that_a_later_one_proves(shuttle):
    shuttle.report("A1", off=35, number=1)
    with pytest.raises(ConflictError, match="is known to have left"):
        shuttle.no_show("A1")


def test_a_false_take_off_dodges_the_fee_only_until_it_is_corrected(strict):
    strict.report("A1", off=20, on=30)
    assert found_at(strict, 35) == 0
    with pytest.raises(ConflictError, match="Only the administrator"):
        strict.no_show("A1")
    with pytest.raises(RefusedError, match="one line"):
        report_no_show(strict.administrator, strict.flight("A1").pk, now=strict.now)
    report_no_show(strict.administrator, strict.flight("A1").pk, now=strict.now, reason="Seen at Pier")
    assert (strict.owes(strict.alto), strict.flight("A1").departed_at) == (40, None)
    assert set(Change.objects.get(action="flight corrected").before) == {"departed_at", "landed_at"}


@pytest.mark.parametrize("wrong", [{"no_show_minutes": 10}, {"max_delay_minutes": 9}])
def test_no_term_takes_a_flight_that_is_on_time(day, wrong):
    with pytest.raises(RefusedError, match="on time"):
        update_market(None, wrong, now=day.now)


@pytest.fixture
def out_and_back(day):
    """A1 flies to Roof at 12:15 and back at 12:30, B1 to Quay at 12:15. Silence may last 20 minutes."""
    day.terms(no_show_minutes=20)
    day.file(day.owner, "A1", day.route(50, day.leg("ROOF", 0, 2), day.leg("PIER", 3, 6)))
    day.bid(day.rival, "B1", 10, "QUAY", 0, 2)
    day.clear()
    return day


def test_the_next_flight_of_an_overdue_aircraft_is_no_no_show(out_and_back):
    out_and_back.report("A1", off=15)
    out_and_back.cut(out_and_back.roof, 1, 12, arrivals=0)
    assert found_at(out_and_back, 51) == 0


def test_nor_is_one_before_a_diverted_flight_and_the_others_are_still_found(out_and_back):
    day = out_and_back
    day.until(31)
    divert_flight(None, day.flight("A1", 1).pk, "QUAY", day.time(45), now=day.now)
    assert (found_at(day, 35), day.cancelled()) == (1, ["B1"])
