"""What each pricing rule guarantees, and the worked examples of docs/mechanism.md."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

from auctions.mechanism.case import Leg, Pricing
from auctions.mechanism.checker import won_bids
from auctions.mechanism.clearing import ENGINES, Options, clear
from tests.mechanism.rounds import one_landing, plane, port, random_round, round_of

CENT = Decimal("0.01")
"""Each of two payments may be rounded by half of this."""


def utility(truth, declared, operator):
    result = clear(declared)
    return won_bids(truth, result.allocation)[operator] - result.payments[operator]


def with_menus(case, operator, change):
    fleet = {name: change(a) if a.operator == operator else a for name, a in case.aircraft.items()}
    return replace(case, aircraft=fleet)


def rounds(pricing):
    for seed in range(25):
        rng = random.Random(seed)
        case = replace(random_round(seed, aircraft=6, crowded=seed % 2), pricing=pricing)
        yield case, rng.choice(sorted(case.operators)), rng


@pytest.mark.parametrize("pricing", Pricing)
def test_no_false_bid_gains(pricing):
    lost = 0
    for case, operator, rng in rounds(pricing):

        def lie(aircraft, rng=rng):
            routes = tuple(replace(route, bid=Decimal(rng.randrange(40))) for route in aircraft.routes)
            return replace(aircraft, routes=routes, stay_value=Decimal(rng.randrange(20)))

        honest = utility(case, case, operator)
        false = [utility(case, with_menus(case, operator, lie), operator) for _ in range(3)]
        assert max(false) <= honest + CENT
        lost += min(false) < honest - CENT
    assert lost > 5


def test_under_pseudo_bids_a_payment_lies_between_zero_and_the_bids_won():
    charged = 0
    for case, _, _ in rounds(Pricing.PSEUDO_BID):
        result = clear(case)
        for operator, won in won_bids(case, result.allocation).items():
            assert 0 <= result.payments[operator] <= won
            charged += result.payments[operator] > 0
    assert charged > 10


def test_under_status_quo_withholding_routes_or_staying_out_never_gains():
    for case, operator, rng in rounds(Pricing.STATUS_QUO):

        def withhold(aircraft, rng=rng):
            return replace(aircraft, routes=tuple(route for route in aircraft.routes if rng.random() < 0.5))

        honest = utility(case, case, operator)
        absent = with_menus(case, operator, lambda aircraft: replace(aircraft, routes=()))
        assert utility(case, with_menus(case, operator, withhold), operator) <= honest + CENT
        assert utility(case, absent, operator) == won_bids(case, {})[operator] <= honest + CENT


@pytest.mark.parametrize("engine", ENGINES)
def test_example_the_winner_pays_what_it_displaces(engine):
    plain = clear(one_landing(12, 7), Options(engine))
    assert (plain.allocation, plain.welfare, plain.payments) == ({"A1": "1"}, 12, {"A": 7, "B": 0})
    weighted = clear(one_landing(12, 7, weights={"B": 2}), Options(engine))
    assert (weighted.allocation, weighted.welfare, weighted.payments) == ({"B1": "1"}, 14, {"A": 0, "B": 6})


def last_stand(pricing, *, stay, offered=True):
    leave = [(1, Leg("P", 0, 1))] if offered else []
    fleet = [plane("A1", "Q", *leave, stay=stay), plane("B1", "P", (8, Leg("Q", 0, 1)))]
    result = clear(round_of([port("P"), port("Q", stands=1)], fleet, pricing=pricing))
    return result.allocation, result.payments


def test_example_pseudo_bids_charge_an_aircraft_that_stays_unless_it_withholds_its_route():
    assert last_stand(Pricing.PSEUDO_BID, stay=10) == ({}, {"A": 8, "B": 0})
    assert last_stand(Pricing.PSEUDO_BID, stay=10, offered=False) == ({}, {"A": 0, "B": 0})
    assert last_stand(Pricing.STATUS_QUO, stay=10) == ({}, {"A": 0, "B": 0})


def test_example_status_quo_can_run_a_deficit():
    both = {"A1": "1", "B1": "1"}
    assert last_stand(Pricing.STATUS_QUO, stay=3) == (both, {"A": -8, "B": 2})
    assert last_stand(Pricing.PSEUDO_BID, stay=3) == (both, {"A": 0, "B": 2})
