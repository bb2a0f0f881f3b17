"""How long each engine takes to clear generated rounds, and in how much memory."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import TypeVar

from auctions.mechanism.case import Case
from auctions.mechanism.case.result import ClearingError, Result, UnprovenError
from auctions.mechanism.case.synthetic import make_case
from auctions.mechanism.clearing import Options, clear

Figures = TypeVar("Figures")


@dataclass(frozen=True, slots=True)
class Run:
    """The allocation, every payment and the check of one round."""

    seconds: float
    """Processor time, which a busy machine disturbs less than the clock."""
    megabytes: int
    """The peak memory of the whole process."""
    result: Result | None
    """None if the time limit came first."""


def measure(size: str, seed: int, *, extended: bool, options: Options) -> Run:
    return apart(timed, partial(make_case, size, seed, extended=extended), options)


def apart(job: Callable[..., Figures], *arguments: object) -> Figures:
    """Each run has a new process, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(job, *arguments).result()


def speedup(tuned: Run, reference: Run) -> float:
    """How many times faster the tuned engine was. Times compare only if the answers agree."""
    first, second = tuned.result, reference.result
    if first and second:
        # Tied allocations may charge differently, but never differ in welfare.
        same_prices = first.allocation != second.allocation or first.payments == second.payments
        if first.welfare != second.welfare or not same_prices:
            raise ClearingError("The engines disagree.")
    return reference.seconds / tuned.seconds


def timed(make: Callable[[], Case], options: Options, max_gap: Decimal = Decimal(0)) -> Run:
    case = make()
    began = time.process_time()
    try:
        result = clear(case, options, max_gap=max_gap)
    except UnprovenError:
        result = None
    seconds = time.process_time() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Run(seconds, peak // (2**20 if sys.platform == "darwin" else 2**10), result)
