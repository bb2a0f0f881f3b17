"""Solve counterfactuals side by side on local cores."""

import multiprocessing
import os
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed

from auctions.mechanism.case import Allocation
from auctions.mechanism.case.result import ClearingError
from auctions.mechanism.clearing.model import Engine

_engine: Engine
"""A worker's own copy of the engine, warm from the allocation."""


def solve_each(engine: Engine, operators: Sequence[str], workers: int) -> Iterator[tuple[str, Allocation]]:
    """Each operator with its counterfactual, as they finish."""
    workers = min(workers, len(operators))
    if workers <= 1:
        yield from ((operator, engine.solve(operator)) for operator in operators)
        return
    # Forking a process that has threads can hang the child.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start, (engine,))
    try:
        futures = {pool.submit(_solve, operator): operator for operator in operators}
        for future in as_completed(futures):
            yield futures[future], future.result()
    except BrokenExecutor as error:
        raise ClearingError("A worker process died before it had finished.") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _start(engine: Engine) -> None:
    global _engine
    _engine = engine
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _solve(operator: str) -> Allocation:
    return _engine.solve(operator)
