"""Finding rounds, and how far each has come."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q, QuerySet, Sum

from auctions.models import Flight, Round, Snapshot, User


@dataclass(frozen=True, slots=True)
class Progress:
    done: int
    total: int


def rounds(viewer: User) -> QuerySet[Round]:
    """Imported rounds are no part of the market, so operators do not see them."""
    return Round.objects.all() if viewer.oversees else live_rounds()


def cleared_rounds(viewer: User) -> QuerySet[Round]:
    return rounds(viewer).filter(status=Round.Status.CLEARED)


def live_rounds() -> QuerySet[Round]:
    return Round.objects.filter(imported=False)


def open_round() -> Round | None:
    return Round.objects.filter(status=Round.Status.OPEN).first()


def pending_round() -> Round | None:
    """The live round that has closed and awaits its result. There is never more than one."""
    return live_rounds().filter(status__in=Round.PENDING).first()


def slots_in_use(now: datetime) -> bool:
    """Whether a round may still grant slots, or a flight still holds one."""
    unsettled = Q(status=Round.Status.OPEN) | Q(
        status__in=[Round.Status.FAILED, *Round.PENDING], starts_at__gt=now
    )
    return live_rounds().filter(unsettled).exists() or Flight.objects.unfinished(now).exists()


def chain_head() -> Round | None:
    """The live round that was cleared last. Its digest covers every one before it."""
    return live_rounds().filter(status=Round.Status.CLEARED).first()


def why_final(round: Round, now: datetime) -> str | None:
    """Why a round can no longer be retried or published unproven."""
    if round.status != Round.Status.FAILED:
        return f"{round} is {round.status}, not failed."
    if round.imported:
        return None
    if now >= round.starts_at:
        return f"The first slot of round {round.pk} has begun."
    if live_rounds().filter(pk__gt=round.pk, closed_at__isnull=False).exists():
        return "A later round has closed, and rounds clear in order."
    return None


def progress(round: Round) -> Progress:
    """How many of a closed round's solves have an answer."""
    total = Snapshot.objects.values_list("solves", flat=True).get(round=round)
    if round.max_gap:
        return Progress(round.findings.values("without").distinct().count(), total)
    return Progress(round.batches.aggregate(done=Sum("solves_done"))["done"] or 0, total)
