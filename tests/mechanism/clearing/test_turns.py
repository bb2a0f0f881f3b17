"""How the time is shared, on solves that need a stated number of seconds of a clock that they move."""

import multiprocessing
import os
from collections import Counter
from decimal import Decimal
from types import SimpleNamespace

import pytest

from auctions.mechanism.case.result import Finding, UnprovenError
from auctions.mechanism.clearing import deadline, turns
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.model import Model
from auctions.mechanism.clearing.turns import share_time
from tests.mechanism.rounds import one_landing

NEVER = 10**6
FLOWN = {"A1": "1", "B1": "1"}


class Engine:
    now = 0

    def __init__(self, seconds, needs):
        self.model, self.deadline = Model(one_landing()), Deadline(seconds)
        self.needs, self.spent = needs, Counter()

    def prepare(self):
        pass

    def begin(self, without, near):
        return Solve(self, without)


class Solve:
    def __init__(self, engine, without):
        self.engine, self.without, self.left = engine, without, engine.needs[without]

    def advance(self, turn):
        if self.left == "fails":
            raise UnprovenError("no proof")
        if self.left == "dies":
            if multiprocessing.parent_process():
                os._exit(1)
            self.left = 0
        while self.left and turn.left:
            Engine.now += 1
            self.left -= 1
            self.engine.spent[self.without] += 1

    @property
    def finding(self):
        return Finding(self.without, FLOWN, None if self.left == "fails" else Decimal(self.left))


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=lambda: Engine.now))


def proven(engine, known=(), workers=1):
    return {found.without for found in share_time(engine, list(engine.needs), known, workers) if found.proven}


def test_no_solve_can_use_up_the_time():
    engine = Engine(90, {None: NEVER, "A": NEVER, "B": 10})
    assert proven(engine) == {"B"}
    assert engine.spent == {None: 40, "A": 40, "B": 10}


@pytest.mark.parametrize("needs", [(80, 5, 5), (5, 80, 5), (5, 5, 80), (31, 31, 28)])
def test_what_fits_the_time_is_proven(needs):
    assert proven(Engine(90, dict(zip((None, "A", "B"), needs, strict=True)))) == {None, "A", "B"}


def test_a_solve_that_cannot_be_kept_paused_starts_again(monkeypatch):
    monkeypatch.setattr(turns, "MOST_PAUSED", 0)
    engine = Engine(90, {None: 40, "A": 1, "B": 1})
    assert proven(engine) == {None, "A", "B"}
    assert engine.spent[None] == 30 + 40


def test_an_allocation_that_has_had_its_share_gets_only_what_is_left():
    engine = Engine(90, {None: NEVER, "A": 40, "B": 40})
    assert proven(engine, [Finding(None, FLOWN, Decimal(1))]) == {"A", "B"}
    assert engine.spent[None] == 10


def test_a_solve_that_fails_leaves_its_time_to_the_rest():
    assert proven(Engine(90, {None: 1, "A": "fails", "B": 89})) == {None, "B"}


def test_the_solves_of_a_worker_that_dies_are_taken_over():
    assert proven(Engine(None, {None: 1, "A": 1, "B": "dies"}), workers=2) == {None, "A", "B"}
