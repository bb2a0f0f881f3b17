"""Solve counterfactuals side by side on local cores."""

import multiprocessing
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from typing import TypeVar

from auctions.mechanism.case import Allocation
from auctions.mechanism.case.result import ClearingError
from auctions.mechanism.clearing.model import Engine

Answer = TypeVar("Answer")

_engine: Engine
"""A worker's own copy of the engine, warm from the allocation."""


def solve_each(engine: Engine, operators: Sequence[str], workers: int) -> Iterator[tuple[str, Allocation]]:
    """Each operator with its counterfactual, as they finish."""
    workers = min(workers, len(operators))
    if workers <= 1:
        yield from ((operator, engine.solve(operator)) for operator in operators)
        return
    pool = _pool(workers, engine)
    try:
        futures = {pool.submit(_solve, operator): operator for operator in operators}
        for future in as_completed(futures):
            yield futures[future], future.result()
    except BrokenExecutor as error:
        raise ClearingError("A worker process died before it had finished.") from error
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def beside(engine: Engine, job: Callable[..., Answer], *arguments: object) -> Iterator[Future[Answer]]:
    """Run `job(engine, *arguments)` in a process of its own, whose death ends no other."""
    with _pool(1, engine) as pool:
        yield pool.submit(_call, job, *arguments)


def _pool(workers: int, engine: Engine) -> ProcessPoolExecutor:
    # Forking a process that has threads can hang the child.
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start, (engine,))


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


def _call(job: Callable[..., Answer], *arguments: object) -> Answer:
    return job(_engine, *arguments)
