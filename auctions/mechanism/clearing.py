"""Clear a round: one solve for the allocation, one for each operator, then the check."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from auctions.mechanism.case import Allocation, Case
from auctions.mechanism.checker import settle
from auctions.mechanism.deadline import Deadline
from auctions.mechanism.model import Model
from auctions.mechanism.network import Network
from auctions.mechanism.reference import ReferenceEngine
from auctions.mechanism.result import ClearingError, Result, UnprovenError
from auctions.mechanism.rules import size_fault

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
    """The checked allocation and payments of a round."""
    began = time.perf_counter()
    report = progress or (lambda done, total: None)
    total = len(case.operators) + 1
    engine = _engine(case, options)
    allocation = engine.solve()
    report(1, total)
    counterfactuals = {}
    with _best_known(allocation):
        for operator in sorted(case.operators):
            counterfactuals[operator] = engine.solve(operator)
            report(len(counterfactuals) + 1, total)
    return replace(settle(case, allocation, counterfactuals), seconds=time.perf_counter() - began)


def allocate(case: Case, options: Options = DEFAULT) -> Allocation:
    """The feasible allocation of highest welfare."""
    return _engine(case, options).solve()


def solve_counterfactuals(
    case: Case,
    allocation: Allocation,
    operators: Iterable[str],
    options: Options = DEFAULT,
    *,
    progress: Progress | None = None,
) -> dict[str, Allocation]:
    """One batch of counterfactuals. The answers do not depend on how the operators are batched."""
    batch = list(operators)
    counterfactuals = {}
    with _best_known(allocation):
        engine = _engine(case, options)
        for done, operator in enumerate(batch, 1):
            counterfactuals[operator] = engine.solve(operator)
            if progress:
                progress(done, len(batch))
    return counterfactuals


def write_model(case: Case, path: str | PathLike[str]) -> None:
    """Write the allocation problem for any other solver, as LP or MPS by the file's ending."""
    ending = Path(path).suffix.lower()
    if ending not in (".lp", ".mps"):
        raise ClearingError(f"A model file must end in .lp or .mps, and {Path(path).name} does not.")
    network = Network(_model(case))
    network.problem.setObjective(network.objective())
    if ending == ".lp":
        network.problem.writeLP(str(path))
    else:
        network.problem.writeMPS(str(path), with_objsense=True)


def _model(case: Case) -> Model:
    if fault := size_fault(case):
        raise ClearingError(f"The round cannot be cleared: {fault}.")
    return Model(case)


def _engine(case: Case, options: Options) -> ReferenceEngine:
    if options.engine not in ENGINES:
        raise ClearingError(f"There is no engine {options.engine}. Choose from: {', '.join(ENGINES)}.")
    deadline = Deadline(options.time_limit)
    return ReferenceEngine(_model(case), options.solver, deadline)


@contextmanager
def _best_known(allocation: Allocation) -> Iterator[None]:
    """A counterfactual's incumbent is no answer to the real bids, but the granted allocation is."""
    try:
        yield
    except UnprovenError as error:
        error.best = allocation
        raise
