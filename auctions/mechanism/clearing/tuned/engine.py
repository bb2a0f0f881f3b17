"""The tuned engine's solves: the relaxation first, and a search only where that splits an aircraft."""

from dataclasses import replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from auctions.mechanism.case import Allocation
from auctions.mechanism.case.result import Finding, UnprovenError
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

    def begin(self, without: str | None) -> "TunedSolve":
        return TunedSolve(self, without)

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


class TunedSolve:
    """Each turn searches afresh, under the bound of the relaxation."""

    def __init__(self, engine: TunedEngine, without: str | None) -> None:
        self.finding = Finding(without, {}, None)
        self._engine = engine

    def advance(self, turn: Deadline) -> None:
        engine, without = self._engine, self.finding.without
        problem = engine._problem(without)
        relaxation = engine._root if without is None else relax(problem, engine._sketch)
        search = Search(replace(problem, deadline=turn), relaxation, engine.model.scale.tolerance)
        try:
            best = search.run() if relaxation.whole is None else relaxation.whole
            self.finding = Finding(without, engine._allocation(best), Decimal(0))
        except UnprovenError:
            best = ~problem.arrays.options.flies if search.best is None else search.best
            gap = engine.model.scale.gap(problem.arrays.total(best, problem.cost) - relaxation.bound)
            if self.finding.gap is None or gap < self.finding.gap:
                self.finding = Finding(without, engine._allocation(best), gap)
            if turn.left:
                raise
