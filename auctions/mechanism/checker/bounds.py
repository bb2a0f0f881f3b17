"""Price a round from what its solves have found, proven or not. See docs/mechanism.md#bounded-results."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from auctions.mechanism.case import Allocation, Case, Pricing
from auctions.mechanism.case.money import charged, exactly
from auctions.mechanism.case.result import CheckError, Finding, Result, Status, UnprovenError
from auctions.mechanism.checker.audit import Auditor
from auctions.mechanism.checker.grounding import Grounding
from auctions.mechanism.checker.settlement import Worth, settle, tie_margin, worth


def assemble(case: Case, findings: Iterable[Finding]) -> Result:
    """The checked result: optimal if every solve is proven, and otherwise bounded, however widely.

    A solve may have several findings, or none.
    """
    findings = sorted(findings, key=lambda f: (f.without is not None, f.without or "", not f.proven))
    proofs = {finding.without: finding.allocation for finding in reversed(findings) if finding.proven}
    if proofs.keys() == {None, *case.operators}:
        return settle(case, proofs[None], {operator: proofs[operator] for operator in case.operators})
    pool = _Pool(case)
    bounds: dict[str | None, Decimal] = {None: _all_bids(case)}
    for finding in findings:
        found = _welfare(pool.add(finding.allocation), finding.without)
        if finding.gap is not None:
            with exactly():
                bound = found + finding.gap
            bounds[finding.without] = min(bound, bounds.get(finding.without, bound))
    pool.add({})
    if case.pricing is Pricing.STATUS_QUO:
        pool.add_groundings()
    # No bid is negative, so whatever bounds the welfare bounds it without some bids too.
    limits = {operator: min(bounds.get(operator, bounds[None]), bounds[None]) for operator in case.operators}
    return settle_bounded(
        case,
        pool.best(None),
        {operator: pool.best(operator) for operator in case.operators},
        pool.lifted(bounds[None], None),
        {operator: pool.lifted(limit, operator) for operator, limit in limits.items()},
    )


def accept(result: Result, max_gap: Decimal) -> Result:
    """The result, if its welfare is within the share `max_gap` of its bound. A share of 0 needs a proof."""
    if result.welfare_bound is None:
        return result
    if max_gap and Fraction(result.gap) <= Fraction(max_gap) * abs(Fraction(result.welfare_bound)):
        return result
    claim = f"within {(max_gap * 100).normalize():f}% of the best" if max_gap else "optimal"
    raise UnprovenError(
        f"The time limit was reached before the result was proven {claim}.", result.allocation
    )


def settle_bounded(
    case: Case,
    allocation: Allocation,
    counterfactuals: Mapping[str, Allocation],
    welfare_bound: Decimal,
    counterfactual_bounds: Mapping[str, Decimal],
) -> Result:
    """`settle`, and the range of each exact charge. Only a solver can confirm that a bound holds."""
    result = settle(case, allocation, counterfactuals)
    if mismatched := counterfactual_bounds.keys() ^ case.operators.keys():
        raise CheckError(f"There must be one bound for each operator: {', '.join(sorted(mismatched))}.")
    if welfare_bound < result.welfare:
        raise CheckError("The bound on the welfare is false: the granted allocation beats it.")
    auditor, gap = Auditor(case), Fraction(welfare_bound) - Fraction(result.welfare)
    granted = worth(auditor, allocation, "The allocation")
    ranges = {}
    for operator, bound in sorted(counterfactual_bounds.items()):
        found = worth(auditor, counterfactuals[operator], operator).without[operator]
        if bound < found:
            raise CheckError(f"The bound for {operator} is false: its counterfactual beats it.")
        others, weight = Fraction(granted.without[operator]), Fraction(case.operators[operator].weight)
        ranges[operator] = (
            charged((Fraction(found) - others - gap) / weight, case),
            charged((Fraction(bound) - others) / weight, case),
        )
    return replace(
        result,
        status=Status.BOUNDED,
        welfare_bound=welfare_bound,
        counterfactual_bounds=dict(sorted(counterfactual_bounds.items())),
        charge_ranges=ranges,
    )


class _Pool:
    """Every allocation that is known. Each may serve any purpose that the pricing rule allows."""

    def __init__(self, case: Case) -> None:
        self._auditor = Auditor(case)
        self._known: dict[tuple[tuple[str, str], ...], Worth] = {}

    def add(self, allocation: Allocation) -> Worth:
        key = tuple(sorted(allocation.items()))
        if key not in self._known:
            self._known[key] = worth(self._auditor, allocation, "An allocation that was found")
        return self._known[key]

    def best(self, without: str | None) -> Allocation:
        """Of those that tie, the first that was added."""
        allowed = (key for key, known in self._known.items() if without not in known.barred)
        return dict(max(allowed, key=lambda key: _welfare(self._known[key], without)))

    def lifted(self, bound: Decimal, without: str | None) -> Decimal:
        """The bound, raised to the best allocation if the two are tied."""
        best = _welfare(self.add(self.best(without)), without)
        with exactly():
            return best if 0 < best - bound <= tie_margin(self._auditor.case) else bound

    def add_groundings(self) -> None:
        """Without these, an operator whose solve found nothing would be paid for everyone's flights."""
        grounded = None
        while grounded != (best := self.best(None)):
            grounded = best
            grounding = Grounding(self._auditor.ceilings, best)
            for operator in sorted({self._auditor.case.aircraft[name].operator for name in best}):
                self.add(grounding.without(operator))


def _welfare(known: Worth, without: str | None) -> Decimal:
    return known.score.welfare if without is None else known.without[without]


def _all_bids(case: Case) -> Decimal:
    """The bound that needs no solver: every aircraft gets its highest bid, and nothing is congested."""
    with exactly():
        highest = (
            case.operators[a.operator].weight * max([a.stay_value, *(route.bid for route in a.routes)])
            for a in case.aircraft.values()
        )
        return sum(highest, Decimal(0))
