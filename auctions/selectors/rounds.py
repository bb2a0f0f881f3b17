"""Rounds, their frozen cases and their results, as each viewer may see them."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet, Sum

from auctions.formats.case_file import read_case
from auctions.formats.receipts import Opening
from auctions.formats.record import Record
from auctions.formats.result_file import read_result
from auctions.mechanism.case import Case
from auctions.mechanism.result import Result
from auctions.models import Outcome, Round, Snapshot, User
from auctions.selectors.menus import published_receipts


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
    """How many of a closed round's solves have finished."""
    total = Snapshot.objects.values_list("solves", flat=True).get(round=round)
    return Progress(round.batches.aggregate(done=Sum("solves_done"))["done"] or 0, total)


def outcomes(viewer: User) -> QuerySet[Outcome]:
    """The totals of cleared rounds."""
    require_overseer(viewer)
    return Outcome.objects.defer("result")


def record(viewer: User, round: Round) -> Record:
    require_overseer(viewer)
    return unsealed_record(round, unsealed_result(round))


def require_overseer(viewer: User) -> None:
    if not viewer.oversees:
        raise PermissionDenied("Only regulators and administrators see a whole round.")


# What follows holds every operator's bids. It is for services, and for selectors that filter by viewer.


def unsealed_case(round: Round) -> Case:
    return _parsed_case(Snapshot.objects.values_list("case", flat=True).get(round=round))


def unsealed_result(round: Round) -> Result:
    return read_result(Outcome.objects.values_list("result", flat=True).get(round=round))


def unsealed_record(round: Round, result: Result) -> Record:
    counted = round.menus.filter(latest=True, withdrawn=False)
    openings = sorted(counted.values_list("aircraft__registration", "version", "salt"))
    return Record(
        round_id=round.pk,
        case=unsealed_case(round),
        result=result,
        receipts=tuple(published_receipts(round)),
        openings=tuple(Opening(*opening) for opening in openings),
        previous=round.previous_digest,
        imported=round.imported,
    )


@lru_cache(maxsize=4)
def _parsed_case(text: str) -> Case:
    return read_case(text.encode())[0]
