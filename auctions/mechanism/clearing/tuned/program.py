"""One contracted network inside HiGHS."""

import math
from collections.abc import Mapping

import highspy
import numpy as np
from highspy import HighsModelStatus

from auctions.mechanism.case.result import UnprovenError
from auctions.mechanism.clearing.deadline import TIME_UP, Deadline
from auctions.mechanism.clearing.model import WHOLE
from auctions.mechanism.clearing.tuned.arrays import Flags, Floats
from auctions.mechanism.clearing.tuned.contraction import Contraction, Vertex

Settings = Mapping[str, bool | int | float | str]

SIMPLEX: Settings = {
    "output_flag": False,
    "threads": 1,  # A forked child hangs once its parent has solved with several threads.
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "dual_simplex_cost_perturbation_multiplier": 0.0,  # Beside a large bid, it would swamp the cents.
}
MIP: Settings = {"presolve": "on", "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
NOTHING_BETTER = (HighsModelStatus.kInfeasible, HighsModelStatus.kObjectiveBound)
BASIS_STATUS = np.array([highspy.HighsBasisStatus.kLower, highspy.HighsBasisStatus.kBasic], object)
NO_ALLOCATION = "The solver found no allocation, although there is one."
DEVEX = 1
DEVEX_ROWS = 1200
"""Below this many rows, setting up steepest-edge weights costs more pivots than they save."""


class Program:
    """Each has a solver of its own, so that no answer depends on what was solved before."""

    def __init__(self, network: Contraction, cost: Floats, deadline: Deadline) -> None:
        self.network = network
        self._deadline = deadline
        columns, self.constant = network.objective(cost)
        self._allowed = np.ones(len(network.options), bool)
        self._highs = highspy.Highs()
        self._set(SIMPLEX)
        rows = len(network.right_side)
        if rows < DEVEX_ROWS:
            self._set({"simplex_dual_edge_weight_strategy": DEVEX})
        self._highs.passModel(
            len(columns),
            rows,
            len(network.rows),
            highspy.MatrixFormat.kColwise.value,
            highspy.ObjSense.kMinimize.value,
            0.0,
            columns,
            network.lower,
            network.upper,
            network.right_side,
            network.right_side,
            network.starts,
            network.rows,
            network.values,
            np.zeros(len(columns), np.int32),
        )
        # Every column has two bounds, so the dual simplex can start from any basis, once HiGHS mends it.
        basis = highspy.HighsBasis()
        basis.col_status = BASIS_STATUS[network.basic.astype(int)].tolist()
        basis.row_status = [BASIS_STATUS[0]] * rows
        self._highs.setBasis(basis)

    def allow(self, allowed: Flags) -> None:
        """Hold every other open option at 0."""
        changed = np.flatnonzero(allowed != self._allowed)
        self._highs.changeColsBounds(
            len(changed), changed, np.zeros(len(changed)), allowed[changed].astype(float)
        )
        self._allowed = allowed

    def require_whole(self, start: Floats | None) -> None:
        """Hand the program to HiGHS's own branch and cut."""
        count = len(self.network.options)
        self._highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
        self._highs.clearSolver()
        self._set(MIP)
        if start is not None:
            self._highs.setSolution(count, np.arange(count), start)

    def solve(self, cutoff: float = math.inf) -> float:
        """The least cost, without the constant. It may be infinite if nothing costs under the cutoff."""
        status = self._run(cutoff)
        if status == HighsModelStatus.kUnknown:
            # HiGHS gives up on a basis from which it suspects cycling. A cold start takes another path.
            self._highs.clearSolver()
            status = self._run(cutoff)
        if status in NOTHING_BETTER:
            return math.inf
        if status == HighsModelStatus.kTimeLimit:
            raise UnprovenError(TIME_UP)
        if status not in (HighsModelStatus.kOptimal, HighsModelStatus.kModelEmpty):
            cause = self._highs.modelStatusToString(status).lower()
            raise UnprovenError(f"The solver stopped without a proof ({cause}).")
        return float(self._highs.getObjectiveValue())

    def optimum(self) -> float:
        """The least cost of a program that is known to have a solution."""
        if (cost := self.solve()) == math.inf:
            raise UnprovenError(NO_ALLOCATION)
        return cost

    def has_solution(self) -> bool:
        return bool(self._highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible)

    def flows(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    def splits(self, flows: Floats) -> Floats:
        """How far each open option is from being taken or left. 0 is whole."""
        taken = flows[: len(self.network.options)]
        distance = np.minimum(taken, 1 - taken)
        return np.where(distance > WHOLE, distance, 0.0)

    def regrets(self) -> Floats:
        """For each open option, a lower bound on what taking it adds to the last optimum."""
        reduced = np.array(self._highs.getSolution().col_dual[: len(self._allowed)])
        reduced[~self._allowed] = np.inf
        return reduced - self.network.least(reduced)[self.network.menu]

    def vertex(self, flows: Floats) -> Vertex:
        basic = np.zeros(len(flows), bool)
        if len(flows):
            positions = self._highs.getBasicVariables()[1]  # type: ignore[attr-defined]
            basic[positions[positions >= 0]] = True
        return self.network.vertex(flows, basic)

    def _run(self, cutoff: float) -> HighsModelStatus:
        self._set(
            {"time_limit": self._highs.getRunTime() + self._deadline.check(), "objective_bound": cutoff}
        )
        self._highs.run()
        return self._highs.getModelStatus()

    def _set(self, settings: Settings) -> None:
        for name, value in settings.items():
            self._highs.setOptionValue(name, value)
