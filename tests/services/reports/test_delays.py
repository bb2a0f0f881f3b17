"""Delays, and what an operator might hope to gain by one."""

import pytest

from auctions.models import Disruption, LedgerEntry
from auctions.services.errors import RefusedError
from auctions.services.money.fees import post_fee
from tests import audit


def test_a_delay_takes_the_first_slots_that_no_rival_holds(queue):
    queue.delay("A1", 15)  # B1 lands in the slot that this asks for
    assert (queue.slots("A1"), queue.cancelled()) == ((40, 50), [])
    assert queue.flight("A1").progress(queue.time(30)) == "delayed"
    assert not list(audit.capacity_faults(queue.now))
    queue.delay("A1", 0)
    assert (queue.slots("A1"), queue.flight("A1").progress(queue.now)) == ((20, 30), "waiting")


def test_taking_a_delay_back_does_not_shorten_the_turnaround(shuttle):
    shuttle.delay("A1", 15)
    shuttle.delay("A1", 0, number=1)
    assert (shuttle.slots("A1"), shuttle.slots("A1", 1)) == ((35, 45), (50, 60))


def test_a_flight_that_was_taken_to_have_left_can_still_be_delayed(queue):
    queue.until(33)
    with pytest.raises(RefusedError, match="at least 14 min late"):
        queue.delay("A1", 10)
    queue.delay("A1", 20)
    assert (queue.slots("A1"), queue.flight("A1").state(queue.now)) == ((40, 50), "waiting")


@pytest.mark.parametrize("minute", [0, 25])
def test_a_huge_delay_buys_no_later_slot_and_no_refund(queue, minute):
    queue.until(minute)
    queue.delay("A1", 120)
    flight = queue.flight("A1")
    assert (flight.delay_minutes, flight.own_doing, queue.owes(queue.alto)) == (120, True, 70)
    assert (flight.cancel_reason, queue.cancelled()) == (
        "It is delayed by 120 min, and may keep slots for 30.",
        ["A1"],
    )


def test_small_delays_do_not_add_up_to_more_than_the_longest(queue):
    for minutes in (10, 20, 30, 40):
        queue.delay("A1", minutes)
    assert (queue.slots("A1"), queue.cancelled()) == ((50, 60), ["A1"])


def test_a_delay_into_a_closure_is_not_refunded(queue):
    queue.give_back(queue.rival, "B1")
    queue.cut(queue.quay, 5, 12, arrivals=0)
    queue.delay("A1", 15)
    assert (queue.flight("A1").own_doing, queue.owes(queue.alto)) == (True, 70)


@pytest.mark.parametrize(("minute", "owes"), [(10, 0), (22, 70)])
def test_waiting_for_a_closure_is_refunded_only_if_the_flight_was_not_yet_due(queue, minute, owes):
    queue.delay("A1", 20)
    queue.until(minute)
    queue.cut(queue.quay, 7, 8, arrivals=0)
    assert (queue.cancelled(), queue.owes(queue.alto)) == (["A1"], owes)


def test_a_delay_does_not_take_a_slot_from_whoever_wins_it_meanwhile(queue):
    queue.give_back(queue.rival, "B1")
    queue.open()
    queue.bid(queue.rival, "B2", 5, "QUAY", 5, 7)
    queue.close()
    queue.delay("A1", 20)
    queue.clear()
    assert (queue.cancelled(), queue.owes(queue.alto)) == (["A1", "B1"], 70)


def test_a_delay_that_voids_what_the_aircraft_wins_meanwhile_is_its_own_doing(queue):
    queue.open()
    queue.bid(queue.owner, "A1", 500, "ROOF", 4, 6)
    queue.close()
    queue.delay("A1", 20)
    queue.clear()
    assert (queue.flight("A1").cancelled_at, queue.flight("A1", 1).own_doing) == (None, True)


def test_estimates_in_the_air_cannot_clear_a_vertiport_of_rivals(day):
    day.cut(day.quay, 0, 24, stands=5)
    day.bid(day.owner, "A1", 10, "QUAY", 0, 2)
    day.bid(day.rival, "B1", 10, "QUAY", 4, 5)
    day.bid(day.rival, "B2", 10, "QUAY", 7, 8)
    day.clear()
    day.report("A1", off=15)
    day.delay("A1", 15)
    assert (day.slots("A1"), day.cancelled()) == ((15, 40), ["B1"])
    day.delay("A1", 30)
    assert (day.slots("A1"), day.cancelled(), day.flight("A1").delay_minutes) == ((15, 40), ["B1"], 30)


def test_holding_a_stand_against_a_rival_costs_what_a_give_back_would(day):
    post_fee(None, {"kind": "give-back", "amount": 20, "rival_amount": 50}, now=day.now)
    day.terms()
    day.add_aircraft(day.alto, "QUAY", "A3", "A4")
    day.bid(day.owner, "A3", 10, "PIER", 3, 4)
    day.bid(day.rival, "B1", 80, "QUAY", 1, 3)
    day.clear()
    day.delay("A3", 5)
    assert day.cancelled() == []
    day.delay("A3", 20)
    assert (day.cancelled(), Disruption.objects.get().displaced) == (["B1"], 1)
    assert [(e.operator, e.amount) for e in LedgerEntry.objects.fees()] == [(day.alto, 50)]
