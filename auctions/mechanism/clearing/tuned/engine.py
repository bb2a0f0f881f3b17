"""The tuned engine's solves: the relaxation first, and a search only where that splits an aircraft."""

from functools import cached_property

import numpy as np

from auctions.mechanism.case import Allocation
from auctions.mechanism.case.result import UnprovenError
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.model import Model
from auctions.mechanism.clearing.tuned.arrays import Arrays, Flags
from auctions.mechanism.clearing.tuned.relaxation import Problem, Relaxation, relax
from auctions.mechanism.clearing.tuned.search import Search
from auctions.mechanism.clearing.tuned.sketch import Sketch, first_vertex

ROOMY = 2
"""A counterfactual seldom adds more aircraft than this to one vertiport in one slot."""


class TunedEngine:
    def __init__(self, model: Model, deadline: Deadline) -> None:
        self.model = model
        self.deadline = deadline

    def solve(self, without: str | None = None) -> Allocation:
        """The best allocation, or an operator's counterfactual."""
        problem = self._problem(without)
        # Each counterfactual starts from the same vertex, so that batching changes no answer.
        relaxation = self._root if without is None else relax(problem, self._sketch)
        if relaxation.whole is not None:
            return self._allocation(relaxation.whole)
        search = Search(problem, relaxation, self.model.scale.tolerance)
        try:
            return self._allocation(search.run())
        except UnprovenError as error:
            error.best = None if search.best is None else self._allocation(search.best)
            raise

    @cached_property
    def _arrays(self) -> Arrays:
        return Arrays.of(self.model)

    @cached_property
    def _root(self) -> Relaxation:
        return relax(self._problem(None), Sketch(self._arrays, first_vertex(self._arrays)))

    @cached_property
    def _sketch(self) -> Sketch:
        return Sketch(self._arrays, self._root.vertex, ROOMY)

    def _problem(self, without: str | None) -> Problem:
        options = self._arrays.options
        own = options.operator == (
            -1 if without is None else sorted(self.model.case.operators).index(without)
        )
        barred = own & options.flies if self.model.grounds(without) else np.zeros_like(own)
        return Problem(self._arrays, np.where(own, 0.0, options.cost), ~barred, self.deadline)

    def _allocation(self, chosen: Flags) -> Allocation:
        return self.model.allocation(np.flatnonzero(chosen & self._arrays.options.flies).tolist())
