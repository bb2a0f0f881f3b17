"""Branch and cut, on rounds too large to enumerate, against the search that shares none of its rows."""

import math
from dataclasses import replace
from decimal import Decimal
from itertools import product

import numpy as np
import pytest

from auctions.mechanism.case import Pricing
from auctions.mechanism.case.synthetic import SIZES, Size, make_case
from auctions.mechanism.clearing import Options, clear
from auctions.mechanism.clearing.scaling import find_scale
from auctions.mechanism.clearing.tuned import engine, search
from auctions.mechanism.clearing.tuned.hard import search as hard_search
from auctions.mechanism.clearing.tuned.hard.cuts import odd_cuts
from auctions.mechanism.clearing.tuned.hard.rows import Rows
from auctions.mechanism.clearing.tuned.hard.tree import Tree
from tests.mechanism.rounds import one_landing, port


@pytest.fixture(autouse=True)
def rush_hour(monkeypatch):
    monkeypatch.setitem(SIZES, "rush", Size(7, 50, 3, 20, 5))


@pytest.mark.parametrize(
    ("pricing", "congestion"), [(Pricing.PSEUDO_BID, 1), (Pricing.PSEUDO_BID, 10), (Pricing.STATUS_QUO, 10)]
)
def test_both_searches_prove_the_same(pricing, congestion, monkeypatch):
    case = make_case("rush", congestion, hard=True)
    case = replace(case, pricing=pricing, congestion_weight=Decimal(congestion))
    visits = []
    monkeypatch.setattr(Tree, "visit", lambda self, real=Tree.visit: visits.append(real(self)))
    monkeypatch.setattr(hard_search, "NODES_PER_TRY", 2)
    monkeypatch.setattr(engine, "HARD", -1)
    with_cuts, nodes = clear(case), len(visits)
    monkeypatch.setattr(engine, "HARD", math.inf)
    monkeypatch.setattr(search, "NODE_BUDGET", 10**6)
    without = clear(case)
    assert (with_cuts.welfare, with_cuts.payments) == (without.welfare, without.payments)
    assert len(visits) == nodes > 4


def test_ties_fall_the_same_way_for_any_number_of_workers_and_with_turns(monkeypatch):
    case = make_case("rush", 1, hard=True)
    tied = {
        name: replace(
            plane, stay_value=Decimal(0), routes=tuple(replace(r, bid=Decimal(9)) for r in plane.routes)
        )
        for name, plane in case.aircraft.items()
    }
    case = replace(case, aircraft=tied, congestion_weight=Decimal(0))
    monkeypatch.setattr(engine, "HARD", -1)
    in_turns = clear(case, Options(time_limit=600), workers=2, max_gap=Decimal(1))
    assert replace(in_turns, seconds=0) == replace(clear(case), seconds=0)


def test_a_cut_is_broken_by_the_split_answer_and_by_no_allocation():
    rng, found = np.random.default_rng(0), 0
    menu = np.repeat(np.arange(4), 3)
    allocations = [
        np.isin(np.arange(12), picks + np.arange(0, 12, 3)) for picks in product(range(3), repeat=4)
    ]
    for _ in range(150):
        taken = rng.permuted(np.tile([0.5, 0.5, 0], (4, 1)), axis=1).ravel()
        matrix = rng.choice([-1, 0, 0, 0, 0, 1, 1, 2], (7, 12))
        rows = Rows(*np.nonzero(matrix), matrix[matrix != 0], np.ceil(matrix @ taken).astype(int))
        cuts = odd_cuts(rows, menu, taken, 8)
        found += len(cuts)
        assert np.all(cuts.slack(taken) < 0)
        assert all(np.all(cuts.slack(one) >= 0) for one in allocations if np.all(rows.slack(one) >= 0))
    assert found > 50


@pytest.mark.parametrize(
    ("bids", "weight", "table", "grain"),
    [
        ((100, 200), "1.25", (), 25),
        ((12, 8), 1, (0, 1, 3), 0.5),
        (("12.01", 7), 1, (), 0),
        ((0, 0), 1, (), 0),
    ],
)
def test_the_grain_divides_every_weighted_bid_and_cost(bids, weight, table, grain):
    case = one_landing(*bids, weights={"A": weight}, congestion_weight=Decimal("0.5"))
    scale = find_scale(replace(case, vertiports={**case.vertiports, "Q": port("Q", table=table)}))
    assert scale.grain / scale.factor == grain
