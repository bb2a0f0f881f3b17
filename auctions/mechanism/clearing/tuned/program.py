"""One contracted network inside HiGHS."""

import highspy
import numpy as np

from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.tuned.arrays import Floats
from auctions.mechanism.clearing.tuned.contraction import Contraction, Vertex
from auctions.mechanism.clearing.tuned.simplex import Settings, Simplex

MIP: Settings = {"presolve": "on", "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
DEVEX = 1
DEVEX_ROWS = 1200
"""Below this many rows, setting up steepest-edge weights costs more pivots than they save."""


class Program(Simplex):
    def __init__(self, network: Contraction, cost: Floats, deadline: Deadline) -> None:
        super().__init__(len(network.options), deadline)
        self.network = network
        columns, self.constant = network.objective(cost)
        rows = len(network.right_side)
        if rows < DEVEX_ROWS:
            self._set({"simplex_dual_edge_weight_strategy": DEVEX})
        matrix = network.starts, network.rows, network.values
        self._load(columns, (network.lower, network.upper), network.right_side, matrix)
        self._start_from(network.basic, np.zeros(rows, bool))

    def require_whole(self, start: Floats | None) -> None:
        """Hand the program to HiGHS's own branch and cut."""
        count = len(self.network.options)
        self._highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
        self._highs.clearSolver()
        self._set(MIP)
        if start is not None:
            self._highs.setSolution(count, np.arange(count), start)

    def has_solution(self) -> bool:
        return bool(self._highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible)

    def flows(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    def regrets(self) -> Floats:
        """For each open option, a lower bound on what taking it adds to the last optimum."""
        reduced = np.array(self._highs.getSolution().col_dual[: len(self._allowed)])
        reduced[~self._allowed] = np.inf
        return reduced - self.network.least(reduced)[self.network.menu]

    def vertex(self, flows: Floats) -> Vertex:
        return self.network.vertex(flows, self._basis()[0])
