from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Change, Disruption, Flight, LedgerEntry, Notice, Reservation, Vertiport
from auctions.planning.legs import TimedLeg
from auctions.selectors.fleet.whereabouts import position
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.fleet.registry import find_aircraft
from auctions.services.flights import disruptions, give_backs, interventions
from auctions.services.flights.disruptions import Decision, NeedsDecision
from auctions.services.network import editing
from auctions.services.rounds import scheduler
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
    assert (cancelled(), refunds()) == (["A2"], [-20])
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


def test_refunds_rounded_up_never_exceed_the_payment(world):
    for aircraft in ("A1", "A2"):
        world.bid(world.owner, aircraft, 10, "ROOF")
    world.bid(world.rival, "B1", "0.03", "ROOF")
    world.clear()
    cut(world, EFFICIENCY, arrivals=0)
    assert refunds() == [Decimal("-0.02"), Decimal("-0.01")]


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


def test_a_give_back_that_breaks_anothers_flight_awaits_the_administrator(world, handover):
    assert not give_backs.give_back(world.owner, handover.pk, now=world.now)
    assert (cancelled(), Notice.objects.filter(kind="action", operator=None).count()) == ([], 1)
    give_backs.confirm_give_back(world.administrator, handover.pk, now=world.now, decision=EFFICIENCY)
    assert (cancelled(), refunds()) == (["A3", "B1"], [-30])


def test_an_unanswered_give_back_is_settled_before_the_flight_that_it_breaks_leaves(world, handover):
    give_backs.give_back(world.owner, handover.pk, now=world.now)
    leaves = world.round.grid.time(1)
    scheduler.keep_time(leaves - timedelta(minutes=1))
    assert cancelled() == []
    scheduler.keep_time(leaves - timedelta(seconds=20))
    assert cancelled() == ["A3", "B1"]


