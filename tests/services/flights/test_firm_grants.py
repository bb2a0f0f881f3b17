"""Stands past the horizon, turnarounds, and changes that must cancel nothing."""

import pytest

from auctions.models import Flight, Notice, Vertiport
from auctions.selectors.market.attention import stranded_flights
from auctions.selectors.market.terms import get_market
from auctions.services.errors import RefusedError
from auctions.services.fleet import registry
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.diverting import divert_flight
from auctions.services.network import editing
from auctions.services.rounds import scheduler

EFFICIENCY = Decision.parse("efficiency")


def rename(world):
    """It raises if it would break any flight."""
    editing.save_place(None, Vertiport, "PIER", {"name": f"Pier at {world.now:%H%M}"}, now=world.now)


@pytest.mark.parametrize(("begins", "granted"), [(12, 0), (23, 0), (24, 1)])
def test_a_last_stand_is_checked_for_one_more_horizon(noon, begins, granted):
    noon.cut(noon.quay, begins, begins + 1, stands=0)
    noon.bid(noon.owner, "A1", 100, "QUAY", 9, 10)
    noon.file(noon.rival, "B1", noon.route(5, noon.leg("QUAY", 1, 2), noon.leg("PIER", 10, 11)))
    assert noon.clear().flights == granted + 1


def test_a_cut_that_a_grant_was_never_checked_against_cancels_it_on_no_later_occasion(noon):
    noon.cut(noon.quay, 24, 30, stands=0)
    noon.bid(noon.owner, "A1", 100, "QUAY", 10, 11)
    first = noon.clear()
    noon.wait(minutes=45)
    noon.open()
    noon.file(noon.rival, "B1", noon.route(5, noon.leg("QUAY", 3, 4), noon.leg("PIER", 5, 6)))
    assert noon.clear().flights == 1
    rename(noon)
    noon.round = first
    noon.cut(noon.quay, 20, 40, stands=1)
    assert noon.cancelled() == []


def test_a_return_to_an_overfull_home_is_firm_until_it_has_landed(noon):
    noon.cut(noon.pier, 0, 60, stands=2)
    noon.file(noon.owner, "A1", noon.route(50, noon.leg("QUAY", 1, 2), noon.leg("PIER", 4, 6)))
    round = noon.clear()
    assert round.flights == 1
    for slot in (0, 1, 3, 5):
        noon.at = round.grid.time(slot)
        rename(noon)
        assert (noon.cancelled(), stranded_flights(get_market(), noon.now)) == ([], [])


def test_a_cut_during_clearing_counts_with_no_next_round_open(noon):
    noon.bid(noon.owner, "A1", 100, "QUAY", 1, 2)
    noon.close()
    noon.cut(noon.quay, 11, 12, stands=0)
    noon.clear()
    assert noon.cancelled() == ["A1"]


def test_owners_parked_in_the_way_of_a_cut_are_warned_once_before_it_begins(noon):
    noon.add_aircraft(noon.alto, "QUAY", "A3")
    noon.add_aircraft(noon.breeze, "QUAY", "B3")
    noon.bid(noon.rival, "B3", 5, "PIER")
    round = noon.clear()
    noon.cut(noon.quay, 48, 60, stands=0)
    warnings = Notice.objects.filter(kind="capacity")
    assert not warnings.exists()
    for slot in (24, 25, 47, 50):
        scheduler.keep_time(round.grid.time(slot))
        assert [(notice.operator, notice.text[:76]) for notice in warnings.all()] == [
            (noon.alto, "Stands at Quay are cut to 0 from 16:15 on 01 Jun 2027, and A3 will be parked")
        ]


def test_a_near_cut_warns_as_it_is_announced(noon):
    noon.cut(noon.pier, 2, 4, stands=3)
    assert Notice.objects.filter(kind="capacity").count() == 4


