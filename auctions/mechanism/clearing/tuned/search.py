"""From a fractional relaxation to a proven optimum.

An allocation that costs `gap` more than the bound rules out every option whose regret is larger. The
options that remain are the *core*, which contracts to a much smaller network.
"""

import heapq
import math
from collections.abc import Generator
from itertools import count

import numpy as np

from auctions.mechanism.case.result import UnprovenError
from auctions.mechanism.clearing.scaling import LARGEST_COST
from auctions.mechanism.clearing.tuned.arrays import Flags, Floats
from auctions.mechanism.clearing.tuned.contraction import Contraction
from auctions.mechanism.clearing.tuned.hard.lean import Lean, Start
from auctions.mechanism.clearing.tuned.hard.search import close, tighten_afresh
from auctions.mechanism.clearing.tuned.program import Program
from auctions.mechanism.clearing.tuned.relaxation import FIRST_REACH, Problem, Relaxation
from auctions.mechanism.clearing.tuned.simplex import NO_ALLOCATION
from auctions.mechanism.clearing.tuned.standing import Standing, Steps, finish

SCOUT_OPTIONS = 0.5
"""The first core is a guess: so many options for each menu, besides those without regret."""
SCOUT_NODES = 60
NODE_BUDGET = 150
"""After this many nodes in one core, cuts pay for their time."""


class Search:
    """For a relaxation that splits few aircraft. If the search drags on, it hands over to branch and cut."""

    def __init__(
        self, problem: Problem, relaxation: Relaxation, tolerance: float, standing: Standing | None = None
    ) -> None:
        self.problem = problem
        self.relaxation = relaxation
        self.tolerance = tolerance
        """Costs that differ by less are ties."""
        self.standing = standing or Standing(problem, tolerance)
        self.standing.prove(relaxation.bound)
        self._cost = math.inf
        # Costs from different contractions are sums in different orders. This errs towards searching more.
        self._margin = tolerance + 1e-11 * (abs(relaxation.bound) + LARGEST_COST)

    @property
    def best(self) -> Flags | None:
        """The options of the cheapest allocation so far."""
        return self.standing.best if self.standing.found else None

    def run(self) -> Flags:
        """The options of a proven optimum."""
        finish(self.steps())
        return self.standing.best

    def steps(self) -> Steps:
        regret, reach, nodes = self._guess(), FIRST_REACH, min(SCOUT_NODES, NODE_BUDGET)
        while True:
            program = self._core(regret, reach)
            flows, finished = yield from self._branch(program, nodes)
            exact = flows is None or program.network.is_exact(flows)
            if finished and exact and self._gap() <= regret + self._margin:
                break
            if not finished and nodes == NODE_BUDGET:
                yield from self._hand_over()
                return
            regret, reach, nodes = self._gap(), 2 * reach, NODE_BUDGET
        if self._cost == math.inf:
            raise UnprovenError(NO_ALLOCATION)

    def _gap(self) -> float:
        return self._cost - self.relaxation.bound + self._margin

    def _guess(self) -> float:
        regrets = self.relaxation.regrets
        ranked = np.sort(regrets[regrets > self._margin])
        wanted = math.ceil(SCOUT_OPTIONS * (self.problem.arrays.options.menu.max() + 1))
        return float(ranked[wanted]) if wanted < len(ranked) else math.inf

    def _core(self, regret: float, reach: int) -> Program:
        problem = self.problem
        allowed = problem.allowed & (self.relaxation.regrets <= regret + self._margin)
        network = Contraction(problem.arrays, allowed, self.relaxation.vertex, reach)
        return Program(network, problem.cost, problem.deadline)

    def _keep(self, program: Program, flows: Floats) -> None:
        chosen = program.network.chosen(flows)
        self._cost = min(self._cost, self.standing.offer(chosen))

    def _branch(self, program: Program, budget: int) -> Generator[None, None, tuple[Floats | None, bool]]:
        """Branch and bound: the best whole flows, and whether the core was searched to the end.

        It dives while it can, which keeps the basis warm, and then takes up the node of lowest bound.
        """
        network = program.network
        stakes = np.abs(self.problem.cost[network.options]) + 1
        cutoff, best = self._cost + self._margin - program.constant, None
        waiting: list[tuple[float, int, Flags]] = []
        order = count()
        allowed: Flags | None = np.ones(len(network.options), bool)
        for _ in range(budget):
            yield
            if allowed is None:
                allowed = heapq.heappop(waiting)[2]
            program.allow(allowed)
            bound = program.solve(cutoff)
            if bound < cutoff and (splits := program.splits(flows := program.flows())).any():
                if cutoff < math.inf:
                    allowed = allowed & (program.regrets() <= cutoff - bound + self._margin)
                option = int(np.argmax(splits * stakes))
                taken, left = allowed & (network.menu != network.menu[option]), allowed.copy()
                taken[option], left[option] = True, False
                allowed, other = (taken, left) if flows[option] >= 0.5 else (left, taken)
                heapq.heappush(waiting, (bound, -next(order), other))
                continue
            if bound < cutoff:
                cutoff, best = bound - self.tolerance, flows
                self._keep(program, flows)
            if not waiting or waiting[0][0] >= cutoff:
                return best, True
            allowed = None
        return best, False

    def _hand_over(self) -> Steps:
        lean = Lean(self.problem, self.problem.allowed, Start.at(self.relaxation.vertex))
        root = yield from tighten_afresh(self.standing, lean)
        yield from close(self.standing, root)
