"""Clear a round: one solve for the allocation, one for each operator, then the check."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from auctions.mechanism.case import Allocation, Case
from auctions.mechanism.case.result import ClearingError, Result, UnprovenError
from auctions.mechanism.checker import settle
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.model import Engine, Model
from auctions.mechanism.clearing.network import Network
from auctions.mechanism.clearing.reference import ReferenceEngine
from auctions.mechanism.clearing.tuned.engine import TunedEngine
from auctions.mechanism.clearing.workers import solve_each
from auctions.mechanism.feasibility.rules import size_fault

ENGINES = ("tuned", "reference")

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
    case: Case, options: Options = DEFAULT, *, workers: int = 1, progress: Progress | None = None
) -> Result:
    """The checked allocation and payments of a round. `workers` local processes share the counterfactuals."""
    began = time.perf_counter()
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
    return replace(settle(case, allocation, counterfactuals), seconds=time.perf_counter() - began)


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
    batch = list(dict.fromkeys(operators))
    if unknown := set(batch) - case.operators.keys():
        raise ClearingError(f"The round has no operator {', '.join(sorted(unknown))}.")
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


def _model(case: Case) -> Model:
    if fault := size_fault(case):
        raise ClearingError(f"The round cannot be cleared: {fault}.")
    return Model(case)


def _prepare(case: Case, options: Options) -> tuple[Model, Engine]:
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
