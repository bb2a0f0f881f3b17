"""Solves a record's round again, for the one thing that arithmetic cannot show: that nothing was better."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from auctions.formats.numerals import plain
from auctions.formats.record import Record
from auctions.mechanism.case import Allocation, Case
from auctions.mechanism.case.money import exactly, to_cents
from auctions.mechanism.case.result import ClearingError, Status
from auctions.mechanism.checker import PRECISION, score, won_bids
from auctions.mechanism.clearing import Options, Progress, allocate, clear
from auctions.verification.checks import UNCHECKED, Check, feasibility_faults


def prove(record: Record, options: Options, *, progress: Progress | None = None) -> Check:
    """Compares welfare, not routes: allocations that tie are equally right."""
    try:
        faults = tuple(_faults(record, options, progress))
    except ClearingError as error:
        faults = (f"Nothing is proven, because the round could not be solved again: {error}",)
    priced = record.result.status is Status.OPTIMAL
    subject = "the granted one, or any operator's counterfactual" if priced else "the granted one"
    return Check("Optimality", f"Solved again, no allocation beats {subject}.", faults)


def _faults(record: Record, options: Options, progress: Progress | None) -> Iterator[str]:
    case, stated = record.case, record.result
    if any(feasibility_faults(case, stated)):
        yield UNCHECKED
        return
    solved = clear(case, options, progress=progress) if stated.status is Status.OPTIMAL else None
    slack = PRECISION * min((operator.weight for operator in case.operators.values()), default=0)
    best = score(case, solved.allocation if solved else allocate(case, options)).welfare
    granted = score(case, stated.allocation).welfare
    if best - granted > slack:
        yield f"The granted allocation has welfare {plain(granted)}, but {plain(best)} is possible."
    for operator, counterfactual in solved.counterfactuals.items() if solved else ():
        if operator not in stated.counterfactuals:
            yield f"The counterfactual of {operator} is missing."
            continue
        given = _welfare_without(case, stated.counterfactuals[operator], operator)
        missed = _welfare_without(case, counterfactual, operator) - given
        if missed > slack:
            short = to_cents(Fraction(missed) / Fraction(case.operators[operator].weight))
            yield f"The counterfactual of {operator} is not the best, which makes its charge {short} too low."


def _welfare_without(case: Case, allocation: Allocation, operator: str) -> Decimal:
    with exactly():
        own = case.operators[operator].weight * won_bids(case, allocation)[operator]
        return score(case, allocation).welfare - own
