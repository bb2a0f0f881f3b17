"""Solve the linear relaxation of a whole round, from a nearby vertex."""

from dataclasses import dataclass

import numpy as np

from auctions.mechanism.deadline import Deadline
from auctions.mechanism.model import WHOLE
from auctions.mechanism.result import UnprovenError
from auctions.mechanism.tuned.arrays import Arrays, Flags, Floats, Ints, changes
from auctions.mechanism.tuned.contraction import Contraction, Vertex
from auctions.mechanism.tuned.program import Program

FIRST_REACH = 2


@dataclass(frozen=True, slots=True)
class Problem:
    """The allocation or one counterfactual: the same arrays, with other costs or fewer options."""

    arrays: Arrays
    cost: Floats
    allowed: Flags
    deadline: Deadline


@dataclass(frozen=True, slots=True)
class Relaxation:
    bound: float
    """No allocation costs less."""
    regrets: Floats
    """No allocation that takes an option costs less than the bound plus its regret."""
    vertex: Vertex
    whole: Ints | None
    """The options taken, if the optimum splits no aircraft."""


def first_vertex(arrays: Arrays) -> Vertex:
    """Every aircraft takes its highest bid, and congestion is priced as if nobody moved."""
    options, cells = arrays.options, arrays.cells
    order = np.lexsort((options.cost, options.menu))
    best = np.zeros(len(order), bool)
    best[order[changes(options.menu[order])]] = True
    return Vertex(best, np.ones(len(cells.idle), bool), cells.idle.astype(float))


def relax(problem: Problem, near: Vertex) -> Relaxation:
    """First with congestion as a straight line, then with its true steps around that answer.

    The first pass settles who gets the pads without one pivot for each step of each span.
    """
    reach = 0
    while True:
        network = Contraction(problem.arrays, problem.allowed, near, reach)
        program = Program(network, problem.cost, problem.deadline)
        bound = program.solve() + program.constant
        if bound == np.inf:
            raise UnprovenError("The solver found no allocation, although staying is always possible.")
        flows = program.flows()
        near = program.vertex(flows)
        if network.is_exact(flows):
            break
        reach = 2 * reach or FIRST_REACH
    regrets = np.where(problem.allowed, 0.0, np.inf)
    regrets[network.options] = np.where(flows[: len(network.options)] > WHOLE, 0.0, program.regrets())
    return Relaxation(bound, regrets, near, None if program.splits(flows).any() else network.chosen(flows))
