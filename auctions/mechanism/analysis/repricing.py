"""You pay for what you keep: what a round would have charged an operator for part of its grants.

The price uses none of that operator's bids, so no bid can steer it. docs/charges.md has the rule.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from auctions.mechanism.case import Aircraft, Allocation, Case, Pricing
from auctions.mechanism.case.money import charged, exactly
from auctions.mechanism.case.result import ClearingError, Result, UnprovenError
from auctions.mechanism.checker import breaches, score, won_bids
from auctions.mechanism.clearing import DEFAULT, Options, find
from auctions.mechanism.clearing.deadline import TIME_UP, Deadline
from auctions.mechanism.clearing.scaling import MAX_RANGE

Kept = Mapping[str, int]
"""For each aircraft that has lost part of its granted route: how many of the route's legs it still flies."""


@dataclass(frozen=True, slots=True)
class Price:
    amount: Decimal | None
    """If it is not proven, the most that it can be. None if not even that was found."""
    proven: bool = True


def price_of(case: Case, result: Result, operator: str, kept: Kept, options: Options = DEFAULT) -> Price:
    """The price of the operator's grants, cut down to `kept`. Running out of time is no error."""
    fixed = _fixed(case, result.allocation, operator, kept)
    own = {name: result.allocation[name] for name, one in _fleet(fixed, operator) if one.routes}
    if not own and case.pricing is Pricing.STATUS_QUO:
        return Price(charged(0, case))  # this is the counterfactual itself
    deadline, without = Deadline(options.time_limit), result.counterfactuals[operator]
    try:
        best = _best_beside(fixed, operator, own, options, deadline)
        if best is None:
            fixed, own = _committed(fixed, own), {}
            best = _solve(fixed, options, deadline)
        found, proven = [best], True
    except ClearingError as error:
        incumbent = error.best if isinstance(error, UnprovenError) else None
        found, proven = [incumbent or {}, result.allocation, without], False
    welfares = []
    for allocation in found:
        beside = {name: r for name, r in allocation.items() if case.aircraft[name].operator != operator} | own
        if not breaches(fixed, beside):
            welfares.append(score(fixed, beside).welfare)
    if not welfares:
        return Price(None, proven=False)
    weight = Fraction(case.operators[operator].weight)
    others = Fraction(score(case, without).welfare) - weight * Fraction(won_bids(case, without)[operator])
    return Price(charged((others - Fraction(max(welfares))) / weight, case), proven)


def new_charge(so_far: Decimal, price: Price, *, own_doing: bool) -> Decimal:
    """An operator's charge for a round once it has lost flights, given the price of what it keeps."""
    if price.amount is None:
        return so_far
    nothing = Decimal(0)
    if own_doing:
        # A price that may be too high takes back a payment for making room, but bills nothing more.
        return max(so_far, price.amount if price.proven else min(price.amount, nothing))
    return sorted([nothing, price.amount, so_far])[1]


def _fleet(case: Case, operator: str) -> Iterator[tuple[str, Aircraft]]:
    return ((name, one) for name, one in case.aircraft.items() if one.operator == operator)


def _fixed(case: Case, granted: Allocation, operator: str, kept: Kept) -> Case:
    """The round in which the operator bids nothing, and each of its menus is just what it still flies."""
    aircraft = dict(case.aircraft)
    for name, one in _fleet(case, operator):
        legs = one.route(granted[name]).legs[: kept.get(name)] if name in granted else ()
        routes = (replace(one.route(granted[name]), bid=Decimal(0), legs=legs),) if legs else ()
        aircraft[name] = replace(one, routes=routes, stay_value=Decimal(0))
    return replace(case, aircraft=aircraft)


def _best_beside(
    fixed: Case, operator: str, own: Allocation, options: Options, deadline: Deadline
) -> Allocation | None:
    """The best allocation that holds all of `own`, or None if none can.

    Any bids that win all these routes show it. Modest ones come first, since they keep the floats sharp.
    """
    lightest = min(one.weight for one in fixed.operators.values())
    operators = {**fixed.operators, operator: replace(fixed.operators[operator], weight=lightest)}
    with exactly():
        at_stake = sum(
            operators[one.operator].weight * max([one.stay_value, *(route.bid for route in one.routes)])
            for one in fixed.aircraft.values()
        )
        at_stake += fixed.congestion_weight * score(fixed, own).congestion
    for bid in sorted({min(Decimal(2 * int(at_stake / lightest) + 2), MAX_RANGE), MAX_RANGE}):
        insistent = {
            name: replace(one, routes=tuple(replace(route, bid=bid) for route in one.routes))
            for name, one in _fleet(fixed, operator)
        }
        varied = replace(fixed, operators=operators, aircraft={**fixed.aircraft, **insistent})
        best = _solve(varied, options, deadline)
        if own.keys() <= best.keys():
            return best
    return None


def _committed(fixed: Case, own: Allocation) -> Case:
    """What no allocation can hold counts as granted earlier, so that the over-capacity rule makes room."""
    aircraft = dict(fixed.aircraft)
    for name in own:
        one = aircraft[name]
        aircraft[name] = replace(one, routes=(), committed=one.committed + one.routes[0].legs)
    return replace(fixed, aircraft=aircraft)


def _solve(case: Case, options: Options, deadline: Deadline) -> Allocation:
    left = deadline.check()
    found = find(case, [None], replace(options, time_limit=options.time_limit and left))
    if not (found and found[0].proven):
        raise UnprovenError(TIME_UP, found[0].allocation if found else None)
    return found[0].allocation
