"""One hard solve: tighten the relaxation, dive for an allocation, then improve it and prove it by turns."""

import math
from collections.abc import Generator

import numpy as np

from auctions.mechanism.case.result import UnprovenError
from auctions.mechanism.clearing.tuned.hard.heuristics import Neighbourhoods, dive
from auctions.mechanism.clearing.tuned.hard.lean import Lean, Root
from auctions.mechanism.clearing.tuned.hard.tree import Tree
from auctions.mechanism.clearing.tuned.simplex import NO_ALLOCATION
from auctions.mechanism.clearing.tuned.standing import Standing, Steps

FIRST_CUT_ROUNDS = 6
CUT_ROUNDS = 3
"""For a solve that starts with the cuts of another."""
BEND_ROUNDS = 2
MANY_SPLITS = 250
"""Beyond this, a proof soon gets out of reach, and neighbourhoods are the better use of time."""
NODES_PER_TRY = 80
"""The tree's nodes between two tries at a neighbourhood."""


def tighten_afresh(standing: Standing, lean: Lean) -> Generator[None, None, Root]:
    """`tighten`, once congestion has been redrawn where the relaxation lands."""
    _relax(standing, lean)
    lean = Lean(standing.problem, standing.problem.allowed, lean.start(recentre=True))
    return (yield from tighten(standing, lean, FIRST_CUT_ROUNDS))


def tighten(standing: Standing, lean: Lean, cut_rounds: int = CUT_ROUNDS) -> Generator[None, None, Root]:
    """Raise the bound with cuts, and then with the hinges that cost most."""
    bound = _relax(standing, lean)
    for strengthen, rounds in (lean.cut, cut_rounds), (lean.bend, BEND_ROUNDS):
        for _ in range(rounds):
            yield
            if not strengthen():
                break
            bound = _relax(standing, lean)
    regrets = np.where(standing.problem.allowed, 0.0, np.inf)
    regrets[lean.options] = lean.regrets()
    return Root(standing.problem.cost, bound, regrets, lean.start(), lean.count_splits())


def close(standing: Standing, root: Root) -> Steps:
    """From a tightened relaxation to a proven optimum."""
    standing.prove(root.bound)
    yield from dive(standing, root)
    neighbourhoods = Neighbourhoods(standing, root)
    # So many neighbourhoods in a row may fail before the tree goes on.
    patience = int((root.splits / MANY_SPLITS) ** 3)
    tries, tree = patience, None
    while root.bound < standing.cutoff:
        while tries:
            before = standing.cost
            yield from neighbourhoods.search()
            tries = max(patience, 1) if standing.cost < before else tries - 1
        if tree is None:
            core = root.regrets <= standing.cutoff - root.bound + standing.margin
            tree = Tree(standing, Lean(standing.problem, core, root.start))
        for _ in range(NODES_PER_TRY):
            tree.visit()
            if tree.finished:
                return
            standing.prove(tree.bound)
            yield
        tries = 1


def _relax(standing: Standing, lean: Lean) -> float:
    if (bound := lean.bound()) == math.inf:
        raise UnprovenError(NO_ALLOCATION)
    standing.prove(bound)
    return bound
