"""The solves of a round that allows a gap. Each finding is stored as it comes, so a death loses little."""

import logging
import random
import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from django.db import Error as DatabaseError
from django.db import transaction
from django.db.models import QuerySet

from auctions.mechanism import clearing as engine
from auctions.mechanism.case import Case
from auctions.mechanism.case.result import Finding, UnprovenError
from auctions.mechanism.checker import accept, assemble
from auctions.models import Batch, Round
from auctions.selectors.rounds.records import unsealed_case, unsealed_findings
from auctions.services.jobs import REQUEUE_AFTER, Clock, lease_kept
from auctions.services.lock import market_lock
from auctions.services.rounds.batches import claim_batch, is_large, routes_in, share_out, waiting_batches

logger = logging.getLogger(__name__)

GATHERING = timedelta(seconds=2)
"""The longest that one worker takes to claim every batch, so that others can take their share."""
POLL = timedelta(seconds=0.1)
LAST_MOMENT = timedelta(seconds=5)
"""The time that publishing is given before the first slot."""
ADOPT_AFTER = 2 * REQUEUE_AFTER
"""By then an idle worker would have taken over a dead one's batches."""


class _InterruptedError(Exception):
    """The round needs no more of this search, or needs the time shared out afresh."""


def due_at(round: Round) -> datetime:
    """When the round is settled on what has been found."""
    if round.imported or not round.max_gap:
        return round.deadline
    return min(round.deadline, round.starts_at - LAST_MOMENT)


def search(round: Round, first: Batch, options: engine.Options, clock: Clock) -> None:
    """Work on a claimed batch and on this worker's share of the others, until all is proven or time is up."""
    with lease_kept(_unfinished([first]), clock):
        case = unsealed_case(round)
        batches = _gather(round, case, first, clock)
    held, solves = _unfinished(batches), _solves(round, case, batches)
    try:
        with lease_kept(held, clock):
            if None not in solves:
                _await_allocation(round, held, clock)
            elif len(solves) > 1 and _misses_gap(round, case):
                # Charges are of no use to a round that fails, so the allocation has half the time to itself.
                half = replace(options, time_limit=_time_left(round, case, clock()) / 2)
                _find(round, [None], half, held, clock)
            _find(round, solves, replace(options, time_limit=_time_left(round, case, clock())), held, clock)
            held.update(finished=True)
    except _InterruptedError:
        held.update(leased_until=None)
    except DatabaseError:
        raise
    except Exception:
        if not _has_allocation(round):
            raise
        # No operator's solve may sink the round. As after a death, the leases lapse and the rest go on.
        logger.exception("A solve of round %s stopped", round.pk)


def _unfinished(batches: Sequence[Batch]) -> QuerySet[Batch]:
    return Batch.objects.filter(pk__in=[batch.pk for batch in batches], finished=False)


def _has_allocation(round: Round) -> bool:
    return round.findings.filter(without="").exists()


def _misses_gap(round: Round, case: Case) -> bool:
    """Whether the allocation has had a turn, and the round would fail on what that found."""
    findings = [finding for finding in unsealed_findings(round) if finding.without is None]
    if not findings or any(finding.proven for finding in findings):
        return False
    try:
        accept(assemble(case, findings), round.max_gap)
    except UnprovenError:
        return True
    return False


def _gather(round: Round, case: Case, first: Batch, clock: Clock) -> list[Batch]:
    """Claim the waiting batches one by one, with pauses, so that the idle workers end up with equal shares.

    One search over several batches sets up once, and passes the time of easy solves on to hard ones.
    """
    if first.number == 0 and is_large(case):
        with market_lock():
            if list(round.batches.all()) == [first]:
                share_out(round, case)
    batches = [first]
    pause = min(GATHERING, (due_at(round) - clock()) / 50) / max(1, round.batches.count() - 1)
    while waiting_batches(round, clock()).exists():
        if batches[-1].number > 0:  # the allocation's turn comes before any other, so it is no share
            time.sleep(max(0, pause.total_seconds()))
        if (batch := claim_batch(round, clock())) is None:
            break
        batches.append(batch)
    return batches


def _solves(round: Round, case: Case, batches: Sequence[Batch]) -> list[str | None]:
    whole = round.batches.count() == 1
    operators = list(case.operators) if whole else [name for batch in batches for name in batch.operators]
    # No name buys a better turn, and a solve that kills its worker does not always come before the same ones.
    random.shuffle(operators)
    return [None, *operators] if any(batch.number == 0 for batch in batches) else [*operators]


def _await_allocation(round: Round, held: QuerySet[Batch], clock: Clock) -> None:
    """Wait for the end of its first turn, in another worker. Once proven, it spares the losers' solves."""
    for _ in range(int(engine.ALLOCATION_SHARE * (due_at(round) - clock()) / POLL)):
        if _has_allocation(round):
            return
        _go_on(round, held, clock())
        time.sleep(POLL.total_seconds())


def _go_on(round: Round, held: QuerySet[Batch], now: datetime) -> None:
    """Interrupt the search if the round is over, or if a dead worker's batch has found no taker."""
    abandoned = round.batches.filter(finished=False, leased_until__lt=now - ADOPT_AFTER).exclude(pk__in=held)
    if abandoned.exists() or not held.filter(round__status__in=Round.PENDING).exists():
        raise _InterruptedError


def _time_left(round: Round, case: Case, now: datetime) -> float:
    """Less what checking and publishing take: about a second for each thousand routes."""
    left = max(0, (due_at(round) - now).total_seconds())
    return left - min(1 + routes_in(case) / 1000, left / 4)


def _find(
    round: Round, solves: list[str | None], options: engine.Options, held: QuerySet[Batch], clock: Clock
) -> None:
    case, known = unsealed_case(round), unsealed_findings(round)
    first_turn = all(finding.without is not None for finding in known)
    rows: dict[str | None, int] = {}

    def keep(finding: Finding) -> None:
        with transaction.atomic():
            # Publishing deletes the batches and then the findings, so this write orders the two of us.
            if not held.filter(round__status__in=Round.PENDING).update(finished=False):
                raise _InterruptedError
            if finding.without in rows:
                round.findings.filter(pk=rows[finding.without]).delete()
            rows[finding.without] = round.findings.create(
                without=finding.without or "",
                allocation=finding.allocation,
                gap="" if finding.gap is None else str(finding.gap),
            ).pk
        _go_on(round, held, clock())
        if first_turn and finding.without is None and len(solves) > 1 and _misses_gap(round, case):
            raise _InterruptedError

    if options.time_limit:
        for finding in engine.find(case, solves, options, known=known, keep=keep):
            if finding.without not in rows and finding not in known:  # it needed no turn
                keep(finding)
