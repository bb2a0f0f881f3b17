from datetime import UTC, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection, transaction

from auctions.mechanism.analysis.repricing import Price, price_of
from auctions.models import LedgerEntry, Repricing, Round
from auctions.services.errors import ConflictError
from auctions.services.fleet import registry
from auctions.services.flights import interventions
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.priority import place_priority_flight
from auctions.services.money import costs, repricing
from auctions.services.money.costs import flight_cost
from auctions.services.rounds import lifecycle, publishing, scheduler
from tests.world import World

EFFICIENCY = Decision.parse("efficiency")


def cancel(world, aircraft):
    interventions.cancel_reservation(
        None, world.grant(aircraft).pk, "Fog", now=world.now, decision=EFFICIENCY
    )


def fail(world):
    lifecycle.fail_round(world.close(), "Its worker gave up.", now=world.now)


def retry(world):
    lifecycle.retry_round(None, world.round.pk, now=world.now)
    world.clear()


@pytest.fixture
def two_grants(noon):
    """Alto pays 100 for A1's landing at Quay, and 20 for A2's at Roof."""
    noon.bid(noon.owner, "A1", 120)
    noon.bid(noon.rival, "B1", 100)
    noon.cut(noon.roof, 2, 3, arrivals=1)
    noon.bid(noon.owner, "A2", 480, "ROOF")
    noon.bid(noon.rival, "B2", 20, "ROOF")
    noon.clear()
    return noon


def test_a_refund_is_what_the_flight_cost_and_says_so(two_grants):
    world = two_grants
    assert [flight_cost(world.owner, world.grant(name)).cost for name in ("A1", "A2")] == [100, 20]
    cancel(world, "A1")
    entry = LedgerEntry.objects.first()
    assert (entry.kind, entry.amount, entry.reservation) == ("refund", -100, world.grant("A1"))
    assert entry.repricing.explanation.replace("\N{NO-BREAK SPACE}", " ") == (
        "The flight of A1 was cancelled by the market. What is left would have cost 20.00 USD. "
        f"The charge for round {world.round.pk} goes from 120.00 USD to 20.00 USD."
    )
    interventions.ground_aircraft(None, "A2", "Rotor", now=world.now, decision=EFFICIENCY)
    assert world.owes(world.alto) == 0


def test_a_cost_is_solved_once_and_one_at_a_time_for_each_operator(two_grants, monkeypatch):
    world, solves = two_grants, []

    def solve(*question):
        solves.append(question)
        with pytest.raises(ConflictError, match="being worked out"):
            flight_cost(world.teammate, world.grant("A2"))
        return price_of(*question)

    monkeypatch.setattr(costs, "price_of", solve)
    assert [flight_cost(user, world.grant("A1")).cost for user in (world.owner, world.regulator)] == [
        100,
        100,
    ]
    assert len(solves) == 1
    with pytest.raises(PermissionDenied):
        flight_cost(world.rival, world.grant("A1"))


def test_a_cost_that_was_too_hard_is_not_tried_again_at_once(two_grants, monkeypatch):
    answers = [Price(None, proven=False)]
    monkeypatch.setattr(costs, "price_of", lambda *question: answers.pop())
    for _ in range(2):
        with pytest.raises(ConflictError, match="too hard"):
            flight_cost(two_grants.owner, two_grants.grant("A1"))


def test_only_its_operator_and_overseers_learn_what_a_flight_cost(two_grants):
    assert flight_cost(two_grants.regulator, two_grants.grant("A1")).cost == 100
    with pytest.raises(PermissionDenied):
        flight_cost(two_grants.rival, two_grants.grant("A1"))


def test_a_flown_leg_is_not_refunded(noon):
    noon.file(noon.owner, "A1", noon.route(120, noon.leg("QUAY", 1, 2), noon.leg("ROOF", 8, 9)))
    noon.bid(noon.rival, "B1", 100)
    noon.at = noon.clear().grid.time(3)
    cancel(noon, "A1")
    assert noon.owes(noon.alto) == 100


@pytest.mark.parametrize("by_itself", [True, False])
def test_a_payment_for_making_room_goes_back_with_the_flight(noon, by_itself):
    Round.objects.update(pricing="status-quo")
    noon.add_aircraft(noon.alto, "QUAY", "A3", "A4")
    noon.bid(noon.owner, "A3", 0, "PIER")
    noon.bid(noon.rival, "B1", 500, "QUAY", 2, 3)
    noon.clear()
    noon.give_back(noon.owner, "A3") if by_itself else cancel(noon, "A3")
    entries = LedgerEntry.objects.filter(operator=noon.alto)
    assert list(entries.values_list("kind", "amount")) == [("surcharge", 500), ("charge", -500)]


def test_a_round_that_was_free_stays_free(noon):
    noon.file(noon.owner, "A1", noon.route(1, noon.leg("QUAY", 1, 2), noon.leg("PIER", 6, 7)))
    fail(noon)
    noon.round.batches.update(allocation={"A1": "1"})
    publishing.publish_unproven(None, noon.round.pk, now=noon.now)
    noon.give_back(noon.owner, "A1")
    assert (Repricing.objects.count(), flight_cost(noon.owner, noon.grant("A1")).cost) == (0, 0)


