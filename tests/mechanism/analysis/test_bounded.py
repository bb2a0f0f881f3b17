"""Answers about a bounded round hold for the round cleared exactly."""

from dataclasses import replace
from decimal import Decimal

import pytest

from auctions.mechanism.analysis.explain import refusals, winning_bid_range
from auctions.mechanism.case.result import Finding
from auctions.mechanism.case.synthetic import make_case
from auctions.mechanism.checker import assemble, score
from auctions.mechanism.clearing import allocate
from tests.mechanism.analysis.test_explain import CENT, rebid


@pytest.mark.parametrize("seed", range(3))
def test_a_bid_above_the_range_wins_and_one_below_it_loses(seed):
    case = make_case("tiny", seed)
    # The best without one winner is feasible, and short of the best by a known amount.
    best = allocate(case)
    left_out = replace(case.aircraft[min(best)], routes=())
    worse = allocate(replace(case, aircraft={**case.aircraft, left_out.id: left_out}))
    gap = score(case, best).welfare - score(case, worse).welfare
    result = assemble(case, [Finding(None, worse, gap)])
    assert result.gap > 0
    for found in refusals(case, result, case.aircraft):
        ends = winning_bid_range(case, result, found.aircraft, found.route)
        trials = [(ends[1] + CENT, True), (ends[0] - 2 * CENT, False)] if ends else [(Decimal(10**6), False)]
        for bid, wins in trials:
            if bid >= 0:
                allocation = allocate(rebid(case, found.aircraft, found.route, bid))
                assert (allocation.get(found.aircraft) == found.route) == wins, (found, bid)
