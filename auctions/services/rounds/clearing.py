"""What a worker does with a closed round. It may run twice, side by side, or die at any line."""

import logging
from datetime import datetime

from django.conf import settings
from django.db import Error as DatabaseError
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from auctions.formats.errors import FormatError
from auctions.mechanism import clearing as engine
from auctions.mechanism.case import Case
from auctions.mechanism.case.result import ClearingError, UnprovenError
from auctions.mechanism.checker import settle
from auctions.models import Batch, Round
from auctions.selectors.rounds.records import unsealed_case
from auctions.services.jobs import REQUEUE_AFTER, Clock, claim, lease_kept, unleased
from auctions.services.journal import log
from auctions.services.lock import market_lock
from auctions.services.rounds.lifecycle import fail_round, queue_clearing
from auctions.services.rounds.publishing import publish

logger = logging.getLogger(__name__)

TOO_LATE = "It was not proven optimal by its deadline."


def solver_options(time_limit: float | None) -> engine.Options:
    return engine.Options(settings.VERTIPORT_ENGINE, settings.VERTIPORT_PULP_SOLVER, time_limit)


def clear_round(round_id: int, *, clock: Clock = timezone.now) -> None:
    """Solve the batches that nobody holds, and publish the result if they were the last."""
    round = Round.objects.filter(pk=round_id, status__in=Round.PENDING).first()
    if round is None:
        return
    try:
        while batch := _claim_batch(round, clock()):
            _solve(round, batch, clock)
        _settle(round, clock)
    except DatabaseError:
        raise  # not the round's fault: the lease lapses, and the work is queued again
    except ClearingError as error:
        fail_round(round, _sentence(error), now=clock())
    except FormatError as error:
        fail_round(round, f"Its snapshot cannot be cleared: {error}", now=clock())
    except Exception:
        logger.exception("Round %s could not be cleared", round_id)
        fail_round(round, "An unexpected error stopped it; the worker's log has the details.", now=clock())


def _sentence(error: Exception) -> str:
    text = str(error).rstrip(".")
    return f"{text[:1].upper()}{text[1:]}."


def _claim_batch(round: Round, now: datetime) -> Batch | None:
    for batch in round.batches.filter(unleased(now), round__status__in=Round.PENDING, finished=False):
        if claim(Batch.objects.filter(pk=batch.pk, finished=False), now):
            if batch.number == 0:
                _begin(round, now)
            return batch
    return None


def _begin(round: Round, now: datetime) -> None:
    with market_lock():
        if Round.objects.filter(pk=round.pk, status=Round.Status.CLOSED).update(status=Round.Status.CLEARING):
            log(
                None,
                "round clearing",
                round,
                now=now,
                before={"status": "closed"},
                after={"status": "clearing"},
            )


def _solve(round: Round, batch: Batch, clock: Clock) -> None:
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
            if (
                sum(len(aircraft.routes) for aircraft in case.aircraft.values())
                >= settings.VERTIPORT_LARGE_ROUND
            ):
                _share_out(round, row, case, dict(engine.allocate(case, options)))
            else:
                result = engine.clear(case, options, progress=report)
                row.update(
                    finished=True, allocation=result.allocation, counterfactuals=result.counterfactuals
                )
        except UnprovenError as error:
            if error.best is not None:
                row.update(allocation=error.best)
            raise


def _share_out(round: Round, first: QuerySet[Batch], case: Case, allocation: dict[str, str]) -> None:
    """Store the allocation, and split the operators' counterfactuals into batches for any worker."""
    operators = sorted(case.operators)
    count = min(settings.VERTIPORT_BATCHES, len(operators))
    with market_lock():
        if first.update(finished=True, solves_done=1, allocation=allocation):
            Batch.objects.bulk_create(
                Batch(round=round, number=n + 1, operators=operators[n::count]) for n in range(count)
            )
            for _ in range(count - 1):  # this worker takes a batch itself
                queue_clearing(round)


def _settle(round: Round, clock: Clock) -> None:
    batches = list(round.batches.filter(round__status__in=Round.PENDING))
    if not batches or not all(batch.finished for batch in batches):
        return
    allocation = batches[0].allocation or {}
    counterfactuals = {
        operator: best for batch in batches for operator, best in batch.counterfactuals.items()
    }
    result = settle(unsealed_case(round), allocation, counterfactuals)
    with market_lock() as market:
        round.refresh_from_db()
        now = clock()
        if round.pending and now >= round.deadline:
            fail_round(round, TOO_LATE, now=now)
        elif round.pending:
            publish(None, market, round, result, now=now)


def supervise(now: datetime) -> None:
    """Fail the rounds that have missed their deadline, and queue again those that no worker is on."""
    pending = Round.objects.filter(status__in=Round.PENDING)
    for round in pending.filter(deadline__lte=now):
        fail_round(round, TOO_LATE, now=now)
    unfinished = Batch.objects.filter(round=OuterRef("pk"), finished=False)
    waiting = pending.filter(Q(Exists(unfinished.filter(unleased(now)))) | ~Q(Exists(unfinished)))
    for round in waiting.filter(queued_at__lt=now - REQUEUE_AFTER):
        Round.objects.filter(pk=round.pk).update(queued_at=now)
        queue_clearing(round)
