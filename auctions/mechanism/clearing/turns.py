"""Share a time limit among solves, so that no single one can use it up."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from decimal import Decimal
from typing import Protocol

from auctions.mechanism.case.result import Finding, UnprovenError
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.model import Engine, Model
from auctions.mechanism.clearing.workers import beside

ALLOCATION_SHARE = 0.2
"""The part of a round's time that the allocation may take before any counterfactual starts."""


class Solve(Protocol):
    @property
    def finding(self) -> Finding:
        """How far it has come."""

    def advance(self, turn: Deadline) -> None:
        """Go on until it is proven or the turn is over. UnprovenError means that it can go no further."""


class PausingEngine(Engine, Protocol):
    model: Model
    deadline: Deadline

    def begin(self, without: str | None) -> Solve:
        """The solve for the allocation, or for an operator's counterfactual."""


def share_time(
    engine: PausingEngine, batch: Sequence[str | None], proven: Mapping[str | None, Finding], workers: int
) -> Iterator[Finding]:
    """The findings of the solves that are not yet proven, each as often as it has had a turn."""
    solves, allocation = [], proven.get(None)
    if allocation is None and None in batch:
        first = engine.begin(None)
        if _take_turn(first, engine.deadline.left * max(ALLOCATION_SHARE, 1 / len(batch))):
            solves.append(first)
        yield (allocation := first.finding)
    operators = [name for name in batch if name is not None and name not in proven]
    if allocation is not None and allocation.proven:
        winners = engine.model.winners(allocation.allocation)
        yield from (
            Finding(name, allocation.allocation, Decimal(0)) for name in operators if name not in winners
        )
        operators = [name for name in operators if name in winners]
    own, *others = (operators[n::workers] for n in range(max(1, min(workers, len(operators)))))
    with ExitStack() as stack:
        futures = [stack.enter_context(beside(engine, _find, group)) for group in others]
        yield from _take_turns(engine, [*map(engine.begin, own), *solves], waiting=len(solves))
        for future, group in zip(futures, others, strict=True):
            try:
                yield from future.result()
            except BrokenExecutor:
                yield from _find(engine, group)


def _find(engine: PausingEngine, operators: Sequence[str]) -> list[Finding]:
    findings = _take_turns(engine, [engine.begin(operator) for operator in operators])
    return list({finding.without: finding for finding in findings}.values())


def _take_turns(engine: PausingEngine, solves: list[Solve], waiting: int = 0) -> Iterator[Finding]:
    """Each gets an equal part of what is left, so one that ends early leaves its time to the rest.

    The last `waiting` have had their first turn already.
    """
    while solves and engine.deadline.left:
        unfinished = []
        while solves and engine.deadline.left:
            parts = max(1, len(solves) - waiting)
            solve = solves.pop(0)  # One that is over frees its memory.
            if _take_turn(solve, engine.deadline.left / parts):
                unfinished.append(solve)
            yield solve.finding
        solves, waiting = unfinished, 0


def _take_turn(solve: Solve, seconds: float) -> bool:
    """Whether another turn could take it further."""
    try:
        solve.advance(Deadline(seconds))
    except UnprovenError:
        return False
    return not solve.finding.proven
