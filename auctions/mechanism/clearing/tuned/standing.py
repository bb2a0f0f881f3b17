"""How far one solve has come: the cheapest allocation so far, and what none can cost less than."""

import math
from collections.abc import Generator
from typing import TypeVar

from auctions.mechanism.clearing.scaling import LARGEST_COST
from auctions.mechanism.clearing.tuned.arrays import Flags
from auctions.mechanism.clearing.tuned.relaxation import Problem

Outcome = TypeVar("Outcome")

Steps = Generator[None, None, None]
"""A search that can pause between its steps. The clock decides where it pauses, and nothing else."""


def finish(steps: Generator[None, None, Outcome]) -> Outcome:
    """Take every step without a pause."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            outcome: Outcome = end.value
            return outcome


class Standing:
    def __init__(self, problem: Problem, tolerance: float, grain: float = 0.0) -> None:
        self.problem = problem
        self.tolerance = tolerance
        """Costs that differ by less are ties."""
        self.grain = grain
        """Any cheaper allocation is cheaper by at least this."""
        self.best = ~problem.arrays.options.flies
        """The options of the cheapest allocation so far. Doing nothing is always feasible."""
        self.cost = problem.arrays.total(self.best, problem.cost)
        self.found = False
        """Whether anything has beaten doing nothing."""
        self.bound = -math.inf

    @property
    def cutoff(self) -> float:
        """Only what costs less is worth finding."""
        return self.cost - max(self.tolerance, self.grain - 100 * self.margin)

    @property
    def margin(self) -> float:
        """Costs from different programs are sums in different orders. This errs towards searching more."""
        return self.tolerance + 1e-11 * (abs(self.cost) + LARGEST_COST)

    def offer(self, chosen: Flags) -> float:
        """The cost of a feasible allocation, which is kept if it is the cheapest so far."""
        if (cost := self.problem.arrays.total(chosen, self.problem.cost)) < self.cutoff:
            self.best, self.cost, self.found = chosen, cost, True
        return cost

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.cost))
