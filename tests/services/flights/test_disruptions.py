from datetime import UTC, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Change, Disruption, Flight, LedgerEntry, Notice, Reservation, Vertiport
from auctions.planning.legs import TimedLeg
from auctions.selectors.fleet.whereabouts import position
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.fleet.registry import find_aircraft
from auctions.services.flights import disruptions, give_backs, interventions
from auctions.services.flights.disruptions import Decision, NeedsDecision
from auctions.services.flights.diverting import divert_flight
from auctions.services.flights.priority import place_priority_flight
from auctions.services.network import editing
from tests.world import World

EFFICIENCY = Decision.parse("efficiency")


@pytest.fixture
def world(db):
    world = World(at=datetime(2027, 6, 1, 19, tzinfo=UTC))
    world.open()
    return world


@pytest.fixture
def two_at_roof(world):
    """Alto wins both of Roof's stands, with bids of 100 and 50, and pays Breeze's 40 + 20."""
    for user, aircraft, bid in [
        ("owner", "A1", 100),
        ("owner", "A2", 50),
        ("rival", "B1", 40),
        ("rival", "B2", 20),
    ]:
        world.bid(getattr(world, user), aircraft, bid, "ROOF")
    return world.clear()


@pytest.fixture
def handover(world):
    """B1 is to land on Quay's last stand as A3 leaves it. Returns A3's reservation."""
    world.add_aircraft(world.alto, "QUAY", "A3", "A4")
    world.bid(world.owner, "A3", 10, "PIER", 3, 4)
    world.bid(world.rival, "B1", 80, "QUAY", 1, 3)
    world.bid(world.owner, "A1", 30, "QUAY", 1, 3)
    return world.clear().reservations.get(aircraft__registration="A3")


def cancelled():
    return sorted(Flight.objects.exclude(cancelled_at=None).values_list("aircraft__registration", flat=True))


def refunds():
    return list(LedgerEntry.objects.filter(kind="refund").order_by("pk").values_list("amount", flat=True))


def cut(world, decision=None, **fields):
    editing.save_place(world.administrator, Vertiport, "ROOF", fields, now=world.now, decision=decision)


def preview(change):
    with pytest.raises(NeedsDecision) as raised:
        change()
    return raised.value.preview


def test_a_cut_is_previewed_and_stores_nothing_until_it_is_confirmed(world, two_at_roof):
    entries = Change.objects.count()
    shown = preview(lambda: cut(world, arrivals=1))
    assert (len(shown.broken), [len(option.plan.cancelled) for option in shown.options]) == (2, [1, 1, 1])
    assert (Vertiport.objects.get(code="ROOF").arrivals, cancelled(), Change.objects.count()) == (
        2,
        [],
        entries,
    )
    world.open()
    cut(world, Decision.parse(str(shown.options[0].decision)), arrivals=1)
    assert (cancelled(), refunds()) == (["A2"], [-40])
    offered = TimedLeg.from_json(Notice.objects.get(kind="cancellation", operator=world.alto).alternative[0])
    assert (offered.destination, offered.departs_at) == ("ROOF", two_at_roof.grid.time(2))


def test_the_random_policy_does_what_it_showed_and_records_its_seed(world, two_at_roof):
    option = preview(lambda: cut(world, arrivals=1)).options[2]
    cut(world, option.decision, arrivals=1)
    assert [str(flight.reservation_id) for flight in Disruption.objects.get().flights.all()] == list(
        option.plan.cancelled
    )
    assert (Disruption.objects.get().policy, Disruption.objects.get().seed) == (
        "random",
        option.decision.seed,
    )


def test_a_confirmation_of_an_outdated_preview_is_shown_again(world, two_at_roof):
    decision = preview(lambda: cut(world, arrivals=1)).options[0].decision
    with pytest.raises(NeedsDecision, match="has changed since that preview"):
        cut(world, decision, arrivals=0)
    assert cancelled() == []


def test_a_repair_is_solved_again_if_the_schedule_moved_meanwhile(world, two_at_roof, monkeypatch):
    decide = disruptions._decide

    def interrupted(*args):
        monkeypatch.setattr(disruptions, "_decide", decide)
        give_backs.give_back(
            world.owner, Reservation.objects.get(aircraft__registration="A1").pk, now=world.now
        )
        return decide(*args)

    monkeypatch.setattr(disruptions, "_decide", interrupted)
    cut(world, EFFICIENCY, arrivals=1)
    assert (cancelled(), refunds()) == (["A1"], [])


