import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

from auctions.mechanism.analysis.repricing import Price, new_charge, price_of
from auctions.mechanism.case import Leg, Pricing, Route
from auctions.mechanism.checker import settle_bounded
from auctions.mechanism.clearing import Options, clear
from auctions.mechanism.repair import Grant, Policy, Schedule, repair
from tests.mechanism.enumeration import Enumeration, best_beside, cents
from tests.mechanism.rounds import MONEY, one_landing, plane, port, random_round, round_of


def there_and_back(**more):
    """A1 visits Q's one stand and leaves in time for B1."""
    fleet = [plane("A1", "P", (1, Leg("Q", 0, 1), Leg("P", 2, 3))), plane("B1", "P", (900, Leg("Q", 1, 2)))]
    return round_of([port("P"), port("Q", stands=1)], fleet, **more)


def making_room(**more):
    """A2 can leave Q's one stand to A1 or to B1."""
    fleet = [plane("A1", "P", (60, Leg("Q", 0, 1))), plane("B1", "P", (50, Leg("Q", 0, 1)))]
    fleet.append(plane("A2", "Q", (0, Leg("P", 0, 1)), stay=70))
    return round_of([port("P"), port("Q", stands=1)], fleet, **more)


@pytest.mark.parametrize("money", MONEY)
@pytest.mark.parametrize("seed", range(8))
def test_the_price_is_that_of_enumeration(seed, money):
    case, rng = random_round(seed, money=money, aircraft=4, crowded=seed % 2), random.Random(seed)
    result, every = clear(case), Enumeration(case)
    for operator, owner in case.operators.items():
        assert price_of(case, result, operator, {}) == Price(result.payments[operator])
        kept = {name: rng.randint(0, 2) for name in result.allocation}
        lost = every.best(operator) - best_beside(case, result.allocation, operator, kept)
        assert price_of(case, result, operator, kept).amount == cents(lost / Fraction(owner.weight))


def test_a_return_that_is_not_flown_pays_for_the_stand():
    case = there_and_back()
    result = clear(case)
    assert (result.payments["A"], price_of(case, result, "A", {"A1": 1})) == (0, Price(900))


def test_what_the_round_cannot_hold_still_pays_for_whom_it_shuts_out():
    case = there_and_back()
    case = replace(case, aircraft={**case.aircraft, "B2": plane("B2", "P", committed=(Leg("Q", 2, 3),))})
    visit = plane("B1", "P", (900, Leg("Q", 1, 2), Leg("P", 3, 3)))
    case = replace(case, aircraft={**case.aircraft, "B1": visit})
    result = clear(case)
    assert (len(result.allocation), price_of(case, result, "A", {"A1": 1})) == (2, Price(900))


def test_with_no_time_the_rounds_own_allocations_bound_the_price():
    case = one_landing()
    assert price_of(case, clear(case), "A", {"A1": 0}, Options(time_limit=0)) == Price(0, proven=False)
    case = there_and_back()
    assert price_of(case, clear(case), "A", {"A1": 1}, Options(time_limit=0)) == Price(900, proven=False)


def test_a_bounded_round_is_priced_against_its_stored_counterfactual():
    case = one_landing()
    case = replace(
        case, aircraft={**case.aircraft, "C1": replace(plane("B2", "P", (9, Leg("Q", 0, 1))), id="C1")}
    )
    counterfactuals, bounds = {"A": {"B1": "1"}, "B": {"A1": "1"}}, {"A": Decimal(9), "B": Decimal(12)}
    result = settle_bounded(case, {"A1": "1"}, counterfactuals, Decimal(12), bounds)
    assert [price_of(case, result, "A", kept).amount for kept in ({}, {"A1": 0})] == [7, -2]


