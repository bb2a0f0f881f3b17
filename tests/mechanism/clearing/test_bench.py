from dataclasses import replace
from io import StringIO

import pytest
from django.core.management import call_command

from auctions.benchmark.clearing import Run, speedup
from auctions.mechanism.case.result import ClearingError
from auctions.mechanism.clearing import clear
from tests.mechanism.rounds import one_landing


def test_bench_prints_times_memory_and_the_ratio():
    out = StringIO()
    call_command("bench", "--rounds", "tiny-extended", stdout=out)
    header, row = out.getvalue().splitlines()
    name, seed, aircraft, *figures = row.split()
    assert header.split()[-1] == "ratio"
    assert (name, seed, aircraft) == ("tiny-extended", "1", "6")
    assert [float(figure) >= 0 for figure in figures] == [True] * 5


def test_a_hard_round_is_set_beside_the_mip_of_highs():
    out = StringIO()
    call_command("bench", "--rounds", "tiny-hard", stdout=out)
    name, _, _, status, _, _, gap, mip_seconds, mip_gap = out.getvalue().splitlines()[1].split()
    assert (name, status, gap, mip_gap) == ("tiny-hard", "optimal", "0.00%", "0.00%")
    assert float(mip_seconds) >= 0


@pytest.mark.parametrize("wrong", [{"welfare": 1}, {"payments": {"A": 0, "B": 0}}])
def test_no_ratio_is_given_for_answers_that_differ(wrong):
    result = clear(one_landing())
    assert speedup(Run(2, 1, result), Run(10, 1, result)) == 5
    with pytest.raises(ClearingError, match="disagree"):
        speedup(Run(2, 1, result), Run(10, 1, replace(result, **wrong)))
