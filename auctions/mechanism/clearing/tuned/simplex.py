"""A linear program inside HiGHS, whose first columns are options."""

import math
from collections.abc import Mapping

import highspy
import numpy as np
from highspy import HighsModelStatus

from auctions.mechanism.case.result import UnprovenError
from auctions.mechanism.clearing.deadline import TIME_UP, Deadline
from auctions.mechanism.clearing.model import WHOLE
from auctions.mechanism.clearing.tuned.arrays import Flags, Floats, Ints

Settings = Mapping[str, bool | int | float | str]

SIMPLEX: Settings = {
    "output_flag": False,
    "threads": 1,  # A forked child hangs once its parent has solved with several threads.
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "dual_simplex_cost_perturbation_multiplier": 0.0,  # Beside a large bid, it would swamp the cents.
}
NOTHING_BETTER = (HighsModelStatus.kInfeasible, HighsModelStatus.kObjectiveBound)
GAVE_UP = (HighsModelStatus.kUnknown, HighsModelStatus.kSolveError)
BASIS_STATUS = np.array([highspy.HighsBasisStatus.kLower, highspy.HighsBasisStatus.kBasic], object)
NO_ALLOCATION = "The solver found no allocation, although there is one."


class Simplex:
    """Each has a solver of its own, so that no answer depends on what was solved before."""

    def __init__(self, options: int, deadline: Deadline) -> None:
        self._deadline = deadline
        self._allowed = np.ones(options, bool)
        self._highs = highspy.Highs()
        self._set(SIMPLEX)

    def allow(self, allowed: Flags) -> None:
        """Hold every other open option at 0."""
        changed = np.flatnonzero(allowed != self._allowed)
        self._highs.changeColsBounds(
            len(changed), changed, np.zeros(len(changed)), allowed[changed].astype(float)
        )
        self._allowed = allowed

    def solve(self, cutoff: float = math.inf) -> float:
        """The least cost, without the constant. It may be infinite if nothing costs under the cutoff."""
        status = self._run(cutoff)
        if status in GAVE_UP:
            # HiGHS suspects cycling from this basis, or its prices grow too large. A cold start differs.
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

    def splits(self, flows: Floats) -> Floats:
        """How far each open option is from being taken or left. 0 is whole."""
        taken = flows[: len(self._allowed)]
        distance = np.minimum(taken, 1 - taken)
        return np.where(distance > WHOLE, distance, 0.0)

    def _load(
        self,
        cost: Floats,
        bounds: tuple[Floats, Floats],
        right_side: Floats,
        matrix: tuple[Ints, Ints, Floats],
    ) -> None:
        """Equations, with the matrix by column: where each starts, the rows and the values."""
        starts, rows, values = matrix
        self._highs.passModel(
            len(cost),
            len(right_side),
            len(rows),
            highspy.MatrixFormat.kColwise.value,
            highspy.ObjSense.kMinimize.value,
            0.0,
            cost,
            *bounds,
            right_side,
            right_side,
            starts,
            rows,
            values,
            np.zeros(len(cost), np.int32),
        )

    def _start_from(self, basic_columns: Flags, basic_rows: Flags) -> None:
        """Every column has two bounds, so the dual simplex can start from any basis, once HiGHS mends it."""
        basis = highspy.HighsBasis()
        basis.col_status = BASIS_STATUS[basic_columns.astype(int)].tolist()
        basis.row_status = BASIS_STATUS[basic_rows.astype(int)].tolist()
        self._highs.setBasis(basis)

    def _basis(self) -> tuple[Flags, Flags]:
        """Which columns and which rows are basic."""
        columns, rows = np.zeros(self._highs.getNumCol(), bool), np.zeros(self._highs.getNumRow(), bool)
        if len(columns):
            positions = self._highs.getBasicVariables()[1]  # type: ignore[attr-defined]
            columns[positions[positions >= 0]] = True
            rows[-1 - positions[positions < 0]] = True
        return columns, rows

    def _run(self, cutoff: float) -> HighsModelStatus:
        self._set(
            {"time_limit": self._highs.getRunTime() + self._deadline.check(), "objective_bound": cutoff}
        )
        self._highs.run()
        return self._highs.getModelStatus()

    def _set(self, settings: Settings) -> None:
        for name, value in settings.items():
            self._highs.setOptionValue(name, value)