@pytest.fixture
def decoy(noon):
    """In the open round A1 beats 5,000 to Quay, and A2 beats 700 to the stand at Roof that A3 is to leave."""
    noon.add_aircraft(noon.alto, "ROOF", "A3", "A4")
    noon.bid(noon.owner, "A3", 1, "PIER", 6, 7)
    noon.clear()
    noon.open()
    noon.bid(noon.owner, "A1", 6000)
    noon.bid(noon.rival, "B1", 5000)
    noon.bid(noon.owner, "A2", 10_000_000, "ROOF", 7, 8)
    noon.bid(noon.rival, "B2", 700, "ROOF", 7, 8)
    return noon


@pytest.mark.parametrize("failed", [False, True])
@pytest.mark.parametrize(("cause", "owed"), [("give-back", 5700), ("market", 5000), ("both", 5000)])
def test_a_change_before_the_result_is_followed_to_its_cause(decoy, failed, cause, owed):
    fail(decoy) if failed else decoy.close()
    cancel(decoy, "A3") if cause == "market" else decoy.give_back(decoy.owner, "A3")
    if cause == "both":  # the cut would have cancelled the decoy anyway
        decoy.cut(decoy.roof, 8, 9, arrivals=0)
    retry(decoy) if failed else decoy.clear()
    assert (decoy.cancelled(), decoy.owes(decoy.alto)) == (["A2", "A3"], owed)


def test_where_a_cut_and_a_give_back_each_cost_a_flight_only_the_cut_is_refunded(decoy):
    decoy.close()
    decoy.give_back(decoy.owner, "A3")
    decoy.cut(decoy.quay, 2, 3, arrivals=0)
    decoy.clear()
    assert (decoy.cancelled(), decoy.owes(decoy.alto)) == (["A1", "A2", "A3"], 700)


@pytest.mark.parametrize(("actor", "owed"), [("owner", 5700), ("administrator", 700)])
def test_retiring_before_a_retry_is_the_doing_of_whoever_did_it(decoy, actor, owed):
    fail(decoy)
    registry.retire_aircraft(getattr(decoy, actor), "A1", now=decoy.now)
    retry(decoy)
    assert (decoy.cancelled(), decoy.owes(decoy.alto)) == (["A1"], owed)


def test_blocking_ones_own_stand_before_a_retry_earns_no_refund(decoy):
    fail(decoy)
    decoy.add_aircraft(decoy.alto, "QUAY", "A5", "A6")
    retry(decoy)
    assert (decoy.cancelled(), decoy.owes(decoy.alto)) == (["A1"], 5700)


def test_a_round_publishes_after_its_operator_has_reshaped_its_fleet(decoy):
    fail(decoy)
    decoy.give_back(decoy.owner, "A3")
    registry.retire_aircraft(decoy.owner, "A3", now=decoy.now)
    decoy.add_aircraft(decoy.alto, "ROOF", "A5")
    decoy.add_aircraft(decoy.alto, None, "A6")
    place_priority_flight(None, "A6", [decoy.leg("PIER", None, 3)], "Medical", now=decoy.now)
    retry(decoy)
    assert (decoy.round.status, decoy.cancelled(), decoy.owes(decoy.alto)) == ("cleared", ["A2", "A3"], 5700)


def die(*args):
    raise MemoryError


def test_workers_finish_what_a_process_left_in_order_and_once(two_grants, monkeypatch):
    world, queued = two_grants, []
    with monkeypatch.context() as patched:
        patched.setattr(repricing, "price_of", die)
        cancel(world, "A1")
        world.give_back(world.owner, "A2")
    assert (world.cancelled(), world.owes(world.alto)) == (["A1", "A2"], 120)
    monkeypatch.setattr(repricing, "queue", lambda task, job: queued.append(job))
    scheduler.keep_time(world.now + timedelta(minutes=1))
    for job, owed in zip([*reversed(queued), *queued], [120, 20, 20, 20], strict=True):
        repricing.reprice(job)
        assert world.owes(world.alto) == owed


def test_a_solve_that_keeps_killing_its_worker_is_left_out(two_grants, monkeypatch):
    world = two_grants
    monkeypatch.setattr(
        repricing, "price_of", lambda *args: die() if args[-1].time_limit else price_of(*args)
    )
    cancel(world, "A1")
    job = Repricing.objects.get().pk
    for _ in range(repricing.MOST_ATTEMPTS):
        with pytest.raises(MemoryError):
            repricing.reprice(job, clock=lambda: world.now)
        world.wait(minutes=1)
    repricing.reprice(job, clock=lambda: world.now)
    assert "at most 120.00" in Repricing.objects.get().explanation
    assert world.owes(world.alto) == 120


def test_no_solve_runs_in_a_transaction_even_where_the_caller_has_one(transactional_db, monkeypatch):
    world, inside = World(at=datetime(2027, 6, 1, 19, tzinfo=UTC)), []
    monkeypatch.setattr(lifecycle, "queue", lambda *task: None)
    monkeypatch.setattr(
        repricing, "price_of", lambda *args: inside.append(connection.in_atomic_block) or price_of(*args)
    )
    world.contest()
    with transaction.atomic():
        cancel(world, "A1")
    world.open()
    world.bid(world.owner, "A1", 120)
    world.close()
    world.cut(world.quay, 2, 3, arrivals=0)
    world.clear()
    assert (inside, world.owes(world.alto)) == ([False, False], 0)
