"""From allocations to a checked result with its payments."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from auctions.mechanism.case import Allocation, Case, Pricing
from auctions.mechanism.case.money import charged, exactly
from auctions.mechanism.case.result import CheckError, Result, Status
from auctions.mechanism.checker.audit import Audit, Auditor, unknown_grants
from auctions.mechanism.feasibility.overcapacity import overcapacity_warnings

PRECISION = Decimal("0.0001")
"""Solvers work in floats. What they may miss must move no payment by as much as this."""


@dataclass(frozen=True, slots=True)
class Score:
    welfare: Decimal
    weighted_bids: Decimal
    congestion: Decimal
    """The sum of the congestion tables, before the congestion weight."""


def tie_margin(case: Case) -> Decimal:
    """Welfares that differ by no more than this are tied."""
    return PRECISION * min((operator.weight for operator in case.operators.values()), default=0)


def breaches(case: Case, allocation: Allocation) -> list[str]:
    """Every rule that the allocation breaks, in words that name no bid."""
    return unknown_grants(case, allocation) or Auditor(case).audit(allocation).breaches


def score(case: Case, allocation: Allocation) -> Score:
    """The welfare W and its two parts."""
    return _score(case, Auditor(case).audit(allocation))


def settle_free(case: Case, allocation: Allocation, status: Status) -> Result:
    """Check an allocation for which nobody pays."""
    auditor = Auditor(case)
    return _result(auditor, allocation, worth(auditor, allocation, "The allocation").score, status)


def settle(case: Case, allocation: Allocation, counterfactuals: Mapping[str, Allocation]) -> Result:
    """Check the allocation and every operator's counterfactual, and work out the payments."""
    if mismatched := counterfactuals.keys() ^ case.operators.keys():
        raise CheckError(
            f"There must be one counterfactual for each operator: {', '.join(sorted(mismatched))}."
        )
    auditor = Auditor(case)
    granted = worth(auditor, allocation, "The allocation")
    others = {
        operator: worth(auditor, counterfactuals[operator], f"The counterfactual of {operator}")
        for operator in sorted(case.operators)
    }
    _cross_check(case, granted, others, _groundings(auditor, allocation))
    payments = {
        operator: charged(
            (Fraction(other.without[operator]) - Fraction(granted.without[operator]))
            / Fraction(case.operators[operator].weight),
            case,
        )
        for operator, other in others.items()
    }
    return replace(
        _result(auditor, allocation, granted.score, Status.OPTIMAL),
        payments=payments,
        counterfactuals={operator: dict(sorted(counterfactuals[operator].items())) for operator in others},
    )


@dataclass(frozen=True, slots=True)
class Worth:
    """What a feasible allocation is worth."""

    score: Score
    without: Mapping[str, Decimal]
    """The welfare without each operator's own bids."""
    barred: frozenset[str]
    """The operators whose counterfactual it could not be."""


def worth(auditor: Auditor, allocation: Allocation, name: str) -> Worth:
    """Raises CheckError, under this name, if the allocation breaks a rule."""
    case = auditor.case
    if found := unknown_grants(case, allocation) or (audit := auditor.audit(allocation)).breaches:
        raise CheckError(f"{name} breaks a rule: {'; '.join(found[:3])}.")
    total = _score(case, audit)
    with exactly():
        without = {o: total.welfare - case.operators[o].weight * bids for o, bids in audit.won.items()}
    flying = frozenset(case.aircraft[aircraft].operator for aircraft in allocation)
    return Worth(total, without, flying if case.pricing is Pricing.STATUS_QUO else frozenset())


def _groundings(auditor: Auditor, allocation: Allocation) -> list[Worth]:
    """Under status-quo, the allocation less one operator's flights, wherever that is feasible."""
    case, worths = auditor.case, []
    if case.pricing is Pricing.STATUS_QUO:
        for operator in {case.aircraft[name].operator for name in allocation}:
            rest = {
                name: route for name, route in allocation.items() if case.aircraft[name].operator != operator
            }
            with suppress(CheckError):
                worths.append(worth(auditor, rest, operator))
    return worths


def _cross_check(case: Case, granted: Worth, others: Mapping[str, Worth], more: list[Worth]) -> None:
    """Each allocation claims to be the best for its purpose, so none of the rest may beat it."""
    slack = tie_margin(case)
    known = [granted, *others.values(), *more]
    with exactly():
        for operator, other in others.items():
            if operator in other.barred:
                raise CheckError(f"The counterfactual of {operator} flies its own aircraft, which must stay.")
            if other.score.welfare > granted.score.welfare + slack:
                raise CheckError(f"The allocation is not optimal: the counterfactual of {operator} beats it.")
            best = max(a.without[operator] for a in known if operator not in a.barred)
            if best > other.without[operator] + slack:
                raise CheckError(
                    f"The counterfactual of {operator} is not optimal: another allocation beats it."
                )


def _result(auditor: Auditor, allocation: Allocation, total: Score, status: Status) -> Result:
    return Result(
        status=status,
        allocation=dict(sorted(allocation.items())),
        welfare=total.welfare,
        weighted_bids=total.weighted_bids,
        congestion=total.congestion,
        payments=dict.fromkeys(sorted(auditor.case.operators), charged(0, auditor.case)),
        warnings=overcapacity_warnings(auditor.ceilings),
    )


def _score(case: Case, audit: Audit) -> Score:
    with exactly():
        weighted = sum((case.operators[name].weight * bids for name, bids in audit.won.items()), Decimal(0))
        return Score(weighted - case.congestion_weight * audit.congestion, weighted, audit.congestion)
