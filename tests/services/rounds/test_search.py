"""Rounds that allow a gap: their deadline, their batches, and what an operator gains by slowing them."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from auctions.formats.case_file import write_case
from auctions.mechanism import clearing as engine
from auctions.mechanism.case.result import Status
from auctions.mechanism.case.synthetic import make_case
from auctions.models import Batch, Flight, LedgerEntry, Notice, Round
from auctions.selectors.rounds.lookup import progress
from auctions.selectors.rounds.records import unsealed_result
from auctions.services.errors import RefusedError
from auctions.services.jobs import LEASE
from auctions.services.market import configuration
from auctions.services.rounds import clearing, lifecycle, publishing, search
from tests.bounded import bounded_contest, cut_short, find
from tests.services.rounds.test_clearing import Killed, charges, faults, raising


@pytest.fixture(autouse=True)
def still(world, monkeypatch):
    world.at = world.now
    monkeypatch.setattr(lifecycle, "queue", lambda *task: None)
    monkeypatch.setattr(search, "GATHERING", timedelta(0))


@pytest.fixture
def closed(world):
    """Alto wins Quay's landing in one slot for 70, and Breeze in another for 30."""
    world.open()
    world.bid(world.owner, "A1", 120)
    world.bid(world.rival, "B1", 70)
    world.bid(world.owner, "A2", 30, departs=3, arrives=4)
    world.bid(world.rival, "B2", 90, departs=3, arrives=4)
    return world.close()


@pytest.fixture
def shared(settings):
    settings.VERTIPORT_LARGE_ROUND, settings.VERTIPORT_BATCHES = 1, 2


@pytest.fixture
def calls(monkeypatch):
    """Each search's solves and seconds."""
    made = []

    def watched(case, solves, options, **more):
        made.append((set(solves), options.time_limit))
        return find(case, solves, options, **more)

    monkeypatch.setattr(engine, "find", watched)
    return made


def stopping_at(*stoppers, error=Killed):
    """A search that takes its solves in turn, and is stopped by any of these."""

    def stopped(case, solves, options, *, known, keep):
        for solve in sorted(solves, key=lambda solve: solve in stoppers):
            if solve in stoppers:
                raise error
            keep(*find(case, [solve]))
        return []

    return stopped


def die_at(world, monkeypatch, *stoppers):
    with monkeypatch.context() as patch:
        patch.setattr(engine, "find", stopping_at(*stoppers))
        with pytest.raises(Killed):
            world.clear()


def at_deadline(world):
    world.at = world.round.deadline
    clearing.supervise(world.now)
    world.round.refresh_from_db()
    return world.round


def test_a_live_bounded_round_is_billed_once_and_verifies(world):
    round = bounded_contest(world)
    world.clear()
    at_deadline(world)
    assert (round.status, round.gap, round.unproven) == ("cleared", 2, False)
    rows = LedgerEntry.objects.values_list("operator__code", "kind", "amount", "won_bids")
    assert sorted(rows) == [("ALTO", "charge", 70, 120), ("BREEZE", "charge", 0, 0)]
    assert unsealed_result(round).charge_ranges == {"ALTO": (68, 75), "BREEZE": (-2, 2)}
    assert str(Flight.objects.get()) == "A1 from Pier to Quay"
    assert ["best schedule found in time" in notice.text for notice in Notice.objects.all()] == [True, True]
    assert (faults(world, round), round.findings.count(), round.batches.count()) == ([], 0, 0)


def test_the_gap_is_fixed_when_the_round_opens(world):
    world.open()
    configuration.update_market(None, {"max_gap": Decimal(0)}, now=world.now)
    assert (bounded_contest(world).bounded, world.open().max_gap) == (True, 0)


def test_a_round_with_no_menu_is_optimal(world):
    world.open()
    assert unsealed_result(world.clear()).status is Status.OPTIMAL


@pytest.mark.parametrize("large", [1, 10**6])
def test_a_round_that_can_be_proven_has_the_result_that_no_gap_gives(world, settings, large):
    data, results = write_case(make_case("small", 2, extended=True)).encode(), []
    for gap, settings.VERTIPORT_LARGE_ROUND in (("0", 10**6), ("0.5", large)):
        world.round = lifecycle.import_round(None, data, "", now=world.now, max_gap=Decimal(gap))
        results.append(replace(unsealed_result(world.clear()), seconds=0))
    assert results[0] == results[1]
    assert (results[1].status, world.round.gap) == (Status.OPTIMAL, None)


