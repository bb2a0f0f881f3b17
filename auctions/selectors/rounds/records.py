"""A closed round's frozen case, its result and its record."""

from decimal import Decimal
from functools import lru_cache

from django.db.models import QuerySet

from auctions.formats.case_file import read_case
from auctions.formats.record import Record
from auctions.formats.record.receipts import Opening
from auctions.formats.record.result import read_result
from auctions.mechanism.case import Case
from auctions.mechanism.case.result import Finding, Result, Status
from auctions.models import Outcome, Round, Snapshot, User
from auctions.selectors.accounts.roles import require_overseer
from auctions.selectors.bidding.menus import published_receipts


def outcomes(viewer: User) -> QuerySet[Outcome]:
    """The totals of cleared rounds."""
    require_overseer(viewer)
    return Outcome.objects.defer("result")


def record(viewer: User, round: Round) -> Record:
    require_overseer(viewer)
    return unsealed_record(round, unsealed_result(round))


# What follows holds every operator's bids. Its callers answer for what a viewer gets to see.


def unsealed_case(round: Round) -> Case:
    return _parsed_case(Snapshot.objects.values_list("case", flat=True).get(round=round))


def unsealed_result(round: Round) -> Result:
    return read_result(Outcome.objects.values_list("result", flat=True).get(round=round))


def unsealed_findings(round: Round) -> list[Finding]:
    rows = round.findings.order_by("pk").values_list("without", "allocation", "gap")
    return [Finding(without or None, found, Decimal(gap) if gap else None) for without, found, gap in rows]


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
        max_gap=round.max_gap if result.status is Status.BOUNDED else None,
    )


@lru_cache(maxsize=4)
def _parsed_case(text: str) -> Case:
    return read_case(text.encode())[0]
