"""Rounds that are cut short, held to enumeration. The clock ticks once each time that it is read."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import count
from types import SimpleNamespace

import pytest

from auctions.mechanism.case import Pricing
from auctions.mechanism.case.result import Status
from auctions.mechanism.checker import assemble
from auctions.mechanism.clearing import Options, clear, deadline, find
from tests.mechanism.enumeration import Enumeration, cents
from tests.mechanism.rounds import random_round

AMPLE = 10**9


@pytest.fixture(autouse=True)
def ticking(monkeypatch):
    monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=count().__next__))


def cut_short(case, ticks, engine="tuned"):
    return assemble(case, find(case, [None, *case.operators], Options(engine, time_limit=ticks)))


def crowded(seed, pricing, money="cents"):
    return replace(random_round(seed, money=money, crowded=True), pricing=pricing)


def hold(result, truth):
    """Every claim of a result, bounded or not."""
    if result.status is Status.OPTIMAL:
        truth.confirm(result)
        return
    case, best = truth.case, truth.best()
    assert Fraction(result.welfare) == truth.welfare(result.allocation) <= best <= result.welfare_bound
    for name, operator in case.operators.items():
        assert truth.best(name) <= result.counterfactual_bounds[name]
        won = truth.won(result.allocation, name)
        exact = won - (best - truth.best(name)) / Fraction(operator.weight)
        least, most = result.charge_ranges[name]
        assert least <= cents(exact) <= most
        assert least <= cents(truth.payment(result.allocation, name)) <= most
        assert least <= result.payments[name] <= min(most, cents(won))
        assert result.payments[name] >= 0 or case.pricing is Pricing.STATUS_QUO


@pytest.mark.parametrize("money", ["cents", "ties", "huge bids", "far weights"])
@pytest.mark.parametrize("pricing", Pricing)
def test_bounds_are_true_and_exact_charges_lie_in_their_ranges(money, pricing):
    statuses = set()
    for seed in range(6):
        truth = Enumeration(case := crowded(seed, pricing, money))
        for ticks in (0, 10, 20, 30, 45, 70, AMPLE):
            hold(result := cut_short(case, ticks), truth)
            statuses.add(result.status)
    assert statuses == {Status.BOUNDED, Status.OPTIMAL}


@pytest.mark.parametrize("pricing", Pricing)
def test_any_findings_may_be_lost(pricing):
    for seed in range(10):
        truth = Enumeration(case := crowded(seed, pricing))
        findings = find(case, [None, *case.operators])
        for size in range(len(findings)):
            result = assemble(case, random.Random(seed).sample(findings, size))
            assert result.status is Status.BOUNDED
            hold(result, truth)


@pytest.mark.parametrize("engine", ["tuned", "reference"])
def test_a_round_that_is_proven_in_time_is_the_same_as_with_no_gap(engine):
    for seed in range(6):
        case = random_round(seed, money="ties", crowded=True)
        allowed = clear(case, Options(engine, time_limit=AMPLE), max_gap=Decimal(1))
        assert replace(allowed, seconds=0) == replace(clear(case, Options(engine)), seconds=0)
