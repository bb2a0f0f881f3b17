"""Studies, and the figures of a whole round."""

from dataclasses import dataclass

from django.db.models import QuerySet

from auctions.mechanism.analysis.fairness import Treatment, fairness
from auctions.mechanism.analysis.studies import Summary, summarise
from auctions.mechanism.case import Case
from auctions.models import Round, Study, User
from auctions.selectors.accounts.roles import require_overseer
from auctions.selectors.rounds.lookup import cleared_rounds
from auctions.selectors.rounds.records import unsealed_case, unsealed_result


@dataclass(frozen=True, slots=True)
class Report:
    case: Case
    summary: Summary
    treatments: tuple[Treatment, ...]


def studies(viewer: User) -> QuerySet[Study]:
    """An operator sees only the lowest winning bids of its own routes."""
    return Study.objects.all() if viewer.oversees else Study.objects.filter(operator=viewer.operator_id)


def round_report(viewer: User, round: Round) -> Report:
    """A cleared round's totals, and how it treated each operator."""
    require_overseer(viewer)
    round = cleared_rounds(viewer).get(pk=round.pk)
    case, result = unsealed_case(round), unsealed_result(round)
    return Report(case, summarise(case, result), fairness(case, result))
