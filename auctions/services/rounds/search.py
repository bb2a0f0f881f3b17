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
from auctions.mechanism.case.result import Finding
from auctions.models import Batch, Round
from auctions.selectors.rounds.records import unsealed_case, unsealed_findings
from auctions.services.jobs import REQUEUE_AFTER, Clock, lease_kept
from auctions.services.rounds.batches import claim_batch, is_large, routes_in, share_out, waiting_batches

logger = logging.getLogger(__name__)

GATHERING = timedelta(seconds=2)
"""The longest that one worker takes to claim every batch, so that others can take their share."""
LAST_MOMENT = timedelta(seconds=5)
"""The time that publishing is given before the first slot."""
ADOPT_AFTER = 2 * REQUEUE_AFTER
"""By then an idle worker would have taken over a dead one's batches."""


class _InterruptedError(Exception):
    """The round needs no more of this search, or needs this worker for more batches."""


def due_at(round: Round) -> datetime:
    """When the round is settled on what has been found."""
    if round.imported or not round.max_gap:
        return round.deadline
    return min(round.deadline, round.starts_at - LAST_MOMENT)


def search(round: Round, first: Batch, options: engine.Options, clock: Clock) -> None:
    """Work on a claimed batch and on this worker's share of the others, until all is proven or time is up."""
    batches = _gather(round, first, clock)
    held = Batch.objects.filter(pk__in=[batch.pk for batch in batches], finished=False)
    try:
        with lease_kept(held, clock):
            case = unsealed_case(round)
            left = _time_left(round, case, clock())
            if first.number == 0 and is_large(case):
                _find(round, [None], replace(options, time_limit=engine.ALLOCATION_SHARE * left), held, clock)
                share_out(round, held, case)
            else:
                _find(round, _solves(case, batches), replace(options, time_limit=left), held, clock)
                held.update(finished=True)
    except _InterruptedError:
        held.update(leased_until=None)
    except DatabaseError:
        raise
    except Exception:
        if not round.findings.filter(without="").exists():
            raise
        # No operator's solve may sink the round. As after a death, the leases lapse and the rest go on.
        logger.exception("A solve of round %s stopped", round.pk)


def _gather(round: Round, first: Batch, clock: Clock) -> list[Batch]:
    """Claim the waiting batches one by one, with pauses, so that the idle workers end up with equal shares.

    One search over several batches sets up once, and passes the time of easy solves on to hard ones.
    """
    batches = [first]
    pause = min(GATHERING, (due_at(round) - clock()) / 50) / max(1, round.batches.count() - 1)
    while waiting_batches(round, clock()).exists():
        time.sleep(max(0, pause.total_seconds()))
        if (batch := claim_batch(round, clock())) is None:
            break
        batches.append(batch)
    return batches


def _solves(case: Case, batches: Sequence[Batch]) -> list[str | None]:
    """Batch 1 goes on with the allocation, which may have had too little time for a proof."""
    numbers = {batch.number for batch in batches}
    operators = list(case.operators) if 0 in numbers else [o for batch in batches for o in batch.operators]
    # No name buys a better turn, and a solve that kills its worker does not always come before the same ones.
    random.shuffle(operators)
    return [None, *operators] if numbers & {0, 1} else [*operators]


def _time_left(round: Round, case: Case, now: datetime) -> float:
    """Less what checking and publishing take: about a second for each thousand routes."""
    left = max(0, (due_at(round) - now).total_seconds())
    return left - min(1 + routes_in(case) / 1000, left / 4)


def _find(
    round: Round, solves: list[str | None], options: engine.Options, held: QuerySet[Batch], clock: Clock
) -> None:
    known = unsealed_findings(round)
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
        abandoned = round.batches.filter(finished=False, leased_until__lt=clock() - ADOPT_AFTER)
        if abandoned.exclude(pk__in=held).exists():
            raise _InterruptedError

    if options.time_limit:
        for finding in engine.find(unsealed_case(round), solves, options, known=known, keep=keep):
            if finding.without not in rows and finding not in known:  # it needed no turn
                keep(finding)
