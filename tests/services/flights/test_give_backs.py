from datetime import timedelta
from decimal import Decimal

import pytest

from auctions.mechanism.case.policy import Policy
from auctions.models import Disruption, Flight, Market, Notice, Reservation
from auctions.services.errors import ConflictError
from auctions.services.flights import disruptions, give_backs, interventions
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.diverting import divert_flight
from auctions.services.rounds import scheduler

EFFICIENCY = Decision.parse("efficiency")


@pytest.fixture
def handover(noon):
    """B1 is to land on Quay's last stand as A3 leaves it, and pays the 30 that A1 bid for it."""
    noon.add_aircraft(noon.alto, "QUAY", "A3", "A4")
    noon.bid(noon.owner, "A3", 10, "PIER", 3, 4)
    noon.bid(noon.rival, "B1", 80, "QUAY", 1, 3)
    noon.bid(noon.owner, "A1", 30, "QUAY", 1, 3)
    noon.clear()
    return noon


def test_a_give_back_is_settled_at_once_and_pays_for_the_stand_that_it_keeps(handover):
    world = handover
    world.give_back(world.owner, "A3")
    assert (world.cancelled(), world.owes(world.alto), world.owes(world.breeze)) == (["A3", "B1"], 80, 0)
    assert Notice.objects.filter(operator=world.breeze, kind="cancellation").exists()
    world.open()
    assert world.file(world.owner, "A3", stay_value=Decimal(5)).origin == world.quay
    world.bid(world.rival, "B2", 500, "QUAY", 6, 7)
    assert not world.clear().reservations.filter(aircraft__registration="B2").exists()


def test_the_owner_of_a_flight_in_the_air_hears_at_once(handover):
    handover.at = handover.round.grid.time(2)
    handover.give_back(handover.owner, "A3")
    assert "B1 cannot fly as planned" in Notice.objects.get(operator=handover.breeze, kind="aircraft").text


@pytest.mark.parametrize("policy", Policy)
def test_a_huge_bid_and_a_give_back_cannot_take_a_stand_that_a_rival_won_earlier(noon, policy):
    Market.objects.update(policy=policy)
    noon.add_aircraft(noon.alto, "QUAY", "A3")
    noon.bid(noon.rival, "B1", 80, "QUAY", 4, 5)
    noon.clear()
    noon.open()
    noon.bid(noon.owner, "A3", 0, "PIER", 1, 2)
    noon.bid(noon.owner, "A1", 10_000_000, "QUAY", 2, 3)
    noon.clear()
    noon.give_back(noon.owner, "A3")
    assert noon.cancelled() == ["A1", "A3"]


def test_what_a_give_back_strands_stays_its_operators_doing_when_it_is_diverted(noon):
    noon.add_aircraft(noon.alto, "QUAY", "A3", "A4")
    noon.bid(noon.owner, "A3", 0, "PIER", 3, 4)
    noon.file(noon.owner, "A1", noon.route(500, noon.leg("QUAY", 1, 3)))
    first = noon.clear()
    noon.open()
    noon.bid(noon.owner, "A1", 90, "ROOF", 6, 7)
    noon.bid(noon.rival, "B1", 60, "ROOF", 6, 7)
    noon.bid(noon.rival, "B2", 60, "ROOF", 6, 7)
    second = noon.clear()
    noon.at = first.grid.time(2)
    give_backs.give_back(noon.owner, noon.grant("A3").pk, now=noon.now)
    stranded = Flight.objects.airborne(noon.now).get()
    divert_flight(None, stranded.pk, "PIER", first.grid.time(4), now=noon.now, decision=EFFICIENCY)
    assert noon.cancelled() == ["A1", "A3"]
    assert [entry.amount for entry in second.ledger.filter(operator=noon.alto)] == [60]


def test_a_policy_that_runs_out_of_time_gives_way_to_one_that_cannot(handover, monkeypatch):
    monkeypatch.setattr(disruptions, "REPAIR_SECONDS", 1e-9)
    handover.give_back(handover.owner, "A3")
    assert (handover.cancelled(), Disruption.objects.get().policy) == (["A3", "B1"], "congestion")


@pytest.fixture
def left_waiting(noon):
    """As the first release left it: A3 and A4 wait to be given back. B1 and B2 count on their stands."""
    noon.add_aircraft(noon.alto, "ROOF", "A3", "A4")
    for name in ("A3", "A4"):
        noon.bid(noon.owner, name, 5, "PIER", 8, 9)
    noon.bid(noon.rival, "B1", 100, "ROOF", 2, 9)
    noon.bid(noon.rival, "B2", 100, "ROOF", 6, 9)
    noon.clear()
    Reservation.objects.filter(aircraft__operator=noon.alto).update(give_back_asked_at=noon.now)
    return noon


def test_give_backs_left_waiting_are_judged_together_at_the_schedulers_first_turn(left_waiting):
    world = left_waiting
    scheduler.keep_time(world.now)
    assert (world.cancelled(), world.owes(world.alto)) == (["A3", "A4", "B1", "B2"], 200)
    assert (Disruption.objects.count(), Reservation.objects.exclude(give_back_asked_at=None).count()) == (
        1,
        0,
    )


def test_the_administrator_can_still_decide_one_that_was_left_waiting(left_waiting):
    world, waiting = left_waiting, left_waiting.grant("A3").pk
    give_backs.confirm_give_back(
        world.administrator, waiting, now=world.now, decision=Decision.parse("random")
    )
    assert (len(world.cancelled()), Disruption.objects.get().policy) == (4, "random")
    with pytest.raises(ConflictError, match="not waiting"):
        give_backs.confirm_give_back(world.administrator, waiting, now=world.now)


def test_one_left_waiting_is_own_doing_even_if_a_cut_comes_first(left_waiting):
    left_waiting.cut(left_waiting.roof, 8, 9, departures=0)
    assert left_waiting.owes(left_waiting.alto) == 200


def test_one_left_waiting_until_it_has_left_is_forgotten(left_waiting):
    scheduler.keep_time(left_waiting.now + timedelta(hours=2))
    assert (left_waiting.cancelled(), Reservation.objects.exclude(give_back_asked_at=None).count()) == ([], 0)


def test_the_rest_of_a_route_that_its_operator_stranded_is_its_doing_whoever_cancels_it(noon):
    noon.add_aircraft(noon.alto, "QUAY", "A3", "A4")
    noon.bid(noon.owner, "A3", 1, "PIER", 3, 4)
    noon.file(noon.owner, "A1", noon.route(500, noon.leg("QUAY", 1, 3), noon.leg("PIER", 6, 7)))
    noon.at = noon.clear().grid.time(2)
    noon.give_back(noon.owner, "A3")
    interventions.cancel_reservation(None, noon.grant("A1").pk, "No room", now=noon.now, decision=EFFICIENCY)
    assert list(Flight.objects.cancelled().values_list("own_doing", flat=True)) == [True, True]
