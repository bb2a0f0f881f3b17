"""Congestion as a straight line for each cell, and the hinges that bend it back to the true cost.

A convex table is any of its tangents plus a *hinge* at each count: a cost for every aircraft beyond that
count, away from where the tangent touches. Leaving hinges out understates the cost, so bounds stay true.
"""

import numpy as np

from auctions.mechanism.clearing.model import WHOLE
from auctions.mechanism.clearing.tuned.arrays import Arrays, Floats, ranges
from auctions.mechanism.clearing.tuned.hard.spans import OpenSpans

HINGE = np.dtype([("key", int), ("span", int), ("sign", int), ("level", int), ("weight", float)])
"""It costs `weight` for each aircraft by which `span` moves above `level` or, with `sign` -1, below it."""

Hinges = np.ndarray[tuple[int, ...], np.dtype[np.void]]


class Tangents:
    def __init__(self, arrays: Arrays, spans: OpenSpans, touch: Floats) -> None:
        """`touch` is a count for each cell. From one half count to the next, the slope turns evenly."""
        cells = arrays.cells
        self._steps, self._all, self._spans = cells.steps, touch, len(spans)
        self._cell = np.flatnonzero(spans.moves & (cells.steps[cells.table + arrays.highest] > 0))
        self._span, self._base = spans.of_cell[self._cell], spans.base[self._cell]
        self._table = cells.table[self._cell]
        self._touch = np.clip(touch[self._cell], 0, arrays.highest[self._cell])
        self._centre = np.rint(self._touch).astype(int)
        at = self._table + self._centre
        below, above = cells.steps[at - (self._centre > 0)], cells.steps[at]
        self._slope = below + (above - below) * (self._touch - self._centre + 0.5)
        self.prices = np.bincount(self._span, self._slope, len(spans)).astype(float)
        """The slope of each span."""
        unmoved = cells.totals[(cells.table + np.minimum(spans.base, arrays.highest))[~spans.moves]]
        lines = cells.totals[at] + self._slope * (self._base - self._centre)
        self.constant = float(unmoved.sum() + lines.sum())

    def passed(self, moved: Floats) -> tuple[Hinges, Floats]:
        """The hinges that these feasible movements go beyond, and what each then costs."""
        count = self._base + moved[self._span]
        rises = count > self._centre
        first = np.where(rises, self._centre, np.floor(count + WHOLE).astype(int) + 1)
        end = np.where(rises, np.ceil(count - WHOLE).astype(int), self._centre + 1)
        cell, kink = ranges(first, np.maximum(first, end))
        at, slope, rises = self._table[cell] + kink, self._slope[cell], rises[cell]
        steps = self._steps[[at - (kink > 0), at]]
        below, above = np.where(rises, np.maximum(steps, slope), np.minimum(steps, slope))
        span, level = self._span[cell], kink - self._base[cell]
        keys, one, number = np.unique(
            (level * self._spans + span) * 2 + rises, return_index=True, return_inverse=True
        )
        hinges = np.empty(len(keys), HINGE)
        hinges["key"], hinges["span"], hinges["level"] = keys, span[one], level[one]
        hinges["sign"], hinges["weight"] = np.where(rises[one], 1, -1), np.bincount(number, above - below)
        hinges = hinges[hinges["weight"] > 0]
        return hinges, hinges["weight"] * np.abs(moved[hinges["span"]] - hinges["level"])

    def turned(self, hinges: Hinges, prices: Floats) -> Floats:
        """Where tangents must touch to give the bound that these hinges give at these dual prices."""
        hinge, cell = ranges(*(np.searchsorted(self._span, hinges["span"] + n) for n in (0, 1)))
        sign, kink = hinges["sign"][hinge], hinges["level"][hinge] + self._base[cell]
        turn = np.clip(sign * (kink - self._touch[cell]) + 0.5, 0, 1) * (prices / hinges["weight"])[hinge]
        touch = self._all.copy()
        touch[self._cell] = self._touch + np.bincount(cell, sign * turn, len(self._cell))
        return touch
