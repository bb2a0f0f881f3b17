from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from auctions.mechanism.analysis.explain import Cause, ChargeSplit, lowest_winning_bid, refusals, split_charge
from auctions.mechanism.analysis.first_come import first_come
from auctions.mechanism.case import Aircraft, Crossing, Leg, Movements, Pricing, RollingLimit, Route, Sector
from auctions.mechanism.case.result import Status
from auctions.mechanism.case.synthetic import make_case
from auctions.mechanism.checker import breaches, settle_free, won_bids
from auctions.mechanism.clearing import allocate, clear
from tests.mechanism.schedules import bidder, case_of, port, profile

CENT = Decimal("0.01")
RIVALS = [bidder("A1", "P", ("Q", 1, "987.65")), bidder("B1", "P", ("Q", 1, 7))]


def refusal(case, aircraft):
    (found,) = refusals(case, clear(case), [aircraft])
    return found


def rebid(case, name, route_id, bid):
    aircraft = case.aircraft[name]
    routes = tuple(replace(route, bid=bid) if route.id == route_id else route for route in aircraft.routes)
    return replace(case, aircraft={**case.aircraft, name: replace(aircraft, routes=routes)})


def test_a_charge_splits_into_displaced_value_and_congestion():
    # A lands at R with 6 slots left, at 0.5 each, and takes the only take-off from B, who bid 7.
    ports = [port("P", departures=1), port("Q"), port("R", table=(0, "0.5"))]
    aircraft = [bidder("A1", "P", ("R", 1, 20)), bidder("B1", "P", ("Q", 1, 7))]
    case = case_of(ports, aircraft, weights={"A": 2}, congestion_weight=Decimal(1))
    assert split_charge(case, clear(case), "A") == ChargeSplit(Decimal(5), Decimal("3.5"), Decimal("1.5"))
    assert split_charge(case, first_come(case), "A") == ChargeSplit(Decimal(0), Decimal(0), Decimal(0))


@pytest.mark.parametrize("pricing", Pricing)
@pytest.mark.parametrize("seed", range(4))
def test_the_displaced_part_is_what_rivals_would_have_won(pricing, seed):
    case = replace(make_case("tiny", seed, extended=True), pricing=pricing)
    result = clear(case)
    won = won_bids(case, result.allocation)
    for operator, without in result.counterfactuals.items():
        lost = sum(
            case.operators[rival].weight * (bids - won[rival])
            for rival, bids in won_bids(case, without).items()
            if rival != operator
        )
        split = split_charge(case, result, operator)
        assert split.displaced + split.congestion == result.payments[operator]
        assert (
            abs(Fraction(split.displaced) - Fraction(lost) / Fraction(case.operators[operator].weight))
            <= CENT
        )


@pytest.mark.parametrize(
    ("ports", "limits", "cause", "text"),
    [
        ([port("P"), port("Q", arrivals=1)], (), Cause.PAD, "Q has no free pad for a landing at time 3"),
        ([port("P", departures=1), port("Q")], (), Cause.PAD, "P has no free pad for a take-off at time 2"),
        ([port("P"), port("Q", stands=1)], (), Cause.STAND, "Q has no free stand at time 3"),
        (
            [port("P"), port("Q")],
            (RollingLimit(("Q",), Movements.ARRIVALS, 3, 1),),
            Cause.ROLLING_LIMIT,
            "The limit on landings at Q (1 in 3 slots)",
        ),
    ],
)
def test_a_refusal_names_what_was_full_and_no_rival(ports, limits, cause, text):
    found = refusal(case_of(ports, RIVALS, limits=limits), "B1")
    assert [(o.cause, o.text[: len(text)]) for o in found.obstacles] == [(cause, text)]
    assert "987" not in repr(found)
    assert "A1" not in repr(found)


def test_a_stand_that_is_lacking_long_after_the_landing_says_why_it_matters():
    aircraft = [
        Aircraft(name, name, "P", routes=(Route("r", Decimal(bid), (Leg("Q", lands - 1, lands),)),))
        for name, bid, lands in (("A", 9, 3), ("B", 7, 1))
    ]
    [obstacle] = refusal(case_of([port("P"), port("Q", stands=1)], aircraft), "B").obstacles
    assert "at time 4 (it has 1). The aircraft lands at time 2 and would still be parked" in obstacle.text


def test_a_full_sector_and_the_next_free_time():
    legs = (Leg("Q", 1, 2, (Crossing("S", 1, 2),)),)
    aircraft = [
        Aircraft(n, n, "P", routes=(Route("r", Decimal(bid), legs),)) for n, bid in (("A", 9), ("B", 7))
    ]
    sectors = {"S": Sector("S", "Bay", 0, 0, profile(1))}
    found = refusal(case_of([port("P"), port("Q")], aircraft, sectors=sectors), "B")
    assert [o.text for o in found.obstacles] == ["Sector Bay is full at time 2 (it holds 1)."]
    assert found.alternative == (Leg("Q", 2, 3, (Crossing("S", 2, 3),)),)


