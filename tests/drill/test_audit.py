"""The drill's checks pass a sound market, and each fails on the damage that it is there to find."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.db.models import F

from auctions.models import CapacityRule, Flight, Menu, Notice, Round, Trip, Vertiport
from auctions.models.triggers import unguarded
from auctions.services import journal
from auctions.services.flights.disruptions import Decision
from auctions.services.network import editing
from auctions.services.rounds import clearing, lifecycle
from tests.drill import audit, market
from tests.drill.clients import Booking, Disturbance, Filing
from tests.fee_audit import fee_faults
from tests.fees import pass_time
from tests.trips import add_trip

pytestmark = pytest.mark.long


def told(menu, status=201):
    bids = tuple(route.bid for route in menu.routes.all())
    return Filing(menu.round_id, menu.aircraft.registration, bids, status, menu.receipt, menu.version)


@pytest.fixture
def filings(world):
    """Of two cleared rounds and a failed one."""
    world.contest()
    world.open()
    world.bid(world.owner, "A2", 5, "ROOF")
    world.bid(world.owner, "A2", 6, "ROOF")
    world.clear()
    world.open()
    lifecycle.fail_round(world.close(), clearing.TOO_LATE, now=world.now)
    return [told(menu) for menu in Menu.objects.order_by("pk")]


def failed(filings, disturbances=()):
    return " / ".join(claim for claim, faults in audit.audit(filings, disturbances).items() if faults)


def sql(statement):
    def run(world):
        with unguarded(), connection.cursor() as cursor:
            cursor.execute(statement)

    return run


def cleared():
    return Round.objects.filter(status="cleared").order_by("pk")


def test_a_sound_market_passes(filings):
    assert failed(filings) == ""


DAMAGE = {
    "an altered bid": (sql("UPDATE auctions_route SET bid = 71 WHERE bid = 70"), "acknowledged"),
    "a stuck round": (
        lambda w: Round.objects.filter(status="failed").update(status="clearing"),
        "cleared once",
    ),
    "a second clearing": (
        lambda w: journal.log(None, "round cleared", cleared()[0], now=w.now),
        "cleared once",
    ),
    "a second closing": (
        lambda w: journal.log(None, "round closed", cleared()[0], now=w.now),
        "cleared once",
    ),
    "a silent failure": (lambda w: Notice.objects.filter(operator=None).delete(), "visibly failed"),
    "a crash": (lambda w: Round.objects.filter(status="failed").update(failure="A bug."), "visibly failed"),
    "a wrong charge": (sql("UPDATE auctions_ledgerentry SET amount = 70.01 WHERE amount = 70"), "ledger"),
    "a lost charge": (sql("DELETE FROM auctions_ledgerentry"), "ledger"),
    "a lost flight": (lambda w: Flight.objects.first().delete(), "reservations"),
    "too many landings": (lambda w: Vertiport.objects.update(arrivals=0), "capacity"),
    "too many parked": (lambda w: Vertiport.objects.filter(code="QUAY").update(stands=0), "capacity"),
    "a jump": (lambda w: Flight.objects.update(origin=F("destination")), "two places"),
    "a wrong digest": (lambda w: cleared().filter(pk=cleared()[1].pk).update(digest="0" * 64), "verifies"),
    "a changed salt": (lambda w: Menu.objects.update(salt="0" * 32), "verifies"),
    "a gap in the chain": (lambda w: cleared().filter(previous_digest="").update(status="failed"), "chains"),
}


@pytest.mark.parametrize(("damage", "claim"), DAMAGE.values(), ids=DAMAGE)
def test_damage_is_found(world, filings, damage, claim):
    damage(world)
    assert claim in failed(filings)


@pytest.mark.parametrize("kind", ["landing", "parking", "early-booking", "give-back"])
def test_a_fee_that_is_lost_is_found(world, kind):
    market.post_fees()
    world.open()
    world.bid(world.rival, "B2", 5, "ROOF")
    world.contest()
    world.give_back(world.rival, "B2")
    pass_time(world, hours=2)
    assert list(fee_faults()) == []
    sql(f"DELETE FROM auctions_ledgerentry WHERE kind = '{kind}'")(world)
    assert kind in "".join(fee_faults())


@pytest.fixture
def closure(world, filings):
    """It cancels the flight for which Alto was charged 70, and so refunds it."""
    flight = Flight.objects.get(aircraft__registration="A1")
    rule = {"vertiport": world.quay, "arrivals": 0, "departures": 0, "reason": "Drill 0"}
    rule |= {"starts_at": flight.arrives_at, "ends_at": flight.arrives_at + timedelta(minutes=5)}
    editing.add_rule(None, rule, now=world.now, decision=Decision.parse("efficiency"))
    return Disturbance("closure", flight.reservation_id, "Drill 0", 201)


UNDONE = "UPDATE auctions_flight SET cancelled_at = NULL"
AFTER_A_CLOSURE = {
    "a lost rule": (lambda w: CapacityRule.objects.all().delete(), "whole"),
    "a flight that still stands": (sql(UNDONE), "whole"),
    "a landing at a closed vertiport": (sql(UNDONE), "capacity"),
    "a refund for nothing": (sql(UNDONE), "lost flight"),
    "a silent cancellation": (lambda w: Notice.objects.filter(kind="cancellation").delete(), "told once"),
    "a refund left pending": (sql("UPDATE auctions_repricing SET settled_at = NULL"), "priced again"),
    "too large a refund": (sql("UPDATE auctions_ledgerentry SET amount = -71 WHERE amount < 0"), "bounds"),
}


@pytest.mark.parametrize(("damage", "claim"), AFTER_A_CLOSURE.values(), ids=AFTER_A_CLOSURE)
def test_damage_to_a_disruption_is_found(world, filings, closure, damage, claim):
    damage(world)
    assert claim in failed(filings, [closure])


def test_a_disruption_may_be_stored_unless_it_was_refused(filings, closure):
    assert failed(filings, [closure]) == failed(filings, [replace(closure, status=None)]) == ""
    assert "whole" in failed(filings, [replace(closure, status=409)])


def test_a_bid_that_was_acknowledged_but_not_stored_is_found(filings):
    assert "acknowledged" in failed([*filings, replace(filings[0], receipt="f" * 64)])


def test_a_bid_that_was_refused_or_never_sent_is_found(filings):
    assert "refused" in failed([replace(filings[0], status=409), *filings[1:]])
    assert "refused" in failed(filings[1:])
    assert failed([replace(filings[0], status=None), *filings[1:]]) == ""


def test_a_bid_that_slips_in_after_the_snapshot_is_found(world, monkeypatch):
    world.open()
    world.close()
    monkeypatch.setattr(Round, "takes_bids", lambda round, now: True)
    late = told(world.bid(world.owner, "A1", 9))
    assert list(audit.lost_bids([late])) == [
        f"The snapshot of {world.round} does not hold the newest menu of A1"
    ]


def test_a_leak_is_found():
    filings = [Filing(1, "N1", (Decimal("123456.78"),), 201)]
    logs = {"web": "Failing row (7, 123456.78)", "clearing": "Bearer vpx_1", "redis": "654321.00 saved"}
    assert list(audit.leaks(logs, filings, ["vpx_1"])) == [
        "The log of web holds a bid",
        "The log of clearing holds a token or a password",
    ]


def test_a_trip_that_is_lost_doubled_or_granted_twice_is_found(world):
    world.open()
    trip = add_trip(world, world.owner, departs=2, reference="T0")
    world.clear()
    sent = Booking("T0", (trip.bid,), 201)

    def faults(*bookings):
        return [*audit.wrong_trips(bookings), *audit.trip_faults()]

    assert faults(sent, Booking("T1", (trip.bid,), None)) == []
    for told in (replace(sent, reference="T1"), replace(sent, status=409), replace(sent, withdrawn=True)):
        assert len(faults(told)) == 1
    Flight.objects.update(trip=None)  # and so out of the constraint's sight
    Trip.objects.update(status="waiting")
    world.open()
    world.clear()
    assert f"trip {trip.pk} is granted, and has 2 flights" in faults()
