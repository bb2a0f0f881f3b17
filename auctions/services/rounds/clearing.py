"""What a worker does with a closed round. It may run twice, side by side, or die at any line."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from django.db import Error as DatabaseError
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from auctions.formats.errors import FormatError
from auctions.mechanism import clearing as engine
from auctions.mechanism.case.result import ClearingError, Result, Status, UnprovenError
from auctions.mechanism.checker import accept, assemble, settle
from auctions.models import Batch, Round
from auctions.selectors.rounds.lookup import progress
from auctions.selectors.rounds.records import unsealed_case, unsealed_findings
from auctions.services.jobs import REQUEUE_AFTER, Clock, lease_kept, unleased
from auctions.services.journal import alert_administrators
from auctions.services.lock import market_lock
from auctions.services.rounds.batches import claim_batch, is_large, share_out
from auctions.services.rounds.lifecycle import fail_round, queue_clearing
from auctions.services.rounds.publishing import publish
from auctions.services.rounds.search import due_at, search
from auctions.services.solving import solver_options

logger = logging.getLogger(__name__)

TOO_LATE = "It was not proven optimal by its deadline."
NOTHING_FOUND = "No worker had found an allocation by its deadline."
BEGUN = "Its first slot began before its result could be published."


def clear_round(round_id: int, *, clock: Clock = timezone.now) -> None:
    """Solve the batches that nobody holds, and publish the result if they were the last."""
    round = Round.objects.filter(pk=round_id, status__in=Round.PENDING).first()
    if round is None:
        return
    with _failing(round, clock):
        while batch := claim_batch(round, clock()):
            if round.max_gap:
                search(round, batch, solver_options(None), clock)
            else:
                _prove(round, batch, clock)
        batches = list(round.batches.filter(round__status__in=Round.PENDING))
        if batches and all(batch.finished for batch in batches):
            _publish(round, _best_found(round) if round.max_gap else _proven(round, batches), clock)


def supervise(now: datetime) -> None:
    """Settle the rounds whose time is up, and queue again those that no worker is on."""
    pending = Round.objects.filter(status__in=Round.PENDING)
    for round in pending.all():
        if now < due_at(round):
            continue
        if round.max_gap:
            with _failing(round, lambda: now):
                _publish(round, _best_found(round), lambda: now)
        else:
            fail_round(round, TOO_LATE, now=now)
    unfinished = Batch.objects.filter(round=OuterRef("pk"), finished=False)
    waiting = pending.filter(Q(Exists(unfinished.filter(unleased(now)))) | ~Q(Exists(unfinished)))
    for round in waiting.filter(queued_at__lt=now - REQUEUE_AFTER):
        Round.objects.filter(pk=round.pk).update(queued_at=now)
        queue_clearing(round)


@contextmanager
def _failing(round: Round, clock: Clock) -> Iterator[None]:
    """Turn an error into the round's failure."""
    try:
        yield
    except DatabaseError:
        raise  # not the round's fault: the lease lapses, and the work is queued again
    except ClearingError as error:
        fail_round(round, _sentence(error), now=clock())
    except FormatError as error:
        fail_round(round, f"Its snapshot cannot be cleared: {error}", now=clock())
    except Exception:
        logger.exception("Round %s could not be cleared", round.pk)
        fail_round(round, "An unexpected error stopped it; the worker's log has the details.", now=clock())


def _sentence(error: Exception) -> str:
    text = str(error).rstrip(".")
    return f"{text[:1].upper()}{text[1:]}."


def _prove(round: Round, batch: Batch, clock: Clock) -> None:
    """With no gap allowed every solve must be proven, so each may take all the time that is left."""
    row = Batch.objects.filter(pk=batch.pk, finished=False)
    with lease_kept(row, clock):
        case = unsealed_case(round)
        if (left := (round.deadline - clock()).total_seconds()) <= 0:
            raise ClearingError(TOO_LATE)
        options = solver_options(left)

        def report(done: int, total: int) -> None:
            row.update(solves_done=done)

        if batch.number > 0:
            granted = round.batches.values_list("allocation", flat=True).get(number=0) or {}
            found = engine.solve_counterfactuals(case, granted, batch.operators, options, progress=report)
            row.update(finished=True, solves_done=len(batch.operators), counterfactuals=found)
            return
        try:
            if is_large(case):
                allocation = dict(engine.allocate(case, options))
                with market_lock():
                    if row.update(finished=True, solves_done=1, allocation=allocation):
                        share_out(round, case)
            else:
                result = engine.clear(case, options, progress=report)
                row.update(
                    finished=True, allocation=result.allocation, counterfactuals=result.counterfactuals
                )
        except UnprovenError as error:
            if error.best is not None:
                row.update(allocation=error.best)
            raise


def _proven(round: Round, batches: list[Batch]) -> Result:
    counterfactuals = {
        operator: best for batch in batches for operator, best in batch.counterfactuals.items()
    }
    return settle(unsealed_case(round), batches[0].allocation or {}, counterfactuals)


def _best_found(round: Round) -> Result:
    """The result that the stored findings give, whichever batches have reported."""
    findings = unsealed_findings(round)
    # One huge stay value would bring even an allocation that grants nothing within the gap.
    if not any(finding.without is None for finding in findings):
        raise ClearingError(NOTHING_FOUND)
    try:
        return accept(assemble(unsealed_case(round), findings), round.max_gap)
    except UnprovenError as error:
        round.batches.filter(number=0).update(allocation=error.best)
        raise


def _publish(attempt: Round, result: Result, clock: Clock) -> None:
    with market_lock() as market:
        round = Round.objects.filter(
            pk=attempt.pk, deadline=attempt.deadline, status__in=Round.PENDING
        ).first()
        if round is None:
            return
        now = clock()
        if not round.max_gap and now >= round.deadline:
            fail_round(round, TOO_LATE, now=now)
        elif not round.imported and now >= round.starts_at:
            fail_round(round, BEGUN, now=now)
        else:
            if result.status is Status.BOUNDED:
                _warn_of_missing_solves(round, now)
            publish(None, market, round, result, now=now)


def _warn_of_missing_solves(round: Round, now: datetime) -> None:
    solves = progress(round)
    if missing := solves.total - solves.done:
        alert_administrators(
            f"{round} cleared, but no worker reached {missing} of its {solves.total - 1} operators' charges, "
            "so those are probably too low. Check that the workers are running.",
            now=now,
            round=round,
        )
