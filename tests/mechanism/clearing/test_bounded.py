"""Rounds that are cut short, held to enumeration. The clock ticks once each time that it is read."""

import math
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import count, product
from types import SimpleNamespace

import pulp
import pytest

from auctions.mechanism.case import Pricing
from auctions.mechanism.case.result import Status, UnprovenError
from auctions.mechanism.checker import assemble
from auctions.mechanism.clearing import Options, clear, deadline, find, reference
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.model import Model
from auctions.mechanism.clearing.tuned import engine as tuned_engine
from auctions.mechanism.clearing.tuned.engine import TunedEngine
from auctions.mechanism.clearing.tuned.hard import search as hard_search
from tests.mechanism.enumeration import Enumeration, cents
from tests.mechanism.rounds import random_round, triangle

AMPLE = 10**9


@pytest.fixture(autouse=True)
def ticking(monkeypatch):
    monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=count().__next__))


def cut_short(case, ticks, engine="tuned"):
    return assemble(case, find(case, [None, *case.operators], Options(engine, time_limit=ticks)))


@pytest.fixture(params=[math.inf, -1], ids=["easy", "hard"])
def search(request, monkeypatch):
    """Each of the tuned engine's searches. Shared cuts would settle most small rounds before any turn."""
    monkeypatch.setattr(tuned_engine, "HARD", request.param)
    monkeypatch.setattr(hard_search, "FIRST_CUT_ROUNDS", 0)


@cache
def enumerated(seed, pricing, money="cents"):
    return Enumeration(replace(random_round(seed, money=money, crowded=True), pricing=pricing))


def misreported(case, operator, rng):
    def bend(aircraft):
        routes = tuple(replace(r, bid=r.bid * rng.randrange(5) / 2) for r in aircraft.routes)
        return replace(aircraft, routes=routes) if aircraft.operator == operator else aircraft

    return replace(case, aircraft={name: bend(aircraft) for name, aircraft in case.aircraft.items()})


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
def test_bounds_are_true_and_exact_charges_lie_in_their_ranges(money, pricing, search):
    statuses = set()
    for seed in range(3):
        truth = enumerated(seed, pricing, money)
        for ticks in (0, 12, 20, 30, 45, 70, AMPLE):
            hold(result := cut_short(truth.case, ticks), truth)
            statuses.add(result.status)
    assert statuses == {Status.BOUNDED, Status.OPTIMAL}


@pytest.mark.parametrize("pricing", Pricing)
def test_every_finding_on_the_way_has_a_true_gap_and_pauses_change_no_answer(pricing, search):
    unproven = 0
    for seed in range(8):
        truth = enumerated(seed, pricing)
        engine = TunedEngine(Model(truth.case), Deadline(AMPLE))
        engine.prepare()
        for without in (None, *truth.case.operators):
            solve = engine.begin(without, engine.solve())
            for turn in count():
                solve.advance(Deadline(turn // 3))
                if (finding := solve.finding).gap is not None:
                    missed = truth.best(without) - truth.welfare(finding.allocation, without)
                    assert missed <= finding.gap
                    unproven += missed > 0
                if finding.proven:
                    break
            assert finding.allocation == engine.solve(without)
    assert unproven


@pytest.mark.parametrize("pricing", Pricing)
def test_a_solver_of_pulp_that_is_cut_short_gives_true_bounds(pricing, monkeypatch):
    def stop_unproven(problem, solver, deadline, *, mip=True, real=reference.solve_proven):
        real(problem, solver, deadline, mip=mip)
        if mip:
            problem.assignStatus(pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible)
            raise UnprovenError("cut short")

    monkeypatch.setattr(reference, "solve_proven", stop_unproven)
    for seed in range(4):
        truth = enumerated(seed, pricing)
        hold(result := cut_short(truth.case, AMPLE, "reference"), truth)
        assert result.status is Status.BOUNDED
    assert cut_short(triangle(), AMPLE, "reference").gap.quantize(Decimal("0.01")) == Decimal("4.5")


@pytest.mark.parametrize("pricing", Pricing)
def test_no_false_bid_gains_more_than_the_stated_limit(pricing, monkeypatch):
    gains = []
    for seed, hard in product(range(4), (math.inf, -1)):
        monkeypatch.setattr(tuned_engine, "HARD", hard)
        truth, rng = enumerated(seed, pricing), random.Random(seed)
        for ticks, (name, operator) in product((15, 25, 40), truth.case.operators.items()):
            lie = misreported(truth.case, name, rng)
            honest, lying = cut_short(truth.case, ticks), cut_short(lie, ticks)
            before, after = (
                truth.won(r.allocation, name) - Fraction(r.payments[name]) for r in (honest, lying)
            )
            doubt = lying.charge_ranges[name][1] - lying.payments[name] if lying.charge_ranges else 0
            rounding = Fraction(2, 100)
            assert after - before <= Fraction(honest.gap / operator.weight + doubt) + rounding
            gains.append(after - before)
    assert max(gains) > 1


@pytest.mark.parametrize("pricing", Pricing)
def test_any_findings_may_be_lost(pricing):
    for seed in range(8):
        case = (truth := enumerated(seed, pricing)).case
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
