import json
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from auctions.formats.replay import round_data, spread
from auctions.mechanism.case import Aircraft, Leg, Operator, Pricing, Route
from auctions.mechanism.case.synthetic import make_case
from auctions.mechanism.checker import won_bids
from auctions.mechanism.clearing import clear
from auctions.mechanism.feasibility.usage import count_usage
from tests.formats.replay_cases import bay_case, menu


@pytest.fixture(scope="module")
def bay():
    case = bay_case()
    return case, clear(case)


def routes_of(data, aircraft):
    return [route for route in data["routes"] if route["aircraft"] == aircraft]


def test_use_follows_the_granted_legs(bay):
    use = round_data(*bay, None)["use"]
    assert use["stand"]["HILL"] == {"used": [2, 2, 3, 4, 3, 3, 3, 2, 2, 2], "capacity": [5] * 10}
    assert use["stand"]["PIER"]["used"] == [0, 0, 0, 0, 0, 0, 1, 1, 1, 1]
    assert use["sector"]["GATE"]["used"] == [0, 1, 1, 0, 0, 0, 0, 0, 0, 0]
    assert use["arrival"]["PIER"]["capacity"][:2] == [0, 2]


def test_a_rolling_limit_counts_the_window_that_ends_with_each_slot(bay):
    assert round_data(*bay, None)["use"]["limit"]["1"]["used"] == [2, 1, 1, 2, 3, 2, 1, 1, 1, 1]


def test_each_leg_starts_where_the_last_one_ended(bay):
    (route,) = routes_of(round_data(*bay, None), "B1")
    assert (route["status"], route["bid"], route["charge"]) == ("granted", "120.37", "77.71")
    assert route["legs"] == [
        {"origin": "DOCK", "destination": "HILL", "departs": 1, "arrives": 3, "crossings": [("GATE", 1, 3)]},
        {"origin": "HILL", "destination": "PIER", "departs": 4, "arrives": 6, "crossings": []},
    ]


def test_an_aircraft_already_in_the_air_comes_from_where_it_took_off(bay):
    (route,) = routes_of(round_data(*bay, []), "B2")
    assert route["status"] == "committed"
    assert (route["legs"][0]["origin"], route["legs"][0]["departs"]) == ("PIER", -2)


def test_an_operator_sees_its_own_money_and_refusals(bay):
    data = round_data(*bay, ["red"])
    assert data["accounts"] == {"red": {"won": "3.29", "charge": "0.00", "refund": "0.00", "rest": []}}
    assert [route["status"] for route in routes_of(data, "R1")] == ["refused"]
    assert routes_of(data, "B1")[0].keys() == {"aircraft", "status", "legs"}
    assert data["counterfactuals"] == {}


def test_nothing_in_an_operators_data_depends_on_what_rivals_asked_for(bay):
    case, result = bay
    fleet = dict(case.aircraft)
    won = replace(fleet["B1"].routes[0], id="z", bid=Decimal(500))
    fleet["B1"] = replace(fleet["B1"], routes=(Route("a", Decimal(1), (Leg("HILL", 8, 9),)), won))
    fleet["R1"] = replace(fleet["R1"], routes=(), stay_value=Decimal(9))
    del fleet["R3"]
    fleet["X1"] = Aircraft("X1", "extra", None, routes=menu("2", Leg("PIER", None, 8)))
    other = replace(case, aircraft=fleet, operators={**case.operators, "extra": Operator("extra", "Extra")})
    other_result = clear(other)
    assert other_result.payments["blue"] != result.payments["blue"]
    assert json.dumps(round_data(other, other_result, ["late"])) == json.dumps(round_data(*bay, ["late"]))


@pytest.mark.parametrize("pricing", Pricing)
@pytest.mark.parametrize("seed", range(3))
def test_shares_add_up_and_each_flip_gives_the_stored_counterfactual(seed, pricing):
    case = replace(make_case("tiny", seed, extended=True), pricing=pricing)
    result = clear(case)
    data = round_data(case, result, None)

    def total(operator, field, indices):
        routes = (data["routes"][index] for index in indices)
        return sum(Decimal(r[field]) for r in routes if case.aircraft[r["aircraft"]].operator == operator)

    granted = {index for index, route in enumerate(data["routes"]) if route["status"] == "granted"}
    for operator, account in data["accounts"].items():
        rest = sum(Decimal(charge) for _, _, charge in account["rest"])
        assert total(operator, "charge", granted) + rest == result.payments[operator]
    assert data["counterfactuals"].keys() == case.operators.keys()
    for absent, flip in data["counterfactuals"].items():
        world = granted - set(flip["dropped"]) | set(flip["added"])
        expected = result.counterfactuals[absent]
        assert {operator: total(operator, "bid", world) for operator in case.operators} == won_bids(
            case, expected
        )
        used = {**count_usage(case, result.allocation)}
        used.update({(kind, place, slot): n for kind, place, slot, n in flip["changes"] if kind != "limit"})
        assert {use: n for use, n in used.items() if n} == count_usage(case, expected)


def test_a_charge_with_no_bid_won_is_not_lost(bay):
    case, result = bay
    case = replace(
        case, aircraft={**case.aircraft, "R2": replace(case.aircraft["R2"], stay_value=Decimal(0))}
    )
    paid = replace(result, payments={**result.payments, "red": Decimal("-4.00")})
    assert round_data(case, paid, ["red"])["accounts"]["red"]["rest"] == [(0, "0.00", "-4.00")]


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.decimals(-1000, 1000, places=2), st.lists(st.decimals(1, 500, places=3), min_size=1, max_size=9))
def test_spread_adds_up_and_is_proportional_to_the_cent(charge, bids):
    shares = spread(charge, bids)
    assert sum(shares) == charge
    for share, bid in zip(shares, bids, strict=True):
        assert abs(share - charge * bid / sum(bids)) <= Decimal("0.01")
