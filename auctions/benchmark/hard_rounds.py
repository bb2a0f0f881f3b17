"""How far a hard round gets by a deadline, beside HiGHS's own branch and cut on its allocation alone."""

import time
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

import numpy as np

from auctions.benchmark.clearing import Run, apart, timed
from auctions.mechanism.case import Case
from auctions.mechanism.case.result import ClearingError, Result, UnprovenError
from auctions.mechanism.case.synthetic import make_case
from auctions.mechanism.checker import score, tie_margin
from auctions.mechanism.clearing import Options
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.model import Model
from auctions.mechanism.clearing.tuned.arrays import Arrays
from auctions.mechanism.clearing.tuned.contraction import Contraction
from auctions.mechanism.clearing.tuned.program import Program
from auctions.mechanism.clearing.tuned.sketch import first_vertex


@dataclass(frozen=True, slots=True)
class MipRun:
    """HiGHS's own search for the allocation, with a binary for each option. It prices nobody."""

    seconds: float
    proven: bool
    welfare: Decimal | None
    """None if it found no allocation."""


def measure_hard(size: str, seed: int, seconds: float) -> tuple[Run, MipRun]:
    """Each has the same time. Any gap is allowed, so that it can be shown."""
    make = partial(make_case, size, seed, hard=True)
    tuned = apart(timed, make, Options(time_limit=seconds), Decimal(1))
    mip = apart(_mip, case := make(), seconds)
    if tuned.result and mip.welfare is not None:
        beaten = mip.welfare - tuned.result.welfare - tuned.result.gap
        missed = tuned.result.welfare - mip.welfare if mip.proven else 0
        if max(beaten, missed) > tie_margin(case):
            raise ClearingError("The tuned engine and HiGHS disagree.")
    return tuned, mip


def shortfall(welfare: Decimal, result: Result) -> Decimal:
    """How far a welfare lies below the result's bound, as a share of that."""
    return 1 - welfare / (result.welfare + result.gap)


def _mip(case: Case, seconds: float) -> MipRun:
    began, deadline = time.process_time(), Deadline(seconds)
    arrays = Arrays.of(model := Model(case))
    network = Contraction(arrays, np.ones(len(arrays.options.menu), bool), first_vertex(arrays))
    program = Program(network, arrays.options.cost, deadline)
    program.require_whole(None)
    proven, welfare = False, None
    with suppress(UnprovenError):
        program.optimum()
        proven = True
    if program.has_solution():
        granted = np.flatnonzero(network.chosen(program.flows()) & arrays.options.flies)
        welfare = score(case, model.allocation(granted.tolist())).welfare
    return MipRun(time.process_time() - began, proven, welfare)
