from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import pytest

from auctions.mechanism.analysis import studies
from auctions.mechanism.analysis.first_come import first_come
from auctions.mechanism.case import Movements, Pricing, RollingLimit
from auctions.mechanism.case.result import UnprovenError
from auctions.mechanism.case.synthetic import make_case
from auctions.mechanism.clearing import Options, clear
from tests.mechanism.schedules import bidder, case_of, port

WEIGHTS = [Decimal(weight) for weight in (1, 2, 5, 10, 100)]
RIVALS = [bidder("B1", "P", ("Q", 1, 7)), bidder("A1", "P", ("Q", 1, 10))]


def test_a_summary_of_the_auction_and_of_first_come():
    case = case_of([port("P"), port("Q", arrivals=1, stands=2)], RIVALS, weights={"A": 2})
    assert studies.summarise(case, clear(case)) == studies.Summary(
        welfare=20,
        weighted_bids=20,
        bids=10,
        congestion=0,
        revenue=Decimal("3.5"),
        requests=2,
        granted=1,
        landing_use=1 / 8,
        stand_use=6 / 16,
    )
    queue = studies.summarise(case, first_come(case))
    assert (queue.welfare, queue.revenue) == (7, 0)


def test_use_is_unknown_without_limits():
    case = case_of([port("P"), port("Q")], RIVALS)
    summary = studies.summarise(case, first_come(case))
    assert (summary.landing_use, summary.stand_use) == (None, None)


def test_each_point_of_the_curve_is_the_round_cleared_at_that_weight():
    case = make_case("tiny", 2)
    cleared = [clear(replace(case, congestion_weight=weight)).welfare for weight in WEIGHTS]
    assert [point.welfare for point in studies.congestion_curve(case, WEIGHTS)] == cleared
    assert len(set(cleared)) > 1


def test_value_and_congestion_fall_together_as_the_weight_rises():
    reports = []
    curve = studies.congestion_curve(make_case("small", 1), WEIGHTS, progress=lambda *at: reports.append(at))
    assert all(
        a.weighted_bids >= b.weighted_bids and a.congestion >= b.congestion for a, b in pairwise(curve)
    )
    assert curve[0].congestion > curve[-1].congestion
    assert reports == [(done, 5) for done in range(1, 6)]


def test_the_curve_keeps_to_its_time_limit():
    with pytest.raises(UnprovenError):
        studies.congestion_curve(make_case("tiny", 1), WEIGHTS, Options(time_limit=0))


def test_other_weights_change_the_winner():
    case = case_of([port("P"), port("Q", arrivals=1)], RIVALS)
    assert clear(studies.with_weights(case, {"B": Decimal(2)})).allocation == {"B1": "r1"}


def test_the_other_pricing_rule():
    case = case_of([port("P"), port("Q")], RIVALS)
    assert studies.with_other_pricing(case).pricing is Pricing.STATUS_QUO
    assert studies.with_other_pricing(studies.with_other_pricing(case)) == case


def test_one_more_stand_lets_both_fly():
    case = case_of([port("P"), port("Q", stands=1)], RIVALS)
    assert len(clear(studies.with_one_more_stand(case, "Q")).allocation) == 2


def test_one_more_pad_raises_the_vertiports_own_limits_and_reopens_nothing():
    own, ban = RollingLimit(("Q",), Movements.BOTH, 4, 1), RollingLimit(("Q",), Movements.DEPARTURES, 1, 0)
    shared = RollingLimit(("P", "Q"), Movements.BOTH, 1, 1)
    ports = [port("P"), port("Q", arrivals=[0, 0, 1, 1, 2, 2, None, None], departures=0)]
    built = studies.with_one_more_pad(case_of(ports, RIVALS, limits=(own, ban, shared)), "Q")
    assert built.vertiports["Q"].arrivals.capacity == (0, 0, 2, 2, 3, 3, None, None)
    assert built.vertiports["Q"].departures.capacity == (0,) * 8
    assert built.limits == (replace(own, maximum=2), ban, shared)
