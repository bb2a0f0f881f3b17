"""Share a time limit among solves, so that no single one can use it up."""

import math
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from decimal import Decimal
from typing import Protocol

from auctions.mechanism.case import Allocation
from auctions.mechanism.case.result import Finding, UnprovenError
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.model import Engine, Model
from auctions.mechanism.clearing.workers import beside

ALLOCATION_SHARE = 0.2
"""The part of a round's time that the allocation gets before any counterfactual starts."""
MOST_PAUSED = 32
"""A paused solve holds its programs in memory. Any beyond this many start again in their next turn."""


class Solve(Protocol):
    @property
    def finding(self) -> Finding:
        """How far it has come."""

    def advance(self, turn: Deadline) -> None:
        """Go on until it is proven or the turn is over. UnprovenError means that it can go no further."""


class PausingEngine(Engine, Protocol):
    model: Model
    deadline: Deadline

    def prepare(self) -> None:
        """Do the work that all solves share."""

    def begin(self, without: str | None, near: Allocation) -> Solve:
        """The solve for the allocation or a counterfactual. `near` is the best allocation so far."""


def share_time(
    engine: PausingEngine, batch: Sequence[str | None], known: Iterable[Finding], workers: int
) -> Iterator[Finding]:
    """Each finding that narrows a solve's gap, as it comes. Solves that are proven already are left out."""
    turns = _Turns(engine, known)
    if not (batch := turns.unproven(batch)):
        return
    try:
        engine.prepare()
    except UnprovenError:
        return
    if None in batch and not turns.near:
        yield from turns.take(None, engine.deadline.left * max(ALLOCATION_SHARE, 1 / len(batch)))
    operators = [name for name in batch if name is not None]
    if None in turns.found and turns.found[None].proven:
        winners = engine.model.winners(turns.near)
        yield from (Finding(name, turns.near, Decimal(0)) for name in operators if name not in winners)
        operators = [name for name in operators if name in winners]
    own, *others = (operators[n::workers] for n in range(max(1, min(workers, len(operators)))))
    with ExitStack() as stack:
        futures = [stack.enter_context(beside(engine, _find, group, turns.found.copy())) for group in others]
        yield from turns.take_all(own, then=[None] if None in batch else [])
        for future, group in zip(futures, others, strict=True):
            try:
                yield from future.result()
            except BrokenExecutor:
                yield from turns.take_all(group)


def _find(engine: PausingEngine, operators: list[str], known: dict[str | None, Finding]) -> list[Finding]:
    return list(_Turns(engine, known.values()).take_all(operators))


class _Turns:
    def __init__(self, engine: PausingEngine, known: Iterable[Finding]) -> None:
        self.found = {finding.without: finding for finding in sorted(known, key=_width, reverse=True)}
        """The narrowest finding of each solve."""
        self._engine = engine
        self._paused: dict[str | None, Solve] = {}
        self._failed: set[str | None] = set()

    @property
    def near(self) -> Allocation:
        return self.found[None].allocation if None in self.found else {}

    def unproven(self, names: Iterable[str | None]) -> list[str | None]:
        over = self._failed | {name for name, finding in self.found.items() if finding.proven}
        return [name for name in names if name not in over]

    def take_all(self, names: Sequence[str | None], then: Sequence[str | None] = ()) -> Iterator[Finding]:
        """Each gets an equal part of what is left, so one that ends early leaves its time to the rest.

        The solves in `then` have had a first turn already, and join in the second.
        """
        while self.unproven([*then, *names]):
            for taken, name in enumerate(queue := self.unproven(names)):
                if not (left := self._engine.deadline.left):
                    return
                yield from self.take(name, left / (len(queue) - taken))
            names, then = [*then, *names], ()

    def take(self, name: str | None, seconds: float) -> Iterator[Finding]:
        solve = self._paused.pop(name, None) or self._engine.begin(name, self.near)
        try:
            solve.advance(Deadline(seconds))
        except UnprovenError:
            self._failed.add(name)
        finding = solve.finding
        if not finding.proven and name not in self._failed and len(self._paused) < MOST_PAUSED:
            self._paused[name] = solve
        if name not in self.found or _width(finding) < _width(self.found[name]):
            self.found[name] = finding
            yield finding


def _width(finding: Finding) -> Decimal:
    return Decimal(math.inf) if finding.gap is None else finding.gap
