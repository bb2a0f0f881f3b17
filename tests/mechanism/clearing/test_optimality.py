"""Both engines against enumeration, on seeded random rounds of the whole model."""

import math
from dataclasses import replace
from decimal import Decimal

import pytest

from auctions.mechanism.case import Leg, Pricing
from auctions.mechanism.case.result import ClearingError
from auctions.mechanism.case.synthetic import make_case
from auctions.mechanism.clearing import ENGINES, Options, clear
from auctions.mechanism.clearing.tuned import engine as tuned_engine
from auctions.mechanism.clearing.tuned import search
from tests.mechanism.enumeration import Enumeration
from tests.mechanism.rounds import MONEY, one_landing, plane, port, random_round, round_of, triangle


@pytest.fixture
def calls(monkeypatch):
    """The steps of the tuned engine's search that have run, in rounds that it never takes for hard."""
    monkeypatch.setattr(tuned_engine, "HARD", math.inf)
    seen = []
    for name in ("steps", "_hand_over"):
        original = getattr(search.Search, name)

        def spy(self, name=name, original=original):
            seen.append(name)
            return original(self)

        monkeypatch.setattr(search.Search, name, spy)
    return seen


@pytest.mark.parametrize("money", MONEY)
@pytest.mark.parametrize("pricing", Pricing)
def test_both_engines_equal_enumeration(money, pricing):
    for seed in range(12):
        case = replace(random_round(f"{pricing}{seed}", money=money), pricing=pricing, seed=seed)
        truth = Enumeration(case)
        for engine in ENGINES:
            truth.confirm(clear(case, Options(engine)))


@pytest.mark.parametrize("money", ["cents", "ties", "huge bids", "far weights"])
@pytest.mark.parametrize("budget", [search.NODE_BUDGET, 1])
def test_fractional_relaxations_equal_enumeration_at_any_node_budget(money, budget, calls, monkeypatch):
    monkeypatch.setattr(search, "NODE_BUDGET", budget)
    for seed in range(12):
        case = random_round(seed, money=money, crowded=True)
        Enumeration(case).confirm(clear(case))
    assert calls.count("steps") >= 3
    assert ("_hand_over" in calls) == (budget == 1)


@pytest.mark.parametrize("money", MONEY)
def test_branch_and_cut_equals_enumeration(money, monkeypatch):
    monkeypatch.setattr(tuned_engine, "HARD", -1)
    for seed in range(12):
        case = random_round(seed, money=money, crowded=True)
        Enumeration(case).confirm(clear(case))


@pytest.mark.parametrize("seed", [17, 49])
def test_cents_beside_huge_bids_do_not_stall_the_simplex(seed):
    case = random_round(seed, money="huge bids", crowded=True)
    Enumeration(case).confirm(clear(case))


@pytest.mark.parametrize("engine", ENGINES)
def test_a_cent_decides_an_odd_cycle_of_the_largest_bids(engine):
    result = clear(triangle(("9999999.98", "10000000", "9999999.99")), Options(engine))
    assert result.allocation == {"B1": "1"}
    assert result.payments == {"A": 0, "B": Decimal("9999999.99"), "C": 0}


def test_the_hand_over_keeps_the_incumbent_only_if_it_is_the_best(calls, monkeypatch):
    monkeypatch.setattr(search, "NODE_BUDGET", 2)
    result = clear(triangle())
    assert "_hand_over" in calls
    assert (result.allocation, result.payments["C"]) == ({"C1": "1"}, 11)


@pytest.mark.parametrize(("pricing", "seed"), [(Pricing.PSEUDO_BID, 2), (Pricing.STATUS_QUO, 4)])
def test_the_engines_agree_where_enumeration_cannot_go(pricing, seed, calls, monkeypatch):
    case = replace(make_case("small", seed, extended=True), pricing=pricing)
    reference = clear(case, Options("reference"))
    for first_core in (search.SCOUT_OPTIONS, 0):
        monkeypatch.setattr(search, "SCOUT_OPTIONS", first_core)
        tuned = clear(case)
        assert (tuned.welfare, tuned.payments) == (reference.welfare, reference.payments)
    assert "steps" in calls


def test_congestion_far_from_where_it_started_is_paid_in_full():
    table = [count * count for count in range(31)]
    fleet = [plane(f"{'AB'[n % 2]}{n}", None, (4 * n, Leg("P", None, 3))) for n in range(1, 31)]
    case = round_of([port("P", table=table)], fleet, congestion_weight=Decimal(1))
    tuned, reference = (clear(case, Options(engine)) for engine in ENGINES)
    assert len(tuned.allocation) == 20  # The 20th bids 44 for a step of 39, and the 21st 40 for one of 41.
    assert (tuned.welfare, tuned.payments) == (reference.welfare, reference.payments)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_prohibitive_step_of_congestion_costs_no_precision(engine):
    fleet = [plane("A1", "P", ("5.01", Leg("Q", 0, 1))), plane("B1", "P", (5, Leg("Q", 0, 1)))]
    case = round_of([port("P"), port("Q", table=(0, 0, "1e30"))], fleet, congestion_weight=Decimal(1))
    assert clear(case, Options(engine)).payments == {"A": 5, "B": 0}


@pytest.mark.parametrize("engine", ENGINES)
def test_float_noise_in_a_table_is_harmless(engine):
    fleet = [plane(f"{name}1", None, ("0.2", Leg("P", None, 3))) for name in "ABCD"]
    table = (0, "0.1", "0.2", "0.30000000000000004", "0.4")
    result = clear(round_of([port("P", table=table)], fleet, congestion_weight=Decimal(1)), Options(engine))
    assert set(result.payments.values()) == {Decimal("0.10")}


def test_a_round_whose_cents_no_float_can_hold_is_refused_without_naming_a_bid():
    with pytest.raises(ClearingError, match="cannot be priced to the cent") as refusal:
        clear(one_landing(4321, 7, weights={"A": 1_000_000, "B": "0.000001"}))
    assert "4321" not in str(refusal.value).replace(",", "")
