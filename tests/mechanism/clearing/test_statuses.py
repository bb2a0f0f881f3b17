"""Whatever a solver says short of a proof, no price is issued."""

import math
import os

import highspy
import pulp
import pytest
from highspy import HighsModelStatus

from auctions.mechanism.case import Leg
from auctions.mechanism.case.result import ClearingError, UnprovenError
from auctions.mechanism.case.synthetic import make_case
from auctions.mechanism.checker import breaches
from auctions.mechanism.clearing import ENGINES, Options, allocate, clear, reference
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.tuned import engine as tuned_engine
from auctions.mechanism.clearing.tuned import search
from auctions.mechanism.clearing.tuned.standing import Standing
from auctions.mechanism.clearing.workers import solve_each
from tests.mechanism.rounds import one_landing, plane, port, round_of, triangle

REFERENCE = Options("reference")
PROOFS = ("kOptimal", "kModelEmpty")


@pytest.mark.parametrize("status", [name for name in HighsModelStatus.__members__ if name not in PROOFS])
@pytest.mark.parametrize("engine", ENGINES)
def test_every_status_of_highs_but_optimal_is_unproven(engine, status, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda self: getattr(HighsModelStatus, status))
    with pytest.raises(UnprovenError):
        clear(one_landing(), Options(engine))


@pytest.mark.parametrize("status", [HighsModelStatus.kUnknown, HighsModelStatus.kSolveError])
def test_a_stalled_simplex_is_started_again(status, monkeypatch):
    answers, real = [status], highspy.Highs.getModelStatus
    monkeypatch.setattr(
        highspy.Highs, "getModelStatus", lambda self: answers.pop() if answers else real(self)
    )
    assert clear(one_landing()).payments == {"A": 7, "B": 0}


@pytest.mark.parametrize("status", [status for status in pulp.LpSolution if status != pulp.LpSolutionOptimal])
def test_pulp_saying_optimal_is_not_enough(status, monkeypatch):
    real = pulp.LpProblem.solve

    def solve(problem, solver):
        real(problem, solver)
        problem.assignStatus(pulp.LpStatusOptimal, status)

    monkeypatch.setattr(pulp.LpProblem, "solve", solve)
    with pytest.raises(UnprovenError, match="without a proof") as unproven:
        clear(one_landing(), REFERENCE)
    assert unproven.value.best == ({"A1": "1"} if status == pulp.LpSolutionIntegerFeasible else None)


def test_a_solver_that_crashes_is_unproven(monkeypatch):
    def solve(problem, solver):
        raise pulp.PulpSolverError

    monkeypatch.setattr(pulp.LpProblem, "solve", solve)
    with pytest.raises(UnprovenError, match="HiGHS failed"):
        clear(one_landing(), REFERENCE)


def test_a_split_between_tied_routes_is_solved_away(monkeypatch):
    def solve(problem, solver, deadline, *, mip=True, real=reference.solve_proven):
        real(problem, solver, deadline, mip=mip)
        for variable in problem.variables():
            if mip and variable.name.startswith("route"):
                variable.varValue = 0.5

    monkeypatch.setattr(reference, "solve_proven", solve)
    fleet = [plane("A1", "P", (5, Leg("Q", 0, 1)), (5, Leg("Q", 0, 2)))]
    assert clear(round_of([port("P"), port("Q")], fleet), REFERENCE).welfare == 5


@pytest.mark.parametrize("engine", ENGINES)
def test_no_time_gives_no_result(engine):
    with pytest.raises(UnprovenError, match="time limit") as unproven:
        clear(one_landing(), Options(engine, time_limit=0))
    assert unproven.value.best is None


def test_highs_is_told_the_time_that_is_left(monkeypatch):
    monkeypatch.setattr(Deadline, "check", lambda self: 1e-12)
    with pytest.raises(UnprovenError, match="time limit"):
        clear(triangle())


@pytest.mark.parametrize("engine", ENGINES)
def test_running_out_among_the_counterfactuals_keeps_the_granted_allocation(engine, monkeypatch):
    with pytest.raises(UnprovenError, match="time limit") as unproven:
        clear(one_landing(), Options(engine), progress=lambda *_: monkeypatch.setattr(Deadline, "left", 0))
    assert unproven.value.best == {"A1": "1"}


@pytest.mark.parametrize(
    ("hard", "case"), [(-1, make_case("small", 2, extended=True)), (math.inf, triangle())]
)
def test_running_out_in_the_search_keeps_its_best_find(hard, case, monkeypatch):
    def offer(self, chosen, real=Standing.offer):
        monkeypatch.setattr(Deadline, "left", 0)
        return real(self, chosen)

    monkeypatch.setattr(tuned_engine, "HARD", hard)
    monkeypatch.setattr(Standing, "offer", offer)
    with pytest.raises(UnprovenError, match="time limit") as unproven:
        allocate(case)
    assert unproven.value.best
    assert breaches(case, unproven.value.best) == []


@pytest.mark.parametrize("status", ["kTimeLimit", "kInfeasible", "kSolutionLimit"])
def test_a_hand_over_that_ends_early_is_unproven(status, monkeypatch):
    def hand_over(self, real=search.Search._hand_over):
        monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda self: getattr(HighsModelStatus, status))
        return real(self)

    monkeypatch.setattr(tuned_engine, "HARD", math.inf)
    monkeypatch.setattr(search, "NODE_BUDGET", 2)
    monkeypatch.setattr(search.Search, "_hand_over", hand_over)
    with pytest.raises(UnprovenError) as unproven:
        allocate(triangle())
    assert unproven.value.best == {"C1": "1"}


class Failing:
    def solve(self, without):
        if without == "dies":
            os._exit(1)
        raise UnprovenError("no proof")


@pytest.mark.parametrize(("operator", "message"), [("dies", "worker process died"), ("fails", "no proof")])
def test_a_failing_worker_fails_the_round(operator, message):
    with pytest.raises(ClearingError, match=message):
        list(solve_each(Failing(), [operator, operator], workers=2))
