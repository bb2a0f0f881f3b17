"""Solve the linear relaxation of a whole round, from a nearby vertex."""

from dataclasses import dataclass

import numpy as np

from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.model import WHOLE
from auctions.mechanism.clearing.tuned.arrays import Arrays, Flags, Floats
from auctions.mechanism.clearing.tuned.contraction import Contraction, Vertex
from auctions.mechanism.clearing.tuned.program import Program
from auctions.mechanism.clearing.tuned.sketch import Sketch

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
    whole: Flags | None
    """The options taken, if the optimum splits no aircraft."""


def relax(problem: Problem, sketch: Sketch) -> Relaxation:
    """Only the steps of congestion near the sketch get edges, and more if the optimum leaves them."""
    near, reach = sketch.solve(problem.cost, problem.allowed, problem.deadline), FIRST_REACH
    while True:
        network = Contraction(problem.arrays, problem.allowed, near, reach)
        program = Program(network, problem.cost, problem.deadline)
        bound = program.optimum() + program.constant
        flows = program.flows()
        near = program.vertex(flows)
        if network.is_exact(flows):
            break
        reach *= 2
    regrets = np.where(problem.allowed, 0.0, np.inf)
    regrets[network.options] = np.where(flows[: len(network.options)] > WHOLE, 0.0, program.regrets())
    return Relaxation(bound, regrets, near, None if program.splits(flows).any() else network.chosen(flows))
