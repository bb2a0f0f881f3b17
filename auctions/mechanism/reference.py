"""The reference engine: the paper's program, solved cold each time by any solver that PuLP can call."""

import math
from contextlib import ExitStack

import pulp

from auctions.mechanism.case import Allocation
from auctions.mechanism.deadline import Deadline
from auctions.mechanism.model import Model
from auctions.mechanism.network import Network
from auctions.mechanism.result import ClearingError, UnprovenError

WHOLE = 1e-6
"""How far from 0 or 1 a solver may leave a route's flow."""


class ReferenceEngine:
    def __init__(self, model: Model, solver: str, deadline: Deadline) -> None:
        if solver not in pulp.listSolvers() or not pulp.getSolver(solver, msg=False).available():
            installed = ", ".join(pulp.listSolvers(onlyAvailable=True))
            raise ClearingError(f"The solver {solver} is not installed. Choose from: {installed}.")
        self.model = model
        self.solver = solver
        self.deadline = deadline
        self.network = Network(model)

    def solve(self, without: str | None = None) -> Allocation:
        """The best allocation, or an operator's counterfactual."""
        network = self.network
        network.problem.setObjective(network.objective(without))
        with ExitStack() as undo:
            if without is not None and self.model.grounds(without):
                for stay in network.stays[without]:
                    _fix(stay, 1, undo)
            self._run(mip=True)
            if self._granted() is None:
                # Where bids tie, a solver may split a flow. With the binaries fixed, every vertex is whole.
                for variable in network.problem.variables():
                    if variable.cat == pulp.LpInteger:
                        _fix(variable, round(variable.value()), undo)
                self._run(mip=False)
        granted = self._granted()
        if granted is None:
            raise UnprovenError("The solver split an aircraft between routes.")
        return granted

    def _run(self, *, mip: bool) -> None:
        left = self.deadline.left
        if not left:
            raise UnprovenError("The time limit was reached.")
        problem = self.network.problem
        limit = left if math.isfinite(left) else None
        try:
            problem.solve(
                pulp.getSolver(
                    self.solver, mip=mip, msg=False, gapRel=0, gapAbs=0, threads=1, timeLimit=limit
                )
            )
        except (
            pulp.PulpSolverError,
            KeyError,
        ) as error:  # PuLP raises KeyError for a status it does not know
            raise UnprovenError(f"The solver {self.solver} failed.") from error
        # On a time limit with an incumbent `status` says Optimal too. Only `sol_status` tells them apart.
        if problem.sol_status != pulp.LpSolutionOptimal:
            best = self._granted() if problem.sol_status == pulp.LpSolutionIntegerFeasible else None
            cause = pulp.LpSolution[problem.sol_status].lower()
            raise UnprovenError(
                f"The solver stopped without a proof ({cause})."
                if self.deadline.left
                else "The time limit was reached.",
                best,
            )

    def _granted(self) -> Allocation | None:
        flows = [route.value() or 0.0 for route in self.network.routes]
        if any(abs(flow - round(flow)) > WHOLE for flow in flows):
            return None
        return self.model.allocation(n for n, flow in enumerate(flows) if round(flow))


def _fix(variable: pulp.LpVariable, value: int, undo: ExitStack) -> None:
    undo.callback(variable.bounds, variable.lowBound, variable.upBound)
    variable.bounds(value, value)
