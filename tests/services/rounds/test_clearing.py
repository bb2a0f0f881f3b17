import time
from dataclasses import replace
from decimal import Decimal

import pytest
from django.db import IntegrityError, OperationalError, transaction

from auctions.formats.case_file import write_case
from auctions.mechanism import clearing as engine
from auctions.mechanism.case.result import UnprovenError
from auctions.mechanism.case.synthetic import make_case
from auctions.models import Batch, Flight, LedgerEntry, Notice, Outcome, Reservation, Round, Vertiport
from auctions.models.triggers import unguarded
from auctions.selectors.rounds.lookup import progress
from auctions.selectors.rounds.records import unsealed_case, unsealed_result
from auctions.selectors.rounds.verification import verify_round
from auctions.services.accounts import users
from auctions.services.errors import ConflictError
from auctions.services.flights import interventions
from auctions.services.jobs import LEASE
from auctions.services.market import configuration
from auctions.services.network import editing
from auctions.services.rounds import clearing, lifecycle, publishing


class Killed(BaseException):
    """Stands for the death of a worker: no handler in the product sees it."""


def charges(round):
    return dict(round.ledger.filter(kind="charge").values_list("operator__code", "amount"))


def faults(world, round):
    return [fault for check in verify_round(world.regulator, round) for fault in check.faults]


def raising(error):
    def fail(*args, **kwargs):
        raise error

    return fail


@pytest.fixture(autouse=True)
def no_gap(world):
    """test_search.py has the rounds that allow one."""
    configuration.update_market(None, {"max_gap": Decimal(0)}, now=world.now)


@pytest.fixture
def closed(world):
    world.at = world.now
    world.open()
    world.bid(world.owner, "A1", 120)
    world.bid(world.rival, "B1", 70)
    return world.close()


