"""Solves a record's round again, for the one thing that arithmetic cannot show: that nothing was better."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from auctions.formats.numerals import plain
from auctions.formats.record import Record
from auctions.mechanism.case import Allocation, Case
from auctions.mechanism.case.money import exactly, to_cents
from auctions.mechanism.case.result import ClearingError, Finding, Status
from auctions.mechanism.checker import assemble, score, tie_margin, won_bids
from auctions.mechanism.clearing import Options, Progress, allocate, clear, find
from auctions.verification.checks import UNCHECKED, Check, feasibility_faults

UNSOLVED = "Nothing is proven, because the round could not be solved again: {}"
LEAST_SECONDS = 60


def prove(record: Record, options: Options, *, progress: Progress | None = None) -> Check:
    """Compares welfare, not routes: allocations that tie are equally right."""
    if record.result.status is Status.BOUNDED:
        return _test_bounds(record, options, progress)
    try:
        faults = tuple(_faults(record, options, progress))
    except ClearingError as error:
        faults = (UNSOLVED.format(error),)
    priced = record.result.status is Status.OPTIMAL
    subject = "the granted one, or any operator's counterfactual" if priced else "the granted one"
    return Check("Optimality", f"Solved again, no allocation beats {subject}.", faults)


def _faults(record: Record, options: Options, progress: Progress | None) -> Iterator[str]:
    case, stated = record.case, record.result
    if any(feasibility_faults(case, stated)):
        yield UNCHECKED
        return
    solved = clear(case, options, progress=progress) if stated.status is Status.OPTIMAL else None
    slack = tie_margin(case)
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


def _test_bounds(record: Record, options: Options, progress: Progress | None) -> Check:
    """A bound is false if an allocation beats it, and confirmed if a new search proves one as low."""
    case, stated = record.case, record.result
    name, proves = "Bounds", "Solved again, no allocation can beat the bound on the welfare or any other."
    if any(feasibility_faults(case, stated)):
        return Check(name, proves, (UNCHECKED,))
    if stated.welfare_bound is None or stated.counterfactual_bounds.keys() != case.operators.keys():
        return Check(name, proves, ("There must be a bound on the welfare, and one for each operator.",))
    if options.time_limit is None:  # a round that was not proven may never be
        options = replace(options, time_limit=max(LEAST_SECONDS, 3 * stated.seconds))
    known = [Finding(None, stated.allocation, None)]
    known += [Finding(operator, found, None) for operator, found in stated.counterfactuals.items()]
    try:
        # It is told nothing of the record, or the allocation would go without its first turn.
        findings = find(case, [None, *sorted(case.operators)], options, progress=progress)
        solved = assemble(case, [*findings, *known])
    except ClearingError as error:
        return Check(name, proves, (UNSOLVED.format(error),))
    claims = [("the welfare", stated.welfare_bound, solved.welfare, solved.welfare + solved.gap)]
    for operator, bound in sorted(stated.counterfactual_bounds.items()):
        reached = _welfare_without(case, solved.counterfactuals[operator], operator)
        proven = solved.counterfactual_bounds.get(operator, reached)
        claims.append((f"the counterfactual of {operator}", bound, reached, proven))
    faults, unchecked, slack = [], [], tie_margin(case)
    for subject, bound, reached, proven in claims:
        claim = f"The bound on {subject}, {plain(bound)},"
        if reached - bound > slack:
            faults.append(f"{claim} is false: {plain(reached)} is possible.")
        elif proven - bound > slack:
            unchecked.append(f"{claim} was not beaten, but only {plain(proven)} was proven in the time.")
    if unchecked:
        proves = f"Solved again, {len(claims) - len(unchecked)} of the {len(claims)} bounds are confirmed."
    return Check(name, proves, tuple(faults), tuple(unchecked))


def _welfare_without(case: Case, allocation: Allocation, operator: str) -> Decimal:
    with exactly():
        own = case.operators[operator].weight * won_bids(case, allocation)[operator]
        return score(case, allocation).welfare - own