def test_an_overfull_vertiport_cannot_be_won_at_any_bid():
    case = case_of(
        [port("P"), port("Q", stands=1)], [bidder("A", "P", ("Q", 1, 5)), *(bidder(n, "Q") for n in "YZ")]
    )
    assert [o.cause for o in refusal(case, "A").obstacles] == [Cause.OVERFULL]
    assert lowest_winning_bid(case, clear(case), "A", "r1") is None


def test_congestion_is_named_with_its_cost_and_sets_the_lowest_bid():
    ports = [port("P"), port("Q", table=(0, 2))]
    case = case_of(ports, [bidder("A", "P", ("Q", 1, 5))], congestion_weight=Decimal(1), currency="USD")
    (obstacle,) = refusal(case, "A").obstacles
    assert obstacle.cause is Cause.CONGESTION
    assert "congestion worth 12.00 USD, chiefly on the stands at Q" in obstacle.text
    assert lowest_winning_bid(case, clear(case), "A", "r1") == 12


@pytest.mark.parametrize(
    ("aircraft", "cause"),
    [
        (bidder("A", "P", ("Q", 1, 5), ("Q", 2, 4)), Cause.BETTER_ROUTE),
        (bidder("A", "P", ("Q", 1, 5), stay_value=Decimal(6)), Cause.STAY_VALUE),
    ],
)
def test_the_aircraft_had_something_better(aircraft, cause):
    found = refusal(case_of([port("P"), port("Q", stands=1)], [aircraft]), "A")
    assert ([o.cause for o in found.obstacles], found.blocked, found.alternative) == ([cause], False, None)


def test_a_route_that_leaves_after_its_stand_is_promised():
    aircraft = [bidder("A", "P", ("Q", 0, 5), ("Q", 4, 6)), bidder("B", "Q", ("P", 1, 9))]
    (obstacle,) = refusal(case_of([port("P", stands=1), port("Q")], aircraft), "A").obstacles
    assert obstacle.text == "Its stand at P goes to another aircraft at time 3, before it leaves."


def test_an_unproven_round_says_so_and_states_no_winning_bid():
    case = case_of([port("P"), port("Q")], RIVALS)
    result = settle_free(case, {"A1": "r1"}, Status.UNPROVEN)
    assert [o.cause for found in refusals(case, result, ["B1"]) for o in found.obstacles] == [Cause.UNPROVEN]
    with pytest.raises(ValueError, match="proven optimal"):
        lowest_winning_bid(case, result, "B1", "r1")


@pytest.mark.parametrize("seed", range(3))
def test_a_route_is_blocked_exactly_when_the_checker_would_refuse_it(seed):
    case = make_case("small", seed, extended=True)
    result = settle_free(case, allocate(case), Status.OPTIMAL)
    found = list(refusals(case, result, case.aircraft))
    assert len(found) == sum(len(a.routes) for a in case.aircraft.values()) - len(result.allocation)
    for one in found:
        assert one.blocked == bool(breaches(case, {**result.allocation, one.aircraft: one.route}))
        assert one.obstacles[0].cause is not Cause.UNPROVEN


@pytest.mark.parametrize("seed", range(6))
def test_a_cent_above_the_lowest_winning_bid_wins_and_a_cent_below_loses(seed):
    case = make_case("tiny", seed, extended=seed % 2 == 1)
    result = clear(case)
    for found in refusals(case, result, case.aircraft):
        lowest = lowest_winning_bid(case, result, found.aircraft, found.route)
        trials = (
            [(Decimal(10**6), False)] if lowest is None else [(lowest + CENT, True), (lowest - CENT, False)]
        )
        for bid, wins in trials:
            allocation = allocate(rebid(case, found.aircraft, found.route, bid))
            assert (allocation.get(found.aircraft) == found.route) == wins, (found, bid)


def test_the_lowest_winning_bid_rounds_up_and_may_dwarf_every_bid():
    case = case_of([port("P"), port("Q", arrivals=1)], RIVALS, weights={"B": "0.003"})
    assert lowest_winning_bid(case, clear(case), "B1", "r1") == Decimal("329216.67")


def test_a_lesser_route_says_so_before_what_was_full():
    aircraft = [bidder("A", "P", ("Q", 1, 5), ("Q", 2, 4)), bidder("B", "P", ("Q", 2, 9))]
    found = refusal(case_of([port("P"), port("Q", arrivals=1)], aircraft), "A")
    assert [o.cause for o in found.obstacles] == [Cause.BETTER_ROUTE, Cause.PAD]