@pytest.mark.parametrize(("lands", "cancelled"), [(2, []), (3, ["A1"])])
def test_a_late_arrival_keeps_its_turnaround(noon, lands, cancelled):
    registry.set_turnaround(noon.owner, "A1", 20, now=noon.now)
    noon.file(noon.owner, "A1", noon.route(50, noon.leg("QUAY", 1, 2), noon.leg("PIER", 6, 7)))
    grid = noon.clear().grid
    noon.at = grid.time(1)
    divert_flight(
        None, Flight.objects.first().pk, "QUAY", grid.time(lands), now=noon.now, decision=EFFICIENCY
    )
    assert noon.cancelled() == cancelled


def test_an_arrival_that_turns_late_while_a_round_clears_keeps_its_turnaround(noon):
    noon.bid(noon.owner, "A1", 50, "QUAY", 0, 4)
    noon.at = noon.clear().grid.time(0)
    grid = noon.open().grid
    noon.bid(noon.owner, "A1", 50, "PIER", 3, 4)
    noon.close()
    divert_flight(None, Flight.objects.get().pk, "QUAY", grid.time(3), now=noon.now)
    noon.clear()
    assert noon.cancelled() == ["A1"]


def test_a_longer_turnaround_cancels_no_grant(noon):
    noon.file(noon.owner, "A1", noon.route(50, noon.leg("QUAY", 1, 2), noon.leg("PIER", 3, 4)))
    noon.close()
    registry.set_turnaround(noon.owner, "A1", 60, now=noon.now)
    rename(noon)
    noon.clear()
    assert noon.cancelled() == []


@pytest.mark.parametrize(("when_filed", "since"), [(5, 60), (15, 5)])
def test_a_late_arrival_needs_the_shorter_of_its_turnarounds(noon, when_filed, since):
    registry.set_turnaround(noon.owner, "A1", when_filed, now=noon.now)
    noon.file(noon.owner, "A1", noon.route(50, noon.leg("QUAY", 1, 2), noon.leg("PIER", 5, 6)))
    grid = noon.clear().grid
    noon.at = grid.time(1)
    registry.set_turnaround(noon.owner, "A1", since, now=noon.now)
    divert_flight(None, Flight.objects.first().pk, "QUAY", grid.time(4), now=noon.now, decision=EFFICIENCY)
    assert noon.cancelled() == []


def test_a_turnaround_that_grows_while_a_round_clears_buys_no_refund_after_a_late_arrival(noon):
    noon.bid(noon.owner, "A1", 50, "QUAY", 0, 4)
    noon.at = noon.clear().grid.time(0)
    grid = noon.open().grid
    noon.bid(noon.owner, "A1", 50, "PIER", 5, 6)
    noon.close()
    divert_flight(None, Flight.objects.get().pk, "QUAY", grid.time(3), now=noon.now)
    registry.set_turnaround(noon.owner, "A1", 60, now=noon.now)
    assert (noon.clear().flights, noon.cancelled()) == (1, [])


def test_a_new_aircraft_needs_a_stand_in_the_slot_that_has_begun(noon):
    noon.add_aircraft(noon.alto, "QUAY", "A3", "A4")
    noon.bid(noon.owner, "A3", 5, "PIER")
    grid = noon.clear().grid
    noon.at = grid.time(0)
    with pytest.raises(RefusedError, match="Quay has no free stand at 12:15"):
        noon.add_aircraft(noon.breeze, "QUAY", "B3")
    noon.at = grid.time(1)
    noon.add_aircraft(noon.breeze, "QUAY", "B3")


def test_a_new_aircraft_takes_no_stand_that_a_flight_was_promised_past_the_horizon(noon):
    noon.cut(noon.quay, 20, 22, stands=1)
    noon.bid(noon.owner, "A1", 5)
    noon.clear()
    with pytest.raises(RefusedError, match="Quay has no free stand at 13:55"):
        noon.add_aircraft(noon.breeze, "QUAY", "B3")
