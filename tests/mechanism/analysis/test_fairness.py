from dataclasses import replace
from decimal import Decimal

from auctions.mechanism.analysis.fairness import Treatment, fairness
from auctions.mechanism.case.result import Status
from auctions.mechanism.checker import settle_free
from tests.mechanism.schedules import bidder, case_of, port


def treatments(aircraft, allocation, **payments):
    case = case_of([port("P"), port("Q"), port("R")], aircraft)
    result = settle_free(case, allocation, Status.UNPROVEN)
    return fairness(case, replace(result, payments={**result.payments, **payments}))


def test_share_delay_charge_and_reversals():
    aircraft = [
        bidder("A1", "P", ("Q", 1, 9), ("Q", 4, 5)),
        bidder("A2", "P", ("Q", 2, 9)),
        bidder("A3", "P", ("Q", 1, 1)),
        bidder("A4", "P"),
        bidder("B1", "P", ("Q", 2, 9)),
        bidder("B2", "P", ("R", 2, 9)),
    ]
    a, b = treatments(aircraft, {"A1": "r2", "A2": "r1", "B1": "r1", "B2": "r1"}, A=Decimal("0.05"))
    assert a == Treatment("A", 3, 2, delay=3, charge=Decimal("0.05"), overtaken=1, overtakes=0)
    assert (a.share_granted, a.mean_delay, a.charge_per_flight) == (2 / 3, 1.5, Decimal("0.03"))
    assert b == Treatment("B", 2, 2, delay=0, charge=Decimal(0), overtaken=0, overtakes=1)


def test_an_earlier_or_equally_valued_route_is_no_delay():
    aircraft = [bidder("A1", "P", ("Q", 4, 9), ("Q", 1, 5)), bidder("A2", "P", ("Q", 1, 9), ("Q", 5, 9))]
    assert treatments(aircraft, {"A1": "r2", "A2": "r2"})[0].delay == 0


def test_an_operator_with_no_requests_has_no_ratios():
    (idle,) = treatments([bidder("A1", "P")], {})
    assert (idle.share_granted, idle.mean_delay, idle.charge_per_flight) == (None, None, None)
