"""Clear a round: one solve for the allocation, one for each operator, then the check."""

import random
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import TypeVar

from auctions.mechanism.case import Allocation, Case
from auctions.mechanism.case.result import ClearingError, Finding, Result, UnprovenError
from auctions.mechanism.checker import accept, assemble, settle
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.model import Engine, Model
from auctions.mechanism.clearing.network import Network
from auctions.mechanism.clearing.reference import ReferenceEngine
from auctions.mechanism.clearing.tuned.engine import TunedEngine
from auctions.mechanism.clearing.turns import share_time
from auctions.mechanism.clearing.workers import solve_each
from auctions.mechanism.feasibility.validity import size_fault

ENGINES = ("tuned", "reference")

Name = TypeVar("Name", bound=str | None)

Progress = Callable[[int, int], object]
"""Called after each solve with the number done and the total."""


@dataclass(frozen=True, slots=True)
class Options:
    engine: str = "tuned"
    solver: str = "HiGHS"
    """The PuLP solver of the reference engine."""
    time_limit: float | None = None
    """Seconds for the whole call."""


DEFAULT = Options()


def clear(
    case: Case,
    options: Options = DEFAULT,
    *,
    workers: int = 1,
    progress: Progress | None = None,
    max_gap: Decimal = Decimal(0),
) -> Result:
    """The checked allocation and payments of a round. `workers` local processes share the counterfactuals.

    If the time limit comes before the proof, a bounded result is accepted within the share `max_gap`.
    """
    began = time.perf_counter()
    if max_gap and options.time_limit is not None:
        # Later turns get the time that earlier ones leave, so no name may buy a place in the queue.
        solves = [None, *random.Random(case.seed).sample(sorted(case.operators), len(case.operators))]
        findings = find(case, solves, options, workers=workers, progress=progress)
        result = accept(assemble(case, findings), max_gap)
    else:
        result = _prove(case, options, workers, progress)
    return replace(result, seconds=time.perf_counter() - began)


def find(
    case: Case,
    solves: Iterable[str | None],
    options: Options = DEFAULT,
    *,
    known: Iterable[Finding] = (),
    workers: int = 1,
    progress: Progress | None = None,
    keep: Callable[[Finding], object] | None = None,
) -> list[Finding]:
    """Share the time limit among some solves, and say how far each came. `checker.assemble` prices that.

    A solve is an operator's counterfactual, or None for the allocation. One that `known` proves is not
    repeated. Running out of time is no error here. `keep` gets each finding as it comes, to store it.
    """
    batch = _batch(case, solves)
    model, engine = _prepare(case, options)
    known = list(known) if model.menus else [Finding(solve, {}, Decimal(0)) for solve in batch]
    found = {finding.without: finding for finding in known if finding.proven}
    for finding in share_time(engine, batch, known, workers):
        found[finding.without] = finding
        if keep:
            keep(finding)
        if progress:
            progress(len(found.keys() & batch), len(batch))
    return [found[solve] for solve in batch if solve in found]


def allocate(case: Case, options: Options = DEFAULT) -> Allocation:
    """The feasible allocation of highest welfare."""
    model, engine = _prepare(case, options)
    return engine.solve() if model.menus else {}


def solve_counterfactuals(
    case: Case,
    allocation: Allocation,
    operators: Iterable[str],
    options: Options = DEFAULT,
    *,
    progress: Progress | None = None,
) -> dict[str, Allocation]:
    """One batch of counterfactuals. The answers do not depend on how the operators are batched."""
    batch = _batch(case, operators)
    model, engine = _prepare(case, options)
    counterfactuals = {}
    for operator, counterfactual in _counterfactuals(model, engine, allocation, batch, workers=1):
        counterfactuals[operator] = counterfactual
        if progress:
            progress(len(counterfactuals), len(batch))
    return counterfactuals


def write_model(case: Case, path: str | PathLike[str]) -> None:
    """Write the allocation problem for any other solver, as LP or MPS by the file's ending."""
    ending = Path(path).suffix.lower()
    if ending not in (".lp", ".mps"):
        raise ClearingError(f"A model file must end in .lp or .mps, and {Path(path).name} does not.")
    network = Network(_model(case))
    network.problem.setObjective(network.welfare())
    if ending == ".lp":
        network.problem.writeLP(str(path))
    else:
        network.problem.writeMPS(str(path), with_objsense=True)


def _prove(case: Case, options: Options, workers: int, progress: Progress | None) -> Result:
    """Every solve must be proven, so each may take all the time that is left."""
    model, engine = _prepare(case, options)
    allocation = engine.solve() if model.menus else {}
    total = len(case.operators) + 1
    if progress:
        progress(1, total)
    counterfactuals = {}
    for operator, counterfactual in _counterfactuals(
        model, engine, allocation, sorted(case.operators), workers
    ):
        counterfactuals[operator] = counterfactual
        if progress:
            progress(len(counterfactuals) + 1, total)
    return settle(case, allocation, counterfactuals)


def _batch(case: Case, solves: Iterable[Name]) -> list[Name]:
    batch = list(dict.fromkeys(solves))
    if unknown := {solve for solve in batch if solve is not None} - case.operators.keys():
        raise ClearingError(f"The round has no operator {', '.join(sorted(unknown))}.")
    return batch


def _model(case: Case) -> Model:
    if fault := size_fault(case):
        raise ClearingError(f"The round cannot be cleared: {fault}.")
    return Model(case)


def _prepare(case: Case, options: Options) -> tuple[Model, TunedEngine | ReferenceEngine]:
    if options.engine not in ENGINES:
        raise ClearingError(f"There is no engine {options.engine}. Choose from: {', '.join(ENGINES)}.")
    deadline = Deadline(options.time_limit)
    model = _model(case)
    if options.engine == "reference":
        return model, ReferenceEngine(model, options.solver, deadline)
    return model, TunedEngine(model, deadline)


def _counterfactuals(
    model: Model, engine: Engine, allocation: Allocation, operators: list[str], workers: int
) -> Iterator[tuple[str, Allocation]]:
    winners = model.winners(allocation)
    yield from ((operator, allocation) for operator in operators if operator not in winners)
    try:
        yield from solve_each(engine, [operator for operator in operators if operator in winners], workers)
    except UnprovenError as error:
        # A counterfactual's incumbent is no answer to the real bids, but the granted allocation is.
        error.best = allocation
        raise
