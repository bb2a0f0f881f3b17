"""The reference engine: the paper's program, solved cold each time by any solver that PuLP can call."""

import inspect
import math
from contextlib import ExitStack
from decimal import Decimal
from functools import cached_property

import pulp

from auctions.mechanism.case import Allocation
from auctions.mechanism.case.result import ClearingError, Finding, UnprovenError
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.model import WHOLE, Model
from auctions.mechanism.clearing.network import Network

GAPLESS = ("GLPK_CMD", "PYGLPK")
"""Solvers that take no gap from PuLP, but leave none by default."""


def require_solver(solver: str) -> set[str]:
    """The options that a solver takes. It must be installed, and able to prove an optimum."""
    if solver not in pulp.listSolvers() or not (found := pulp.getSolver(solver, msg=False)).available():
        installed = ", ".join(pulp.listSolvers(onlyAvailable=True))
        raise ClearingError(f"The solver {solver} is not installed. Choose from: {installed}.")
    options = set(inspect.signature(type(found)).parameters)
    if "gapRel" not in options and solver not in GAPLESS:
        raise ClearingError(f"PuLP cannot tell the solver {solver} to leave no gap, so it could misprice.")
    return options


def solve_proven(problem: pulp.LpProblem, solver: str, deadline: Deadline, *, mip: bool = True) -> None:
    """Solve with a gap of zero, or raise UnprovenError."""
    known = require_solver(solver)
    problem.assignStatus(pulp.LpStatusNotSolved)
    left = deadline.check()
    limit = left if math.isfinite(left) else None
    wanted = {"mip": mip, "msg": False, "gapRel": 0, "gapAbs": 0, "threads": 1, "timeLimit": limit}
    try:
        problem.solve(pulp.getSolver(solver, **{name: wanted[name] for name in wanted.keys() & known}))
    except (pulp.PulpSolverError, KeyError) as error:  # PuLP raises KeyError for a status it does not know
        raise UnprovenError(f"The solver {solver} failed.") from error
    # On a time limit with an incumbent `status` says Optimal too. Only `sol_status` tells them apart.
    if problem.sol_status != pulp.LpSolutionOptimal:
        deadline.check()
        raise UnprovenError(
            f"The solver stopped without a proof ({pulp.LpSolution[problem.sol_status].lower()})."
        )


class ReferenceEngine:
    def __init__(self, model: Model, solver: str, deadline: Deadline) -> None:
        require_solver(solver)
        self.model = model
        self.solver = solver
        self.deadline = deadline

    def __reduce__(self) -> tuple[object, ...]:
        """A worker builds its own network, because PuLP's holds the solver's memory."""
        return ReferenceEngine, (self.model, self.solver, self.deadline)

    @cached_property
    def network(self) -> Network:
        return Network(self.model)

    def solve(self, without: str | None = None) -> Allocation:
        """The best allocation, or an operator's counterfactual."""
        return self.solve_by(without, self.deadline)

    def relax(self, without: str | None, deadline: Deadline) -> float:
        """The optimum of the linear relaxation, in the solver's units."""
        with ExitStack() as undo:
            problem = self._pose(without, undo)
            solve_proven(problem, self.solver, deadline, mip=False)
        return self.objective()

    def objective(self) -> float:
        """The worth of the solver's last answer, in its units."""
        return float(self.network.problem.objective.valueOrDefault())

    def solve_by(self, without: str | None, deadline: Deadline) -> Allocation:
        with ExitStack() as undo:
            problem = self._pose(without, undo)
            try:
                solve_proven(problem, self.solver, deadline)
            except UnprovenError as error:
                error.best = self._granted() if problem.sol_status == pulp.LpSolutionIntegerFeasible else None
                raise
            if self._granted() is None:
                # Where bids tie, a solver may split a flow. With the binaries fixed, every vertex is whole.
                for variable in problem.variables():
                    if variable.cat == pulp.LpInteger:
                        _fix(variable, round(variable.value()), undo)
                solve_proven(problem, self.solver, deadline, mip=False)
        granted = self._granted()
        if granted is None:
            raise UnprovenError("The solver split an aircraft between routes.")
        return granted

    def prepare(self) -> None:
        """Build the network that all solves share."""
        _ = self.network

    def begin(self, without: str | None, near: Allocation) -> "ReferenceSolve":
        return ReferenceSolve(self, without)

    def _pose(self, without: str | None, undo: ExitStack) -> pulp.LpProblem:
        problem = self.network.problem
        problem.setObjective(self.network.objective(without, self.model.scale.factor))
        if without is not None and self.model.grounds(without):
            for stay in self.network.stays[without]:
                _fix(stay, 1, undo)
        return problem

    def _granted(self) -> Allocation | None:
        flows = [route.value() or 0.0 for route in self.network.routes]
        if any(abs(flow - round(flow)) > WHOLE for flow in flows):
            return None
        return self.model.allocation(n for n, flow in enumerate(flows) if round(flow))


class ReferenceSolve:
    """PuLP can neither pause a solver nor read its bound. Each turn starts afresh, under the relaxation."""

    def __init__(self, engine: ReferenceEngine, without: str | None) -> None:
        self.finding = Finding(without, {}, None)
        self._engine = engine
        self._bound: float | None = None
        self._best = -math.inf

    def advance(self, turn: Deadline) -> None:
        engine, without = self._engine, self.finding.without
        try:
            if self._bound is None:
                self._bound = engine.relax(without, turn)
            self.finding = Finding(without, engine.solve_by(without, turn), Decimal(0))
        except UnprovenError as error:
            if self._bound is not None and error.best is not None and engine.objective() > self._best:
                self._best = engine.objective()
                self.finding = Finding(without, error.best, engine.model.scale.gap(self._bound - self._best))
            if turn.left:
                raise


def _fix(variable: pulp.LpVariable, value: int, undo: ExitStack) -> None:
    undo.callback(variable.bounds, variable.lowBound, variable.upBound)
    variable.bounds(value, value)
