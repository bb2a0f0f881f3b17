"""A quick first answer, for the exact relaxation to start from. Nothing that is proven rests on it.

With congestion as a straight line, its cost moves into the options and most stands drop out of the
network. Who gets the pads is then settled without a pivot for each step of each span.
"""

from dataclasses import replace

import numpy as np

from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.tuned.arrays import UNLIMITED, Arrays, Flags, Floats, changes, running
from auctions.mechanism.clearing.tuned.contraction import Contraction, Vertex
from auctions.mechanism.clearing.tuned.program import Program


def first_vertex(arrays: Arrays) -> Vertex:
    """Every aircraft takes its highest bid, and congestion is priced as if nobody moved."""
    options, cells = arrays.options, arrays.cells
    order = np.lexsort((options.cost, options.menu))
    best = np.zeros(len(order), bool)
    best[order[changes(options.menu[order])]] = True
    return Vertex(best, np.ones(len(cells.idle), bool), cells.idle.astype(float))


class Sketch:
    def __init__(self, arrays: Arrays, near: Vertex, roomy: int = UNLIMITED) -> None:
        """Stands with more than `roomy` places free at `near` are taken to be unlimited."""
        cells, entries, size = arrays.cells, arrays.entries, len(arrays.options.menu)
        slope = cells.steps[
            cells.table + np.clip(near.count.astype(int), 0, np.maximum(cells.ceiling - 1, 0))
        ]
        onward = np.bincount(cells.chain, slope)[cells.chain] - running(slope, cells.chain) + slope
        self._congestion = np.bincount(entries.option, entries.change * onward[entries.cell], size)
        stands = np.bincount(cells.chain)[cells.chain] > 1
        loose = stands & near.basic_cells & (cells.ceiling - near.count > roomy)
        free = np.zeros(cells.idle.max(initial=0) + len(entries.cell) + 1)
        plain = replace(
            cells,
            ceiling=np.where(loose, UNLIMITED, cells.ceiling),
            table=np.zeros_like(cells.table),
            steps=free,
            totals=free,
        )
        self._arrays = arrays
        # Every menu has a stay and a route, so every option is open and keeps its position.
        self._network = Contraction(replace(arrays, cells=plain), np.ones(size, bool), near, reach=0)

    def solve(self, cost: Floats, allowed: Flags, deadline: Deadline) -> Vertex:
        program = Program(self._network, cost + self._congestion, deadline)
        program.allow(allowed)
        program.optimum()
        flows = program.flows()
        return replace(program.vertex(flows), count=self._arrays.counts(flows[: len(cost)]) + 1e-6)
