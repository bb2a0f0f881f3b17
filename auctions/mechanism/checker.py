"""Checks and prices allocations in exact arithmetic. It trusts no solver and imports none."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from auctions.mechanism.case import Allocation, Case, Pricing
from auctions.mechanism.labels import RESOURCE_LABELS, limit_label, time_label
from auctions.mechanism.money import exactly, to_cents
from auctions.mechanism.overcapacity import overcapacity_warnings
from auctions.mechanism.result import CheckError, Result, Status
from auctions.mechanism.usage import Ceilings, Use, congestion_cost, count_usage

PRECISION = Decimal("0.0001")
"""Solvers work in floats. What they may miss must move no payment by as much as this."""


@dataclass(frozen=True, slots=True)
class Score:
    welfare: Decimal
    weighted_bids: Decimal
    congestion: Decimal
    """The sum of the congestion tables, before the congestion weight."""


def breaches(case: Case, allocation: Allocation) -> list[str]:
    """Every rule that the allocation breaks, in words that name no bid."""
    return _unknown(case, allocation) or _breaches(Ceilings(case), allocation, count_usage(case, allocation))


def won_bids(case: Case, allocation: Allocation) -> dict[str, Decimal]:
    """Each operator's granted bids and stay values, unweighted."""
    won = dict.fromkeys(sorted(case.operators), Decimal(0))
    with exactly():
        for aircraft in case.aircraft.values():
            route = allocation.get(aircraft.id)
            won[aircraft.operator] += aircraft.stay_value if route is None else aircraft.route(route).bid
    return won


def score(case: Case, allocation: Allocation) -> Score:
    """The welfare W and its two parts."""
    return _score(case, won_bids(case, allocation), count_usage(case, allocation))


def settle_free(case: Case, allocation: Allocation, status: Status) -> Result:
    """Check an allocation for which nobody pays."""
    ceilings = Ceilings(case)
    return _result(ceilings, allocation, _audit(ceilings, allocation, "The allocation").score, status)


def settle(case: Case, allocation: Allocation, counterfactuals: Mapping[str, Allocation]) -> Result:
    """Check the allocation and every operator's counterfactual, and work out the payments."""
    if mismatched := counterfactuals.keys() ^ case.operators.keys():
        raise CheckError(
            f"There must be one counterfactual for each operator: {', '.join(sorted(mismatched))}."
        )
    ceilings = Ceilings(case)
    granted = _audit(ceilings, allocation, "The allocation")
    others = {
        operator: _audit(ceilings, counterfactuals[operator], f"The counterfactual of {operator}")
        for operator in sorted(case.operators)
    }
    _cross_check(case, granted, others)
    payments = {
        operator: to_cents(
            (Fraction(other.without[operator]) - Fraction(granted.without[operator]))
            / Fraction(case.operators[operator].weight)
        )
        for operator, other in others.items()
    }
    return replace(
        _result(ceilings, allocation, granted.score, Status.OPTIMAL),
        payments=payments,
        counterfactuals={operator: dict(sorted(counterfactuals[operator].items())) for operator in others},
    )


@dataclass(frozen=True, slots=True)
class _Audit:
    """What a feasible allocation is worth."""

    score: Score
    without: Mapping[str, Decimal]
    """The welfare without each operator's own bids."""
    barred: frozenset[str]
    """The operators whose counterfactual it could not be."""


def _audit(ceilings: Ceilings, allocation: Allocation, name: str) -> _Audit:
    case = ceilings.case
    found = _unknown(case, allocation)
    if not found:
        used = count_usage(case, allocation)
        found = _breaches(ceilings, allocation, used)
    if found:
        raise CheckError(f"{name} breaks a rule: {'; '.join(found[:3])}.")
    won = won_bids(case, allocation)
    total = _score(case, won, used)
    with exactly():
        without = {o: total.welfare - case.operators[o].weight * bids for o, bids in won.items()}
    flying = frozenset(case.aircraft[aircraft].operator for aircraft in allocation)
    return _Audit(total, without, flying if case.pricing is Pricing.STATUS_QUO else frozenset())


def _cross_check(case: Case, granted: _Audit, others: Mapping[str, _Audit]) -> None:
    """Each allocation claims to be the best for its purpose, so none of the rest may beat it."""
    slack = PRECISION * min((operator.weight for operator in case.operators.values()), default=0)
    with exactly():
        for operator, other in others.items():
            if operator in other.barred:
                raise CheckError(f"The counterfactual of {operator} flies its own aircraft, which must stay.")
            if other.score.welfare > granted.score.welfare + slack:
                raise CheckError(f"The allocation is not optimal: the counterfactual of {operator} beats it.")
            best = max(a.without[operator] for a in (granted, *others.values()) if operator not in a.barred)
            if best > other.without[operator] + slack:
                raise CheckError(
                    f"The counterfactual of {operator} is not optimal: another allocation beats it."
                )


def _result(ceilings: Ceilings, allocation: Allocation, total: Score, status: Status) -> Result:
    return Result(
        status=status,
        allocation=dict(sorted(allocation.items())),
        welfare=total.welfare,
        weighted_bids=total.weighted_bids,
        congestion=total.congestion,
        payments=dict.fromkeys(sorted(ceilings.case.operators), to_cents(0)),
        warnings=overcapacity_warnings(ceilings),
    )


def _score(case: Case, won: Mapping[str, Decimal], used: Mapping[Use, int]) -> Score:
    with exactly():
        weighted = sum((case.operators[operator].weight * bids for operator, bids in won.items()), Decimal(0))
        congestion = Decimal(0)
        for (resource, place, slot), count in used.items():
            congestion += congestion_cost(case.profile(resource, place).congestion[slot], count)
        return Score(weighted - case.congestion_weight * congestion, weighted, congestion)


def _unknown(case: Case, allocation: Allocation) -> list[str]:
    found = []
    for name, route in allocation.items():
        if name not in case.aircraft:
            found.append(f"{name} is no aircraft of this round")
        elif all(offered.id != route for offered in case.aircraft[name].routes):
            found.append(f"{name} has no route {route}")
    return sorted(found)


def _breaches(ceilings: Ceilings, allocation: Allocation, used: Mapping[Use, int]) -> list[str]:
    case = ceilings.case
    found = [
        f"route {route} of {name} parks at an overfull vertiport"
        for name, route in allocation.items()
        if not ceilings.eligible(case.aircraft[name].route(route).legs)
    ]
    for use, count in used.items():
        if (most := ceilings.ceiling(use)) is not None and count > most:
            resource, place, slot = use
            when = time_label(case.timeline, slot)
            found.append(f"{RESOURCE_LABELS[resource]} {place} at {when}: {count}, where the limit is {most}")
    for window, most in ceilings.windows.items():
        if (count := window.count(used)) > most:
            when = time_label(case.timeline, window.first)
            found.append(f"the {limit_label(window.limit)} counts {count} from {when}")
    return sorted(found)