def test_a_flight_given_back_is_not_refunded_nor_are_the_later_ones_that_it_voids(world, two_at_roof):
    first = two_at_roof.reservations.get(aircraft__registration="A1")
    world.open()
    world.bid(world.owner, "A1", 90, "QUAY", 5, 6)
    world.bid(world.rival, "B1", 60, "QUAY", 5, 6)
    assert world.clear().ledger.get(operator=world.alto).amount == 60
    with pytest.raises(PermissionDenied):
        give_backs.give_back(world.rival, first.pk, now=world.now)
    assert give_backs.give_back(world.owner, first.pk, now=world.now)
    assert (cancelled(), refunds(), position(first.aircraft).code) == (["A1", "A1"], [], "PIER")
    with pytest.raises(ConflictError, match="cancelled already"):
        give_backs.give_back(world.owner, first.pk, now=world.now)


def test_a_flight_that_has_left_is_never_cancelled_but_diverted(world, handover):
    world.at, lands = world.round.grid.time(1), world.round.grid.time(3)
    interventions.ground_aircraft(world.administrator, "A3", "Rotor", now=world.now, decision=EFFICIENCY)
    assert cancelled() == ["A3"]
    assert "B1 cannot fly as planned" in Notice.objects.get(kind="action").text
    flight = Flight.objects.get(aircraft__registration="B1")
    with pytest.raises(RefusedError, match="No cancellation makes room"):
        divert_flight(world.administrator, flight.pk, "QUAY", world.round.grid.time(4), now=world.now)
    divert_flight(world.administrator, flight.pk, "ROOF", lands, now=world.now)
    flight.refresh_from_db()
    assert (flight.destination, flight.diverted_from, position(flight.aircraft).code) == (
        world.roof,
        world.quay,
        "ROOF",
    )


def test_a_grounded_aircraft_is_refunded_and_bids_again_once_released(world):
    world.contest()
    shown = preview(lambda: interventions.ground_aircraft(world.administrator, "A1", "Rotor", now=world.now))
    assert list(shown.outright.values()) == ["The aircraft is grounded."]
    assert not find_aircraft("A1").grounded
    interventions.ground_aircraft(
        world.administrator, "A1", "Rotor", now=world.now, decision=shown.options[0].decision
    )
    assert refunds() == [-70]
    world.open()
    with pytest.raises(RefusedError, match="A1: is grounded"):
        world.bid(world.owner, "A1", 5)
    interventions.release_aircraft(world.administrator, "A1", now=world.now)
    assert world.bid(world.owner, "A1", 5).origin == world.pier


def test_others_give_way_to_a_priority_flight_but_no_capacity_does(world):
    world.contest()

    def place(aircraft):
        legs = [world.leg("QUAY", 1, 2)]
        return place_priority_flight(
            world.administrator, aircraft, legs, "Medical", now=world.now, decision=EFFICIENCY
        )

    assert place("B2").priority
    assert (cancelled(), refunds()) == (["A1"], [-70])
    with pytest.raises(RefusedError, match="No cancellation makes room"):
        place("B1")
    assert Reservation.objects.filter(round=None).count() == 1


def test_a_priority_flight_that_a_diversion_puts_out_of_reach_is_cancelled(world):
    world.contest()
    world.at = world.round.grid.time(1)
    place_priority_flight(None, "A1", [world.leg("PIER", 4, 5)], "Police", now=world.now)
    airborne = Flight.objects.first()
    divert_flight(None, airborne.pk, "ROOF", airborne.arrives_at, now=world.now, decision=EFFICIENCY)
    assert (cancelled(), position(airborne.aircraft).code) == (["A1"], "ROOF")


@pytest.mark.parametrize(
    "token", ["", "kindest", "random.x.abc", "random.-1.abc", "random.1", f"random.{2**70}.a"]
)
def test_a_bad_decision_is_refused(token):
    with pytest.raises(RefusedError, match="The decision is a policy"):
        Decision.parse(token)


def test_a_flight_that_leaves_while_the_repair_is_solved_is_not_cancelled(world, two_at_roof):
    world.at = two_at_roof.grid.time(1) - timedelta(microseconds=1)
    with pytest.raises(ConflictError, match="A flight left while"):
        cut(world, EFFICIENCY, arrivals=0)
    assert cancelled() == []


def test_a_flight_stranded_elsewhere_holds_up_no_give_back(world):
    world.bid(world.owner, "A1", 10, "ROOF", 0, 4)
    world.bid(world.rival, "B1", 10, "QUAY", 5, 6)
    round = world.clear()
    world.at = round.grid.time(1)
    cut(world, EFFICIENCY, arrivals=0)
    assert give_backs.give_back(
        world.rival, round.reservations.get(aircraft__registration="B1").pk, now=world.now
    )
    assert Notice.objects.filter(kind="action").count() == 1


@pytest.mark.parametrize(("older", "newer"), [("A1", "A2"), ("A2", "A1")])
def test_after_a_cut_during_clearing_the_new_grant_gives_way_to_the_earlier_one(world, older, newer):
    world.bid(world.owner, older, 1000, "ROOF", 1, 3)
    world.clear()
    world.open()
    world.bid(world.owner, newer, 1, "ROOF", 1, 3)
    world.close()
    cut(world, arrivals=1)
    world.clear()
    assert cancelled() == [newer]