def test_a_flight_that_has_left_is_never_cancelled_but_diverted(world, handover):
    world.at, lands = world.round.grid.time(1), world.round.grid.time(3)
    interventions.ground_aircraft(world.administrator, "A3", "Rotor", now=world.now, decision=EFFICIENCY)
    assert cancelled() == ["A3"]
    assert "B1 cannot fly as planned" in Notice.objects.get(kind="action").text
    flight = Flight.objects.get(aircraft__registration="B1")
    with pytest.raises(RefusedError, match="No cancellation makes room"):
        interventions.divert_flight(
            world.administrator, flight.pk, "QUAY", world.round.grid.time(4), now=world.now
        )
    interventions.divert_flight(world.administrator, flight.pk, "ROOF", lands, now=world.now)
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
        return interventions.place_priority_flight(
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
    interventions.place_priority_flight(None, "A1", [world.leg("PIER", 4, 5)], "Police", now=world.now)
    airborne = Flight.objects.first()
    interventions.divert_flight(
        None, airborne.pk, "ROOF", airborne.arrives_at, now=world.now, decision=EFFICIENCY
    )
    assert (cancelled(), position(airborne.aircraft).code) == (["A1"], "ROOF")


@pytest.mark.parametrize(
    "token", ["", "kindest", "random.x.abc", "random.-1.abc", "random.1", f"random.{2**70}.a"]
)
def test_a_bad_decision_is_refused(token):
    with pytest.raises(RefusedError, match="The decision is a policy"):
        Decision.parse(token)


def test_a_flight_cannot_be_given_back_to_void_a_route_that_is_being_cleared(world):
    earlier = world.contest().reservations.get()
    world.open()
    world.bid(world.owner, "A1", 90, "ROOF", 5, 6)
    world.close()
    with pytest.raises(ConflictError, match="is being cleared"):
        give_backs.give_back(world.owner, earlier.pk, now=world.now)


def test_a_cheap_give_back_earns_no_refund_for_its_operators_dear_flight(world):
    world.add_aircraft(world.alto, "QUAY", "A3", "A4")
    world.bid(world.owner, "A3", 0, "PIER", 3, 4)
    world.bid(world.owner, "A1", 80, "QUAY", 1, 3)
    world.bid(world.rival, "B1", 30, "QUAY", 1, 3)
    cheap = world.clear().reservations.get(aircraft__registration="A3")
    give_backs.give_back(world.owner, cheap.pk, now=world.now)
    give_backs.confirm_give_back(None, cheap.pk, now=world.now, decision=EFFICIENCY)
    assert (cancelled(), refunds()) == (["A1", "A3"], [])


def test_a_give_back_that_waits_is_worth_nothing_and_its_aircraft_cannot_bid(world):
    world.add_aircraft(world.alto, "QUAY", "A3", "A4")
    world.bid(world.owner, "A3", 500, "ROOF", 3, 4)
    world.bid(world.owner, "A1", 1, "QUAY", 1, 3)
    world.bid(world.rival, "B1", 40, "ROOF", 3, 4)
    world.bid(world.rival, "B2", 20, "ROOF", 3, 4)
    dear = world.clear().reservations.get(aircraft__registration="A3")
    world.open()
    world.bid(world.owner, "A3", 5, "PIER", 7, 8)
    assert not give_backs.give_back(world.owner, dear.pk, now=world.now)
    assert world.round.menus.get(latest=True).withdrawn
    with pytest.raises(ConflictError, match="is being given back"):
        world.bid(world.owner, "A3", 6, "PIER", 7, 8)
    cut(world, EFFICIENCY, arrivals=1)
    assert cancelled() == ["A1", "A3"]
    assert not LedgerEntry.objects.filter(reservation=dear).exists()


def test_an_unanswered_give_back_stops_a_flight_two_stands_away_in_time(world, monkeypatch):
    world.add_aircraft(world.alto, "QUAY", "A3", "A4")
    world.add_aircraft(world.breeze, "ROOF", "B3", "B4")
    world.bid(world.owner, "A3", 10, "PIER", 6, 7)
    world.bid(world.rival, "B3", 10, "QUAY", 4, 6)
    world.bid(world.rival, "B1", 10, "ROOF", 1, 4)
    give_backs.give_back(
        world.owner, world.clear().reservations.get(aircraft__registration="A3").pk, now=world.now
    )
    monkeypatch.setattr(disruptions, "REPAIR_SECONDS", 1e-9)  # so the usual policy finds no plan
    scheduler.keep_time(world.round.grid.time(1) - timedelta(seconds=20))
    assert (cancelled(), Disruption.objects.get().policy) == (["A3", "B1", "B3"], "congestion")


def test_a_flight_that_leaves_while_the_repair_is_solved_is_not_cancelled(world, two_at_roof):
    world.at = two_at_roof.grid.time(1) - timedelta(microseconds=1)
    with pytest.raises(ConflictError, match="A flight left while"):
        cut(world, EFFICIENCY, arrivals=0)
    assert cancelled() == []


def test_a_cut_past_a_rounds_horizon_breaks_its_flight_only_if_it_is_made_later(world):
    def no_stands(vertiport, **how):
        starts_at = world.round.grid.time(12)
        span = {"starts_at": starts_at, "ends_at": starts_at + timedelta(hours=1)}
        editing.add_rule(
            None, {"vertiport": vertiport, "stands": 0, "reason": "Works", **span}, now=world.now, **how
        )

    no_stands(world.roof)
    world.bid(world.owner, "A1", 10, "ROOF", 8, 9)
    world.bid(world.rival, "B1", 10, "QUAY", 8, 9)
    first = world.clear()
    world.wait(minutes=10)
    world.open()
    world.close()
    world.add_aircraft(world.alto, None, "A9")  # so that the result is checked against the live schedule
    world.clear()
    world.open()
    editing.save_place(None, Vertiport, "PIER", {"name": "Old Pier"}, now=world.now)
    assert cancelled() == []
    world.round = first
    no_stands(world.quay, decision=EFFICIENCY)
    assert cancelled() == ["B1"]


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
