import io

import pytest
from django.core.management import call_command

from auctions.benchmark import readers


def test_every_task_runs_and_every_oversized_input_meets_a_limit(monkeypatch):
    def run_untraced(task, runs):
        task()
        return readers.Cost(0.5, 2)

    monkeypatch.setattr(readers, "measure", run_untraced)
    out = io.StringIO()
    call_command("bench_readers", "--size", "small", stdout=out)
    rows = [line.split() for line in out.getvalue().splitlines()]
    assert ["read", "Excel", "0.500", "2.0", "0.500", "2.0"] in rows
    assert sum(row[:1] == ["a"] for row in rows) == 7


def test_memory_is_the_peak_and_not_what_is_left():
    assert readers.measure(lambda: len(bytes(8 * 2**20)), runs=1).megabytes == pytest.approx(8, abs=0.5)