def test_a_lone_worker_searches_every_batch_as_one_and_leaves_time_to_publish(world, closed, shared, calls):
    assert charges(world.clear()) == {"ALTO": 70, "BREEZE": 30}
    assert calls == [({None, "ALTO", "BREEZE"}, pytest.approx(119, abs=0.1))]


def test_a_worker_pauses_so_that_another_can_take_its_share(world, closed, shared, calls, monkeypatch):
    def another_comes(seconds):
        monkeypatch.setattr(search.time, "sleep", lambda seconds: None)
        world.clear()

    monkeypatch.setattr(search.time, "sleep", another_comes)
    assert unsealed_result(world.clear()).status is Status.OPTIMAL
    assert [solves for solves, _ in calls] == [{"BREEZE"}, {None, "ALTO"}]


def test_a_worker_that_waits_for_a_dead_ones_allocation_finds_it_itself(
    world, closed, shared, calls, monkeypatch
):
    monkeypatch.setattr(search.time, "sleep", raising(Killed()))
    with pytest.raises(Killed):
        world.clear()
    monkeypatch.setattr(search.time, "sleep", lambda seconds: world.wait(seconds=seconds))
    assert charges(world.clear()) == {"ALTO": 70, "BREEZE": 30}
    assert [solves for solves, _ in calls] == [{None, "ALTO", "BREEZE"}]


@pytest.mark.parametrize("large", [1, 10**6])
def test_when_every_worker_dies_the_scheduler_publishes_what_was_stored(
    world, closed, monkeypatch, settings, large
):
    settings.VERTIPORT_LARGE_ROUND = large
    die_at(world, monkeypatch, "ALTO", "BREEZE")
    clearing.supervise(closed.deadline - timedelta(seconds=1))
    assert (Round.objects.get().status, progress(closed).done) == ("clearing", 1)
    round = at_deadline(world)
    assert (round.status, round.gap, Flight.objects.count()) == ("cleared", 0, 2)
    assert unsealed_result(round).charge_ranges == {"ALTO": (0, 120), "BREEZE": (0, 90)}
    assert (charges(round), faults(world, round)) == ({"ALTO": 0, "BREEZE": 0}, [])
    assert "no worker reached 2 of its 2" in Notice.objects.get(operator=None).text


def test_another_worker_goes_on_from_a_dead_ones_findings(world, closed, shared, monkeypatch):
    die_at(world, monkeypatch, "ALTO")
    world.wait(seconds=LEASE.total_seconds() + 1)
    round = world.clear()
    assert (round.bounded, charges(round)) == (False, {"ALTO": 70, "BREEZE": 30})


def test_a_busy_worker_takes_on_a_batch_that_nobody_else_has(world, closed, shared, calls, monkeypatch):
    def another_claims_it_and_dies(seconds):
        monkeypatch.setattr(search.time, "sleep", lambda seconds: None)
        Batch.objects.filter(number=2).update(leased_until=world.now)
        watched = engine.find
        monkeypatch.setattr(
            engine, "find", lambda *args, **more: world.wait(seconds=7) or watched(*args, **more)
        )

    monkeypatch.setattr(search.time, "sleep", another_claims_it_and_dies)
    assert charges(world.clear()) == {"ALTO": 70, "BREEZE": 30}
    assert [solves for solves, _ in calls] == [{None, "ALTO"}, {None, "ALTO", "BREEZE"}]


def test_a_worker_that_reports_after_the_scheduler_has_published_changes_nothing(world, closed, monkeypatch):
    def late(case, solves, options, *, known, keep):
        keep(*find(case, [None]))
        at_deadline(world)
        keep(*find(case, ["ALTO"]))
        pytest.fail("The search went on.")

    monkeypatch.setattr(engine, "find", late)
    round = world.clear()
    assert (round.bounded, LedgerEntry.objects.count(), round.findings.count()) == (True, 2, 0)


def test_nothing_is_granted_once_the_first_slot_has_begun(world, closed, monkeypatch):
    die_at(world, monkeypatch, "ALTO")
    clearing.supervise(closed.starts_at)
    assert (Round.objects.get().failure, Flight.objects.count()) == (clearing.BEGUN, 0)


