from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from auctions.mechanism.case import Crossing, Leg, Movements, Pricing, Resource, RollingLimit
from auctions.mechanism.case.result import CheckError, Status
from auctions.mechanism.checker import breaches, score, settle, settle_free
from auctions.mechanism.clearing import clear
from auctions.mechanism.feasibility.usage import count_usage
from tests.mechanism.enumeration import Enumeration
from tests.mechanism.rounds import one_landing, plane, port, random_round, round_of, sector

BOTH = {"A1": "1", "B1": "1"}


def two_flights(p=None, q=None, **more):
    leg = Leg("Q", 0, 1, (Crossing("X", 0, 1),))
    fleet = [plane("A1", "P", (12, leg)), plane("B1", "P", (7, leg))]
    more.setdefault("sectors", [sector("X", None)])
    return round_of([port("P", **p or {}), port("Q", **q or {})], fleet, **more)


def test_it_agrees_with_enumeration_on_every_allocation():
    verdicts = set()
    for seed in range(30):
        case = random_round(seed, aircraft=4)
        truth = Enumeration(case)
        for allocation in truth.allocations():
            feasible = frozenset(allocation.items()) in truth.congestion
            verdicts.add(feasible)
            assert (not breaches(case, allocation)) == feasible
            assert count_usage(case, allocation) == truth.held(allocation)
            if feasible:
                assert Fraction(score(case, allocation).welfare) == truth.welfare(allocation)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("case", "breach"),
    [
        (two_flights(q={"arrivals": 1}), "arrivals at Q at time 2: 2, where the limit is 1"),
        (two_flights(p={"departures": 1}), "departures from P at time 1: 2, where the limit is 1"),
        (two_flights(q={"stands": [2, 2, 2, 1]}), "aircraft parked at Q at time 4: 2, where the limit is 1"),
        (two_flights(sectors=[sector("X", 1)]), "aircraft in sector X at time 1: 2, where the limit is 1"),
        (
            two_flights(limits=(RollingLimit(("P", "Q"), Movements.BOTH, 2, 3),)),
            "the rolling limit on movements at P, Q (3 in 2 slots) counts 4 from time 1",
        ),
        (
            two_flights(limits=(RollingLimit(("Q",), Movements.ARRIVALS, 3, 2, earlier=(9, 1)),)),
            "the rolling limit on arrivals at Q (2 in 3 slots) counts 3 from time 0",
        ),
    ],
)
def test_each_kind_of_breach_is_named_and_never_settled(case, breach):
    assert breaches(case, BOTH) == [breach]
    assert breaches(case, {"A1": "1"}) == []
    with pytest.raises(CheckError, match="The allocation breaks a rule"):
        settle_free(case, BOTH, Status.UNPROVEN)
    with pytest.raises(CheckError, match="The counterfactual of B breaks a rule"):
        settle(case, {"A1": "1"}, {"A": {"B1": "1"}, "B": BOTH})


def test_unknown_aircraft_and_routes_are_breaches():
    assert breaches(one_landing(), {"A1": "9", "Z1": "1"}) == [
        "A1 has no route 9",
        "Z1 is no aircraft of this round",
    ]


def test_an_overfull_vertiport_lets_aircraft_stay_or_go_and_nobody_park():
    fleet = [plane("A1", "Q", (5, Leg("P", 0, 1))), plane("A2", "Q"), plane("B1", "P", (99, Leg("Q", 1, 2)))]
    case = round_of([port("P"), port("Q", stands=[2, 2, 1, 1])], fleet)
    assert breaches(case, BOTH) == ["route 1 of B1 parks at an overfull vertiport"]
    result = clear(case)
    assert result.allocation == {"A1": "1"}
    assert result.warnings == (
        "The aircraft parked at Q exceed its capacity before any bid, in 2 slots from time 3 to time 4. "
        "No more are granted then.",
    )


def test_a_rolling_limit_that_is_already_exceeded_warns_and_grants_no_more():
    limit = RollingLimit(("P",), Movements.DEPARTURES, 2, 1, earlier=(2,))
    result = clear(one_landing(limits=(limit,)))
    assert result.allocation == {}
    assert "departures at P (1 in 2 slots) is exceeded before any bid, at time 1" in result.warnings[0]


def test_a_departure_frees_its_stand_in_the_same_slot():
    fleet = [plane("A1", "P", (1, Leg("Q", 1, 1))), plane("B1", "Q", (1, Leg("P", 1, 1)))]
    case = round_of([port("P", stands=1), port("Q", stands=1)], fleet)
    assert breaches(case, BOTH) == []
    assert count_usage(case, BOTH)[Resource.STAND, "P", 1] == 1


@pytest.mark.parametrize(
    ("allocation", "counterfactuals", "message"),
    [
        ({"A1": "1"}, {"A": {"B1": "1"}}, "one counterfactual for each operator: B"),
        (
            {"A1": "1"},
            {"A": {"B1": "1"}, "B": {"A1": "1"}, "Z": {}},
            "one counterfactual for each operator: Z",
        ),
        ({"B1": "1"}, {"A": {"B1": "1"}, "B": {"A1": "1"}}, "allocation is not optimal"),
        ({"A1": "1"}, {"A": {"B1": "1"}, "B": {}}, "counterfactual of B is not optimal"),
    ],
)
def test_false_claims_are_caught_without_a_solver(allocation, counterfactuals, message):
    with pytest.raises(CheckError, match=message):
        settle(one_landing(), allocation, counterfactuals)


def test_under_status_quo_an_operator_may_not_fly_in_its_counterfactual():
    case = one_landing(pricing=Pricing.STATUS_QUO)
    with pytest.raises(CheckError, match="must stay"):
        settle(case, {"A1": "1"}, {"A": {"A1": "1"}, "B": {"A1": "1"}})


def test_under_status_quo_a_counterfactual_must_beat_merely_grounding_the_operator():
    case = two_flights(pricing=Pricing.STATUS_QUO)
    with pytest.raises(CheckError, match="counterfactual of A is not optimal"):
        settle(case, BOTH, {"A": {}, "B": {"A1": "1"}})


def test_only_the_payment_is_rounded():
    case = one_landing("0.10", "0.010000000000000000000000000000001", weights={"A": 2})
    result = settle(case, {"A1": "1"}, {"A": {"B1": "1"}, "B": {"A1": "1"}})
    assert str(result.payments["A"]) == "0.01"
    below = replace(case, aircraft=one_landing("0.10", "0.009999999999999999999999999999999").aircraft)
    assert settle(below, result.allocation, result.counterfactuals).payments["A"] == Decimal("0.00")
