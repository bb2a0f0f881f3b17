"""The tuned engine's solves: the relaxation first, and a search only where that splits an aircraft."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from auctions.mechanism.case import Allocation
from auctions.mechanism.case.result import Finding, UnprovenError
from auctions.mechanism.checker.grounding import Grounding
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.model import Model
from auctions.mechanism.clearing.tuned.arrays import Arrays, Flags
from auctions.mechanism.clearing.tuned.hard.heuristics import hurry
from auctions.mechanism.clearing.tuned.hard.lean import Lean, Root, Start
from auctions.mechanism.clearing.tuned.hard.search import close, tighten, tighten_afresh
from auctions.mechanism.clearing.tuned.relaxation import Problem, Relaxation, relax
from auctions.mechanism.clearing.tuned.search import Search
from auctions.mechanism.clearing.tuned.sketch import Sketch, first_vertex
from auctions.mechanism.clearing.tuned.standing import Standing, Steps, finish

ROOMY = 2
"""A counterfactual seldom adds more aircraft than this to one vertiport in one slot."""
HARD = 0.35
"""A round is hard if its relaxation splits more options than this for each menu."""
HURRY = 0.6
"""In a turn under this share of the time that a hard round's root took, a full search finds nothing."""
OVERTIME = 2
"""A turn may be this many times as long, if it would otherwise end with nothing found."""


@dataclass(frozen=True, slots=True)
class _Shortcut:
    """A search for turns that are too short for the full one. It only improves on what is known."""

    below: float
    steps: Callable[[Standing], Steps]


class TunedEngine:
    """Each solve starts from the same point, so neither batching nor the clock changes a proven answer."""

    def __init__(self, model: Model, deadline: Deadline) -> None:
        self.model = model
        self.deadline = deadline
        self._set_up_in = 0.0

    def solve(self, without: str | None = None) -> Allocation:
        """The best allocation, or an operator's counterfactual."""
        standing = self._standing(without)
        try:
            finish(self._steps(standing, without))
        except UnprovenError as error:
            error.best = _allocation(self.model, standing.best) if standing.found else None
            raise
        return _allocation(self.model, standing.best)

    def prepare(self) -> None:
        """Do the work that all solves share, so that it is taken from no single one's turn."""
        before = self.deadline.left
        if self._hard_root:
            self._set_up_in = before - self.deadline.left
        else:
            _ = self._root

    def begin(self, without: str | None, near: Allocation) -> "TunedSolve":
        standing, shortcut = self._standing(without), None
        if (root := self._hard_root) and near:
            shortcut = _Shortcut(HURRY * self._set_up_in, lambda s: self._hurry(s, without, root, near))
        return TunedSolve(self.model, without, standing, self._steps(standing, without), shortcut)

    def _steps(self, standing: Standing, without: str | None) -> Steps:
        problem = standing.problem
        if root := self._hard_root:
            if without is not None:
                root = yield from tighten(standing, Lean(problem, problem.allowed, root.start))
            yield from close(standing, root)
            return
        relaxation = self._root if without is None else relax(problem, self._sketch)
        if relaxation.whole is None:
            yield from Search(problem, relaxation, standing.tolerance, standing).steps()
        else:
            standing.best = relaxation.whole

    def _hurry(self, standing: Standing, without: str | None, root: Root, near: Allocation) -> Steps:
        model = self.model
        if without is not None and model.grounds(without):
            near = Grounding(model.ceilings, near).without(without)
        routes = [near.get(choice.aircraft) == choice.route for choice in model.choices]
        standing.offer(np.array(routes + [menu.aircraft.id not in near for menu in model.menus]))
        return hurry(standing, root)

    @cached_property
    def _arrays(self) -> Arrays:
        return Arrays.of(self.model)

    @cached_property
    def _hard_root(self) -> Root | None:
        """The allocation's relaxation with its cuts, which hold for every solve. None unless it is hard."""
        model = self.model
        # Without rolling limits, sectors or further legs, a round is very nearly a network flow.
        if not model.quotas and all(len(choice.uses) <= 2 for choice in model.choices):
            return None
        standing = self._standing(None)
        lean = Lean(standing.problem, standing.problem.allowed, Start.at(first_vertex(self._arrays)))
        lean.bound()
        if lean.count_splits() <= HARD * len(model.menus):
            return None
        return finish(tighten_afresh(standing, lean))

    @cached_property
    def _root(self) -> Relaxation:
        return relax(self._problem(None), Sketch(self._arrays, first_vertex(self._arrays)))

    @cached_property
    def _sketch(self) -> Sketch:
        return Sketch(self._arrays, self._root.vertex, ROOMY)

    def _standing(self, without: str | None) -> Standing:
        return Standing(self._problem(without), self.model.scale.tolerance, self.model.scale.grain)

    def _problem(self, without: str | None) -> Problem:
        options = self._arrays.options
        own = options.operator == (
            -1 if without is None else sorted(self.model.case.operators).index(without)
        )
        barred = own & options.flies if self.model.grounds(without) else np.zeros_like(own)
        return Problem(self._arrays, np.where(own, 0.0, options.cost), ~barred, self.deadline)


class TunedSolve:
    """A solve that takes turns. The shortcut keeps a standing of its own, so it decides no tie."""

    def __init__(
        self, model: Model, without: str | None, standing: Standing, steps: Steps, shortcut: _Shortcut | None
    ) -> None:
        self._model, self._without = model, without
        self._standing, self._steps, self._shortcut = standing, steps, shortcut
        self._hurried = Standing(standing.problem, standing.tolerance) if shortcut else standing
        self._hurrying: Steps | None = None
        self._proven = False

    def advance(self, turn: Deadline) -> None:
        if self._shortcut and turn.left < self._shortcut.below and not self._standing.found:
            self._hurrying = self._hurrying or self._shortcut.steps(self._hurried)
            for _ in self._hurrying:
                if not turn.left:
                    return
        overtime = Deadline(OVERTIME * turn.left)
        for _ in self._steps:
            if not (turn if self._standing.found else overtime).left:
                return
        self._proven = True

    @property
    def finding(self) -> Finding:
        if self._proven:
            return Finding(self._without, _allocation(self._model, self._standing.best), Decimal(0))
        best = min(self._standing, self._hurried, key=lambda standing: standing.cost)
        bound = max(self._standing.bound, self._hurried.bound)
        gap = self._model.scale.gap(best.cost - bound + best.margin) if bound > -math.inf else None
        return Finding(self._without, _allocation(self._model, best.best), gap)


def _allocation(model: Model, chosen: Flags) -> Allocation:
    return model.allocation(np.flatnonzero(chosen[: len(model.choices)]).tolist())
