"""Ways to find a good allocation early. No proof rests on them."""

import math
from dataclasses import replace
from itertools import count

import numpy as np

from auctions.mechanism.clearing.tuned.arrays import Flags, Floats
from auctions.mechanism.clearing.tuned.hard.lean import Lean, Root, Start
from auctions.mechanism.clearing.tuned.hard.tree import Tree
from auctions.mechanism.clearing.tuned.standing import Standing, Steps

DIVE_SHARE = 0.02
"""The share of the split options that one step of a dive takes."""
DIVE_CUTS_EVERY = 3
NEIGHBOURHOOD_NODES = 20
GROWTH, SHRINKAGE = 1.05, 1.15
"""Of a neighbourhood, after one that was searched to the end and after one that was not."""
HOPS = 4
LONGEST_ROW = 60
"""A row with more options than this makes them no close rivals."""
WIDEST_REGRET, LIKELY_REGRET = 1.5, 0.15
"""In typical regrets: of the options that a neighbourhood allows, and of those that shape it."""


def dive(standing: Standing, root: Root) -> Steps:
    """Take the split options that hold the most money, a few at a time, until none is left."""
    problem = standing.problem
    core = ~problem.arrays.options.flies | (root.regrets <= _typical_regret(standing, root.regrets))
    lean = Lean(problem, core, root.start)
    stakes = np.abs(problem.cost[lean.options]) + 1
    # The last is tried next. Those before it are what to fall back on if it is infeasible.
    tries = [np.ones(len(lean.options), bool)]
    for step in count(1):
        yield
        lean.allow(allowed := tries[-1])
        if lean.bound() == math.inf:
            tries.pop()
            if not tries:
                return
        elif not len(split := np.flatnonzero(lean.split())):
            standing.offer(lean.everywhere(lean.taken > 0.5))
            return
        elif step % DIVE_CUTS_EVERY or not lean.cut():
            order = split[np.argsort(-(lean.taken * stakes)[split], kind="stable")]
            first, *more = order[: math.ceil(DIVE_SHARE * len(split))]
            tries = [lean.without(allowed, first), allowed := lean.only(allowed, first)]
            for option in more:
                if lean.taken[option] > 0.5:
                    allowed = lean.only(allowed, option)
            tries.append(allowed)


def hurry(standing: Standing, root: Root) -> Steps:
    """Improve on the standing allocation with no relaxation of its own, at the prices of another's root."""
    problem = standing.problem
    menu = problem.arrays.options.menu
    regrets = np.where(problem.allowed, root.regrets + problem.cost - root.cost, np.inf)
    least = np.full(menu.max() + 1, np.inf)
    np.minimum.at(least, menu, regrets)
    root = replace(root, bound=root.bound + least.sum(), regrets=regrets - least[menu], cost=problem.cost)
    standing.prove(root.bound)
    neighbourhoods = Neighbourhoods(standing, root)
    while root.bound < standing.cutoff:
        yield from neighbourhoods.search()


class Neighbourhoods:
    """Searches some aircraft that compete with each other again, while the rest keep their routes."""

    def __init__(self, standing: Standing, root: Root) -> None:
        self._standing, self._root = standing, root
        arrays = standing.problem.arrays
        self._menu = arrays.options.menu
        self._menus = self._menu.max() + 1
        # Far from the bound, options of much more regret are worth a look.
        self._regret = max(_typical_regret(standing, root.regrets), (standing.cost - root.bound) / 15)
        scarce = root.start.rows.where(~root.start.basic_rows)
        self._scarce = scarce.where(np.bincount(scarce.row, minlength=len(scarce)) < LONGEST_ROW)
        alone = np.bincount(arrays.cells.chain)[arrays.cells.chain] == 1
        self._uses = arrays.entries.where(alone[arrays.entries.cell])
        self._size = 60 + self._menus / 5
        self._random = np.random.default_rng(0)

    def search(self) -> Steps:
        """One neighbourhood, without the options that need a pad or sector which the rest fill."""
        standing, root, arrays = self._standing, self._root, self._standing.problem.arrays
        free = self._choose()[self._menu]
        allowed = free & (root.regrets <= min(WIDEST_REGRET * self._regret, standing.cost - root.bound))
        full = arrays.counts(standing.best & ~free) >= arrays.cells.ceiling
        allowed[self._uses.option[full[self._uses.cell]]] = False
        rows = root.start.rows
        start = Start(arrays.counts(standing.best), rows, np.ones(len(rows), bool), standing.best)
        tree = Tree(standing, Lean(standing.problem, allowed | standing.best, start))
        for _ in range(NEIGHBOURHOOD_NODES):
            tree.visit()
            yield
            if tree.finished:
                break
        self._size = min(self._size * GROWTH, self._menus) if tree.finished else self._size / SHRINKAGE

    def _choose(self) -> Flags:
        """Spread out through scarce rows, at random, from an aircraft whose route has much regret."""
        best, regrets, rows, random = self._standing.best, self._root.regrets, self._scarce, self._random
        promise = np.exp(-regrets / (LIKELY_REGRET * self._regret)) + best
        pull, menu = promise[rows.option] * random.random(len(rows))[rows.row] ** 3, self._menu[rows.option]
        of_row = np.bincount(rows.row, pull, len(rows)) + 1e-30
        of_menu = np.bincount(menu, pull, self._menus) + 1e-30
        loss = np.bincount(self._menu[best], regrets[best], self._menus) + self._regret / 30
        near = 1e-15 * random.random(self._menus) * of_menu
        near[random.choice(self._menus, p=loss / loss.sum())] = 1
        for _ in range(HOPS):
            through = np.bincount(rows.row, pull * (near / of_menu)[menu], len(rows)) / of_row
            near += 3 * np.bincount(menu, pull * through[rows.row], self._menus)
        free = np.zeros(self._menus, bool)
        free[np.argsort(-near / of_menu, kind="stable")[: math.ceil(self._size)]] = True
        return free


def _typical_regret(standing: Standing, regrets: Floats) -> float:
    """The regret that admits one option for each menu, besides those that have none."""
    ranked = np.sort(regrets[(regrets > standing.margin) & (regrets < math.inf)])
    menus = standing.problem.arrays.options.menu.max() + 1
    return float(ranked[min(menus, len(ranked) - 1)]) if len(ranked) else standing.margin
