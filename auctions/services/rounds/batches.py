"""How a round's solves are split into batches, and how a worker takes one."""

from datetime import datetime

from django.conf import settings
from django.db.models import QuerySet

from auctions.mechanism.case import Case
from auctions.models import Batch, Round
from auctions.services.jobs import claim, unleased
from auctions.services.journal import log
from auctions.services.lock import market_lock
from auctions.services.rounds.lifecycle import queue_clearing


def routes_in(case: Case) -> int:
    return sum(len(aircraft.routes) for aircraft in case.aircraft.values())


def is_large(case: Case) -> bool:
    """Whether its counterfactuals are shared out. A smaller round is one batch."""
    return bool(routes_in(case) >= settings.VERTIPORT_LARGE_ROUND)


def waiting_batches(round: Round, now: datetime) -> QuerySet[Batch]:
    """Those of this attempt that no living worker holds."""
    return round.batches.filter(
        unleased(now), round__status__in=Round.PENDING, round__deadline=round.deadline, finished=False
    )


def claim_batch(round: Round, now: datetime) -> Batch | None:
    for batch in waiting_batches(round, now):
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


def share_out(round: Round, case: Case) -> None:
    """Split the counterfactuals into batches for any worker. The caller holds the market's lock."""
    operators = sorted(case.operators)
    count = min(settings.VERTIPORT_BATCHES, len(operators))
    Batch.objects.bulk_create(
        Batch(round=round, number=n + 1, operators=operators[n::count]) for n in range(count)
    )
    for _ in range(count - 1):  # this worker takes a batch itself
        queue_clearing(round)