@pytest.fixture
def failed(world, closed, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(engine, "clear", raising(UnprovenError("the time limit was reached", {"B1": "1"})))
        return world.clear()


@pytest.fixture
def queued(monkeypatch):
    sent = []
    monkeypatch.setattr(lifecycle, "queue", lambda *task: sent.append(task))
    return sent


def test_the_winner_pays_the_losers_bid_once_however_often_the_task_runs(world, closed):
    world.clear()
    round = world.clear()
    assert charges(round) == {"ALTO": 70, "BREEZE": 0}
    flight = Flight.objects.get()
    assert (str(flight), flight.begins_at) == ("A1 from Pier to Quay", round.grid.time(1))
    assert Notice.objects.count() == 2
    assert faults(world, round) == []


def test_a_worker_that_finishes_second_bills_nothing(world, closed, monkeypatch):
    settle = clearing.settle

    def overtaken(*args):
        monkeypatch.setattr(clearing, "settle", settle)
        world.clear()
        return settle(*args)

    monkeypatch.setattr(clearing, "settle", overtaken)
    assert world.clear().status == "cleared"
    assert (LedgerEntry.objects.count(), Reservation.objects.count()) == (2, 1)


@pytest.mark.parametrize(
    ("module", "step"), [(engine, "clear"), (clearing, "settle"), (publishing, "revise_open_menus")]
)
@pytest.mark.parametrize("death", [Killed, OperationalError])
def test_a_worker_may_die_at_any_step(world, closed, monkeypatch, queued, module, step, death):
    with monkeypatch.context() as patch:
        patch.setattr(module, step, raising(death()))
        with pytest.raises(death):
            world.clear()
    assert not any(table.objects.exists() for table in (LedgerEntry, Reservation, Outcome, Notice))
    world.wait(seconds=LEASE.total_seconds() + 1)
    clearing.supervise(world.now)
    assert queued == [("auctions.clear_round", closed.pk)]
    assert charges(world.clear()) == {"ALTO": 70, "BREEZE": 0}


def test_work_that_a_living_worker_holds_is_left_alone(world, closed, queued):
    Batch.objects.update(leased_until=world.now + LEASE)
    world.wait(seconds=5)
    clearing.supervise(world.now)
    assert (queued, world.clear().status) == ([], "closed")


def test_a_round_shared_out_gives_the_same_record_though_a_worker_dies(world, settings, monkeypatch, queued):
    world.at, data = world.now, write_case(make_case("small", 2)).encode()
    world.round = lifecycle.import_round(None, data, "whole", now=world.now)
    whole = unsealed_result(world.clear())
    settings.VERTIPORT_LARGE_ROUND, settings.VERTIPORT_BATCHES = 1, 3
    world.round = lifecycle.import_round(None, data, "shared", now=world.now)
    solve, calls = engine.solve_counterfactuals, []

    def dies_in_the_second(*args, **kwargs):
        calls.append(args[2])
        if len(calls) == 2:
            raise Killed
        return solve(*args, **kwargs)

    monkeypatch.setattr(engine, "solve_counterfactuals", dies_in_the_second)
    with pytest.raises(Killed):
        world.clear()
    assert queued[1:] == [("auctions.clear_imported_round", world.round.pk)] * 3
    assert world.clear().status == "clearing"
    assert progress(world.round).done == progress(world.round).total - len(calls[1])
    world.wait(seconds=LEASE.total_seconds() + 1)
    assert replace(unsealed_result(world.clear()), seconds=0) == replace(whole, seconds=0)
    assert len(calls) == 4


def test_an_imported_round_survives_the_snapshot_and_stays_apart(world):
    case = make_case("tiny", 1, extended=True)
    world.round = lifecycle.import_round(None, write_case(case).encode(), "a\0\n.json", now=world.now)
    round = world.clear()
    assert (round.status, round.title, unsealed_case(round)) == ("cleared", "a.json", case)
    assert not any(table.objects.exists() for table in (LedgerEntry, Reservation, Notice))
    assert world.contest().previous_digest == ""


def test_an_unproven_solve_bills_nothing_and_keeps_the_bids(world, failed):
    assert (failed.status, failed.failure) == ("failed", "The time limit was reached.")
    assert (failed.menus.count(), LedgerEntry.objects.count(), Flight.objects.count()) == (2, 0, 0)
    assert Notice.objects.filter(operator=None, kind="action").count() == 1


def test_a_result_that_fails_the_check_is_not_stored(world, closed):
    Batch.objects.update(
        finished=True, allocation={"A1": "1", "B1": "1"}, counterfactuals={"ALTO": {}, "BREEZE": {}}
    )
    assert world.clear().status == "failed"
    assert not Flight.objects.exists()


def test_a_result_after_the_deadline_is_not_published(world, closed, monkeypatch):
    settle = clearing.settle
    monkeypatch.setattr(clearing, "settle", lambda *args: world.wait(minutes=3) or settle(*args))
    assert (world.clear().status, LedgerEntry.objects.count()) == ("failed", 0)


def test_a_retry_clears_and_the_first_attempt_can_no_longer_fail_it(world, closed, failed):
    first_attempt = Round.objects.get()
    lifecycle.retry_round(world.administrator, failed.pk, now=world.now)
    lifecycle.fail_round(first_attempt, "Late news.", now=world.now)
    assert charges(world.clear()) == {"ALTO": 70, "BREEZE": 0}


def test_the_best_found_may_be_published_free_of_charge(world, failed):
    round = publishing.publish_unproven(world.administrator, failed.pk, now=world.now)
    assert (round.unproven, str(Flight.objects.get().aircraft)) == (True, "B1")
    assert charges(round) == {"ALTO": 0, "BREEZE": 0}
    assert faults(world, round) == []
    with pytest.raises(ConflictError, match="is cleared, not failed"):
        publishing.publish_unproven(world.administrator, failed.pk, now=world.now)


def test_a_failed_round_is_followed_by_a_good_one_and_is_then_final(world, failed):
    good = world.contest()
    assert (good.pk, charges(good)["ALTO"], good.previous_digest) == (failed.pk + 1, 70, "")
    for late in (lifecycle.retry_round, publishing.publish_unproven):
        with pytest.raises(ConflictError, match="rounds clear in order"):
            late(world.administrator, failed.pk, now=world.now)


def test_a_failed_round_cannot_be_retried_once_its_first_slot_has_begun(world, failed):
    with pytest.raises(ConflictError, match="has begun"):
        lifecycle.retry_round(world.administrator, failed.pk, now=failed.starts_at)


def test_a_cut_during_clearing_leaves_the_result_but_cancels_and_refunds_the_flight(world, closed):
    editing.save_place(None, Vertiport, "QUAY", {"arrivals": 0}, now=world.now)
    round = world.clear()
    assert unsealed_result(round).allocation == {"A1": "1"}
    assert Flight.objects.get().cancelled_at == world.now
    assert sorted(round.ledger.filter(operator=world.alto).values_list("amount", flat=True)) == [-70, 70]


def test_an_aircraft_grounded_during_clearing_does_not_fly(world, closed):
    interventions.ground_aircraft(None, "A1", "Rotor", now=world.now)
    world.clear()
    assert "out of service" in Flight.objects.get().cancel_reason


def test_terms_are_fixed_at_opening_and_a_cleared_round_never_changes(world):
    world.open()
    users.save_operator(None, "BREEZE", {"weight": Decimal(2)}, now=world.now)
    configuration.update_market(None, {"weighting": "by-hand", "pricing": "status-quo"}, now=world.now)
    first = world.contest()
    assert charges(first)["ALTO"] == 70
    editing.save_place(None, Vertiport, "QUAY", {"name": "New Quay", "stands": 9}, now=world.now)
    assert unsealed_case(first).vertiports["QUAY"].name == "Quay"
    world.open()
    world.bid(world.owner, "A2", 120, departs=5, arrives=6)
    world.bid(world.rival, "B1", 70, departs=5, arrives=6)
    second = world.clear()
    assert (second.pricing, charges(second)["BREEZE"], second.previous_digest) == (
        "status-quo",
        60,
        first.digest,
    )
    assert faults(world, first) == faults(world, second) == []


def test_verification_notices_books_that_differ_from_the_record(world):
    round = world.contest()
    with unguarded():
        LedgerEntry._base_manager.filter(operator=world.alto).update(amount=71)
    Round.objects.update(previous_digest="0" * 64)
    round.refresh_from_db()
    found = " ".join(faults(world, round))
    assert "The ledger charges ALTO 71.00, and the result says 70.00" in found
    assert "The round before it is missing" in found


def test_the_ledger_is_only_added_to_and_holds_one_charge_a_round(world):
    entry = world.contest().ledger.first()
    for change in (
        entry.save,
        entry.delete,
        LedgerEntry.objects.all().delete,
        lambda: LedgerEntry.objects.update(amount=0),
    ):
        with pytest.raises(TypeError, match="only ever added to"):
            change()
    entry.pk, entry._state.adding = None, True
    with pytest.raises(IntegrityError), transaction.atomic():
        entry.save()


@pytest.mark.parametrize("gap", ["0", "0.02"])
def test_a_real_worker_clears_a_round_in_batches(process_environment, request, world, gap):
    configuration.update_market(None, {"max_gap": Decimal(gap)}, now=world.now)
    process_environment["VERTIPORT_LARGE_ROUND"] = "1"
    request.getfixturevalue("worker")
    world.open()
    world.bid(world.owner, "A1", 120)
    world.bid(world.rival, "B1", 70)
    round = world.close()
    while round.pending:  # its deadline ends the wait
        time.sleep(0.1)
        clearing.supervise(world.now)
        round.refresh_from_db()
    assert charges(round) == {"ALTO": 70, "BREEZE": 0}
