"""A relaxation with a column for each open option, and only the rows that have turned out to matter.

It starts from the menus, with congestion as straight lines. Ceilings, cuts and hinges of congestion become
rows when an answer breaks them, and go again once they are slack. Every answer is a true bound.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from auctions.mechanism.clearing.model import WHOLE
from auctions.mechanism.clearing.tuned.arrays import Flags, Floats
from auctions.mechanism.clearing.tuned.contraction import Vertex
from auctions.mechanism.clearing.tuned.hard.congestion import HINGE, Hinges, Tangents
from auctions.mechanism.clearing.tuned.hard.cuts import odd_cuts
from auctions.mechanism.clearing.tuned.hard.rows import Rows
from auctions.mechanism.clearing.tuned.hard.spans import OpenSpans
from auctions.mechanism.clearing.tuned.relaxation import Problem
from auctions.mechanism.clearing.tuned.simplex import Simplex

BEND_SHARE = 0.8
"""The hinges that hold this share of the unpaid congestion are added at once."""
SLACK = 0.01
"""A row with more slack than this plays no part in the answer."""


@dataclass(frozen=True, slots=True)
class Start:
    """What one lean program hands to the next, which must allow no option that the first did not."""

    touch: Floats
    """The count of each cell at which congestion is drawn as a line."""
    rows: Rows
    """Ceilings and cuts. They depend on no cost."""
    basic_rows: Flags
    basic_options: Flags

    @classmethod
    def at(cls, vertex: Vertex) -> "Start":
        return cls(vertex.count, Rows.none(), np.zeros(0, bool), vertex.basic_options)


@dataclass(frozen=True, slots=True)
class Root:
    """The tightened relaxation of a whole solve."""

    cost: Floats
    """Of each option, in that solve."""
    bound: float
    regrets: Floats
    """No allocation costs less than the bound plus the regrets of its options."""
    start: Start
    splits: int
    """How many options it takes in part."""


class Lean(Simplex):
    """Columns are the open options and then one for each hinge. Rows are the open menus and then the rest."""

    def __init__(self, problem: Problem, allowed: Flags, start: Start) -> None:
        self.problem = problem
        menu = problem.arrays.options.menu
        is_open = allowed & (np.bincount(menu, allowed)[menu] > 1)
        self.settled, self.options = allowed & ~is_open, np.flatnonzero(is_open)
        size = len(self.options)
        super().__init__(size, problem.deadline)
        menus, self.menu = np.unique(menu[self.options], return_inverse=True)
        self._menus = len(menus)
        self._spans = OpenSpans(problem.arrays, is_open, self.settled)
        self._tangents = Tangents(problem.arrays, self._spans, start.touch)
        cost = problem.cost[self.options] + self._spans.charges(self._tangents.prices)
        cheapest = self._least(cost)
        self._constant = self._tangents.constant + float(problem.cost[self.settled].sum() + cheapest.sum())
        matrix = np.arange(size + 1), self.menu, np.ones(size)
        self._load(cost - cheapest[self.menu], (np.zeros(size), np.ones(size)), np.ones(len(menus)), matrix)
        self._rows, self._soft = Rows.none(), np.zeros(0, bool)
        """Beside the menus. A soft row is a hinge's, and any other a ceiling or a cut."""
        self._hinges: Hinges = np.empty(0, HINGE)
        rows = start.rows.within(is_open, self.settled)
        binds = np.bincount(rows.row, np.maximum(rows.value, 0), len(rows)) > rows.limit
        self._feasible = self._spans.feasible and bool(size or not binds.any())
        self._add(rows.where(binds))
        basic_rows = np.concatenate([np.zeros(len(menus), bool), start.basic_rows[binds]])
        self._start_from(start.basic_options[self.options], basic_rows)
        self.taken = np.zeros(size)
        """How much of each open option the last answer takes."""

    def bound(self, cutoff: float = math.inf) -> float:
        """The least cost within every ceiling, or infinity if that is not under the cutoff."""
        while self._feasible and (bound := self.solve(cutoff - self._constant) + self._constant) < cutoff:
            self._solution = self._highs.getSolution()
            self.taken = np.array(self._solution.col_value[: len(self.options)])
            self._moved = self._spans.moved(self.taken)
            if (ceilings := self._spans.overfull(self._moved)) is None:
                return bound
            self._add(ceilings)
        return math.inf

    def split(self) -> Floats:
        """How far the last answer is from taking or leaving each open option."""
        return self.splits(self.taken)

    def count_splits(self) -> int:
        return int(np.count_nonzero(self.split()))

    def cut(self) -> bool:
        """Add cuts that the last answer breaks, and say whether there were any."""
        if not (splits := self.count_splits()):
            return False
        if len(cuts := odd_cuts(self._rows.where(~self._soft), self.menu, self.taken, splits)):
            self.drop_slack_rows()
            self._add(cuts)
        return len(cuts) > 0

    def bend(self) -> bool:
        """Add hinges that the last answer passes without paying, and say whether there were any."""
        hinges, unpaid = self._tangents.passed(self._moved)
        order = np.argsort(-unpaid, kind="stable")
        order = order[~np.isin(hinges["key"][order], self._hinges["key"])]
        if not len(order):
            return False
        paid = np.cumsum(unpaid[order])
        hinges = hinges[order[: np.searchsorted(paid, BEND_SHARE * paid[-1]) + 1]]
        count, each, first = len(hinges), np.arange(len(hinges)), self._menus + len(self._rows)
        self._add(self._spans.rows(hinges["span"], hinges["sign"], hinges["level"]), soft=True)
        bounds = np.zeros(count), np.full(count, float(len(self.problem.arrays.entries.cell)))
        self._highs.addCols(
            count, hinges["weight"].copy(), *bounds, count, each, first + each, -np.ones(count)
        )
        self._hinges = np.concatenate([self._hinges, hinges])
        return True

    def drop_slack_rows(self) -> None:
        """The last answer cannot be read after this."""
        slack = self._basis()[1][self._menus :] & (self._rows.slack(self.taken) > SLACK)
        unused = slack[self._soft]
        self._highs.deleteRows(int(slack.sum()), self._menus + np.flatnonzero(slack))
        self._highs.deleteCols(int(unused.sum()), len(self.options) + np.flatnonzero(unused))
        self._rows, self._soft = self._rows.where(~slack), self._soft[~slack]
        self._hinges = self._hinges[~unused]

    def regrets(self) -> Floats:
        """For each open option, a lower bound on what taking it adds to the last answer."""
        reduced = np.array(self._solution.col_dual[: len(self.options)])
        reduced[~self._allowed] = np.inf
        return np.where(self.taken > WHOLE, 0.0, reduced - self._least(reduced)[self.menu])

    def rents(self) -> Floats:
        """For each open option, the dual prices of the rows that it is in: how much it is fought over."""
        paid = np.abs(self._rows.value) * self._prices()[self._rows.row]
        return np.bincount(self._rows.option, paid, len(self.options)).astype(float)

    def only(self, allowed: Flags, option: int) -> Flags:
        """The open options that are left once this one is taken."""
        rest = allowed & (self.menu != self.menu[option])
        rest[option] = True
        return rest

    def without(self, allowed: Flags, option: int) -> Flags:
        rest = allowed.copy()
        rest[option] = False
        return rest

    def everywhere(self, flags: Flags) -> Flags:
        """These open options and the settled ones, among all options."""
        chosen = self.settled.copy()
        chosen[self.options] = flags
        return chosen

    def start(self, *, recentre: bool = False) -> Start:
        """From the last answer. Its tangents keep the bound or, recentred, touch at its counts."""
        columns, rows = self._basis()
        basic = self.everywhere(columns[: len(self.options)])
        if recentre:
            taken = self.settled.astype(float)
            taken[self.options] = self.taken
            touch = self.problem.arrays.counts(taken)
        else:
            touch = self._tangents.turned(self._hinges, self._prices()[self._soft])
        hard = self._rows.where(~self._soft)
        hard = replace(hard, option=self.options[hard.option])
        return Start(touch, hard, rows[self._menus :][~self._soft], basic)

    def _prices(self) -> Floats:
        return np.abs(self._solution.row_dual[self._menus :])

    def _least(self, values: Floats) -> Floats:
        least = np.full(self._menus, np.inf)
        np.minimum.at(least, self.menu, values)
        return least

    def _add(self, rows: Rows, *, soft: bool = False) -> None:
        count, limits = len(rows), rows.limit.astype(float)
        # No answer reaches these. Without them HiGHS needs a first phase, which fails on such large costs.
        floors = -1 - np.abs(limits) - 2 * np.bincount(rows.row, np.abs(rows.value), count)
        terms = len(rows.row), rows.starts()[:-1], rows.option, rows.value.astype(float)
        self._highs.addRows(count, floors, limits, *terms)
        self._rows += rows
        self._soft = np.concatenate([self._soft, np.full(count, soft)])