@pytest.mark.parametrize(
    ("so_far", "price", "own", "other"),
    [
        (100, Price(40), 100, 40),
        (100, Price(900), 900, 100),
        (100, Price(-5), 100, 0),
        (-500, Price(0), 0, 0),
        (-500, Price(-200), -200, -200),
        (-500, Price(30), 30, 0),
        (-500, Price(-600), -500, -500),
        (100, Price(40, proven=False), 100, 40),
        (100, Price(900, proven=False), 100, 100),
        (-500, Price(900, proven=False), 0, 0),
        (100, Price(None, proven=False), 100, 100),
    ],
)
def test_the_charge_follows_from_whose_doing_it_was(so_far, price, own, other):
    assert [new_charge(so_far, price, own_doing=doing) for doing in (True, False)] == [own, other]


def with_first_legs(case, rng):
    """Whatever A can end up flying is on its menu, with a true value of its own."""
    fleet = dict(case.aircraft)
    for name, one in case.aircraft.items():
        if one.operator == "A":
            starts = {route.legs[:n] for route in one.routes for n in range(1, len(route.legs))}
            starts = sorted(starts - {route.legs for route in one.routes}, key=repr)
            more = (Route(f"s{n}", Decimal(rng.randrange(30)), legs) for n, legs in enumerate(starts))
            fleet[name] = replace(one, routes=(*one.routes, *more))
    return replace(case, aircraft=fleet)


def lie(case, rng):
    def false(true):
        return rng.choice([Decimal(0), Decimal(1), true, Decimal(10_000_000)])

    fleet = {
        name: replace(one, stay_value=false(one.stay_value) * rng.randint(0, 1), routes=routes)
        for name, one in case.aircraft.items()
        if one.operator == "A"
        for routes in [tuple(replace(route, bid=false(route.bid)) for route in one.routes)]
    }
    return replace(case, aircraft={**case.aircraft, **fleet})


def after_giving_back(case, granted, kept):
    """What A still flies once the repair has cancelled what counted on the legs that it gave back."""
    grants = tuple(
        Grant(name, name, one.menu_origin, route.bid, legs, yields=one.operator == "A")
        for name, one in case.aircraft.items()
        if name in granted and (legs := (route := one.route(granted[name])).legs[: kept.get(name)])
    )
    bare = {name: replace(one, routes=()) for name, one in case.aircraft.items()}
    cancelled = repair(Schedule(replace(case, aircraft=bare), grants), Policy.CONGESTION).cancelled
    return {name: 0 if name in cancelled else legs for name, legs in kept.items()}


def worth(truth, granted, kept):
    total = 0
    for name, one in truth.aircraft.items():
        if one.operator == "A":
            legs = one.route(granted[name]).legs[: kept.get(name)] if name in granted else ()
            total += max(route.bid for route in one.routes if route.legs == legs) if legs else one.stay_value
    return total


def gains(truth, rng, lies):
    """Over the truth: of each mix of false bids and give-backs, and of the same with no repricing."""
    honest = clear(truth)
    fair = worth(truth, honest.allocation, {}) - honest.payments["A"]
    for case in [truth, *(lie(truth, rng) for _ in range(lies))]:
        result = clear(case)
        granted, paid = result.allocation, result.payments["A"]
        own = {
            n: len(one.route(granted[n]).legs)
            for n, one in case.aircraft.items()
            if n in granted and one.operator == "A"
        }
        for counts in product(*(range(legs + 1) for legs in own.values())):
            kept = after_giving_back(case, granted, dict(zip(own, counts, strict=True)))
            charge = new_charge(paid, price_of(case, result, "A", kept), own_doing=True)
            yield [worth(truth, granted, kept) - amount - fair for amount in (charge, paid)]


@pytest.mark.parametrize("pricing", Pricing)
def test_no_mix_of_false_bids_and_give_backs_beats_the_truth(pricing):
    rng = random.Random(0)
    drawn = (random_round(seed, aircraft=4, crowded=True) for seed in range(12))
    rounds = [there_and_back(), making_room(), *(case for case in drawn if "A" in case.operators)]
    found = [
        gain
        for case in rounds
        for gain in gains(with_first_legs(replace(case, pricing=pricing), rng), rng, 5)
    ]
    assert max(repriced for repriced, _ in found) <= Decimal("0.01")  # two roundings
    assert max(unrepriced for _, unrepriced in found) > 1
