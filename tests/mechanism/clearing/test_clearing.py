"""Repeatable results, progress, workers, options and written models."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal

import highspy
import pulp
import pytest

from auctions.mechanism.case import Case, Leg, Pricing, Timeline
from auctions.mechanism.case.result import ClearingError, Status
from auctions.mechanism.case.synthetic import make_case
from auctions.mechanism.clearing import ENGINES, Options, allocate, clear, solve_counterfactuals, write_model
from auctions.mechanism.feasibility import validity
from tests.mechanism.enumeration import Enumeration
from tests.mechanism.rounds import one_landing, plane, port, random_round, round_of, shuffled


def outcome(case, *args, **kwargs):
    return replace(clear(case, *args, **kwargs), seconds=0)


def full_of_ties(pricing):
    case = make_case("small", 3, extended=True)
    fleet = {
        name: replace(a, stay_value=Decimal(0), routes=tuple(replace(r, bid=Decimal(5)) for r in a.routes))
        for name, a in case.aircraft.items()
    }
    return replace(case, aircraft=fleet, congestion_weight=Decimal(0), pricing=pricing)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_order_of_input_changes_nothing(engine):
    for seed in range(15):
        case = random_round(seed, money="ties", aircraft=7, crowded=seed % 2)
        assert outcome(shuffled(case, seed), Options(engine)) == outcome(case, Options(engine))


@pytest.mark.parametrize("engine", ENGINES)
def test_no_operator_always_wins_a_tie(engine):
    wins = Counter(
        name for seed in range(40) for name in allocate(one_landing(5, 5, seed=seed), Options(engine))
    )
    assert wins.total() == 40
    assert min(wins["A1"], wins["B1"]) >= 10


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("pricing", Pricing)
def test_batching_changes_no_counterfactual(engine, pricing):
    case, options = full_of_ties(pricing), Options(engine)
    result = clear(case, options)
    assert allocate(case, options) == result.allocation
    first, *rest = sorted(case.operators, reverse=True)
    batches = [solve_counterfactuals(case, result.allocation, batch, options) for batch in (rest, [first])]
    assert batches[0] | batches[1] == result.counterfactuals


@pytest.mark.parametrize("engine", ENGINES)
def test_workers_change_nothing_and_report_progress(engine):
    case, steps = full_of_ties(Pricing.PSEUDO_BID), []
    shared = outcome(case, Options(engine), workers=2, progress=lambda *step: steps.append(step))
    assert shared == outcome(case, Options(engine))
    assert steps == [(done, 6) for done in range(1, 7)]


def test_a_batch_reports_its_own_progress():
    steps = []
    solve_counterfactuals(one_landing(), {"A1": "1"}, ["A", "B"], progress=lambda *step: steps.append(step))
    assert steps == [(1, 2), (2, 2)]


@pytest.mark.parametrize("engine", ENGINES)
def test_rounds_with_nothing_to_decide(engine):
    assert clear(Case(Timeline(1), {}, {}, {}), Options(engine)).status is Status.OPTIMAL
    parked = clear(round_of([port("P")], [plane("A1", "P", stay=3)]), Options(engine))
    assert (parked.allocation, parked.welfare, parked.payments) == ({}, 3, {"A": 0})


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("pricing", Pricing)
def test_a_flight_that_touches_nothing_is_free(engine, pricing):
    case = round_of([], [plane("A1", None, (5, Leg(None, None, 1)))], pricing=pricing)
    result = clear(case, Options(engine))
    assert (result.allocation, result.payments) == ({"A1": "1"}, {"A": 0})


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("solver", pulp.listSolvers(onlyAvailable=True))
def test_any_installed_solver_serves_the_reference_engine(solver):
    case = random_round(1, crowded=True)
    Enumeration(case).confirm(clear(case, Options("reference", solver)))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    ("options", "message"),
    [
        (Options("quick"), "no engine quick. Choose from: tuned, reference"),
        (Options("reference", "Abacus"), "Abacus is not installed. Choose from: .*HiGHS"),
        (Options("reference", "MOSEK"), "MOSEK is not installed"),
    ],
)
def test_unknown_options_are_refused(options, message):
    with pytest.raises(ClearingError, match=message):
        clear(one_landing(), options)


def test_a_solver_that_may_leave_a_gap_is_refused(monkeypatch):
    monkeypatch.setattr(pulp.MOSEK, "available", lambda self: True)
    with pytest.raises(ClearingError, match="leave no gap"):
        clear(one_landing(), Options("reference", "MOSEK"))


def test_an_unknown_operator_is_refused():
    with pytest.raises(ClearingError, match="no operator Z"):
        solve_counterfactuals(one_landing(), {"A1": "1"}, ["Z"])


def test_a_round_past_the_size_limit_is_refused(monkeypatch):
    monkeypatch.setattr(validity, "MAX_MODEL_SIZE", 10)
    with pytest.raises(ClearingError, match="the limit is 10"):
        clear(one_landing())


@pytest.mark.parametrize("name", ["model.lp", "model.MPS"])
def test_a_written_model_has_the_welfare_as_its_optimum_and_no_names(name, tmp_path):
    case = make_case("tiny", 1, extended=True)
    awkward = replace(plane("x", case.aircraft["N0001"].origin, stay=7), id="2e5 <= x\nEnd", operator="O01")
    case = replace(case, aircraft={**case.aircraft, awkward.id: awkward})
    write_model(case, tmp_path / name)
    assert "N0001" not in (tmp_path / name).read_text()
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.readModel(str((tmp_path / name).rename(tmp_path / name.lower())))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(float(clear(case).welfare))


def test_a_model_file_needs_a_known_ending(tmp_path):
    with pytest.raises(ClearingError, match=r"\.lp or \.mps"):
        write_model(one_landing(), tmp_path / "model.txt")