def test_a_deadline_at_the_first_slot_leaves_time_to_publish(world, closed, monkeypatch):
    lifecycle.fail_round(closed, "No worker.", now=world.now)
    assert lifecycle.retry_round(None, closed.pk, now=world.now).deadline == closed.starts_at
    die_at(world, monkeypatch, "ALTO")
    clearing.supervise(closed.starts_at - search.LAST_MOMENT)
    assert Round.objects.get().bounded


def test_a_finding_that_breaks_a_capacity_is_never_published(world, closed):
    closed.findings.create(allocation={"A1": "1", "B1": "1"}, gap="0")
    assert (at_deadline(world).status, Flight.objects.count()) == ("failed", 0)


def test_an_error_before_any_allocation_fails_the_round_at_once(world, closed, monkeypatch):
    monkeypatch.setattr(engine, "find", raising(RuntimeError()))
    assert "unexpected error" in world.clear().failure


@pytest.mark.parametrize(
    "terms", [{"max_gap": Decimal("0.51")}, {"max_gap": Decimal("0.00001")}, {"time_limit": timedelta(0)}]
)
def test_an_import_refuses_terms_that_it_could_not_keep(world, terms):
    with pytest.raises(RefusedError, match=next(iter(terms))):
        lifecycle.import_round(None, b"", "", now=world.now, **terms)


# What an operator can gain.


def test_a_solve_that_breaks_sinks_no_round_and_no_rivals_charge(world, closed, monkeypatch):
    monkeypatch.setattr(engine, "find", stopping_at("ALTO", error=RuntimeError))
    assert world.clear().status == "clearing"
    result = unsealed_result(at_deadline(world))
    assert (result.payments["BREEZE"], result.charge_ranges["BREEZE"]) == (30, (30, 30))
    # Alto saves no more than its range says, and the regulator sees that range.
    assert (result.payments["ALTO"], result.charge_ranges["ALTO"]) == (0, (0, 120))


def test_missing_the_gap_grants_nothing_and_a_retry_bills_on_what_was_found(world, closed, monkeypatch):
    with cut_short(50, 0):
        failed = world.clear()
    assert (failed.status, LedgerEntry.objects.count(), Flight.objects.count()) == ("failed", 0, 0)
    assert failed.failure == "The time limit was reached before the result was proven within 2% of the best."
    world.wait(seconds=1)
    lifecycle.retry_round(None, failed.pk, now=world.now)

    def only_the_allocation(case, solves, options, *, known, keep):
        assert {finding.without for finding in known if finding.proven} - {None} == {"ALTO", "BREEZE"}
        return find(case, [None], keep=keep)

    monkeypatch.setattr(engine, "find", only_the_allocation)
    round = world.clear()
    assert (round.bounded, charges(round)) == (False, {"ALTO": 70, "BREEZE": 30})


def test_an_allocation_that_would_miss_the_gap_gets_half_the_time_to_itself(world, closed, monkeypatch):
    limits = []

    def slow(case, solves, options, *, known, keep):
        limits.append((len(solves), round(options.time_limit / 119, 1)))
        if not known:
            keep(replace(*find(case, [None]), gap=Decimal(50)))
        return find(case, solves, known=known, keep=keep)

    monkeypatch.setattr(engine, "find", slow)
    assert charges(world.clear()) == {"ALTO": 70, "BREEZE": 30}
    assert limits == [(3, 1), (1, 0.5), (3, 1)]


def test_only_an_administrator_can_make_a_round_that_missed_its_gap_free(world, closed):
    with cut_short(50, 0):
        world.clear()
    assert at_deadline(world).status == "failed"
    round = publishing.publish_unproven(world.administrator, closed.pk, now=world.now)
    assert (round.unproven, round.bounded, Flight.objects.count(), faults(world, round)) == (
        True,
        False,
        2,
        [],
    )


def test_a_huge_stay_value_neither_ends_the_search_nor_passes_an_empty_schedule(world):
    world.open()
    world.bid(world.owner, "A1", 1, stay_value=Decimal(10_000_000))
    world.bid(world.rival, "B1", 70)
    world.close()
    assert at_deadline(world).failure == clearing.NOTHING_FOUND
    lifecycle.retry_round(None, world.round.pk, now=world.now)
    world.round.findings.create(allocation={}, gap="70")
    result = unsealed_result(world.clear())
    assert (result.status, result.allocation) == (Status.OPTIMAL, {"B1": "1"})
