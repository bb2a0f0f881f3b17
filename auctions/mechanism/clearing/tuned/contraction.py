"""Contract the network to the options that are still open, as a linear program.

The cells of a chain between two open entries always move together, so they merge into one *span*, with
one row and one bundle of edges. A span that costs nothing and cannot fill up is dropped.
"""

from dataclasses import dataclass

import numpy as np

from auctions.mechanism.clearing.tuned.arrays import (
    UNLIMITED,
    Arrays,
    Cells,
    Entries,
    Flags,
    Floats,
    Ints,
    changes,
    group_starts,
    running,
)


@dataclass(frozen=True, slots=True)
class Vertex:
    """A simplex basis in terms of options and cells, so that it carries over to another contraction."""

    basic_options: Flags
    basic_cells: Flags
    count: Floats
    """Each cell's count, moved slightly into its basic edge."""


@dataclass(frozen=True, slots=True)
class Spans:
    cell: Ints
    """The cells of all spans, in order."""
    of_cell: Ints
    """The span of each of those."""
    start: Ints
    """Where each span starts among those."""
    lowest: Ints
    highest: Ints
    """How far the open options can move its count, down and up."""
    follows: Flags
    """Whether the span before it lies in the same chain."""


@dataclass(frozen=True, slots=True)
class Edges:
    """The steps of congestion, sorted by span. An edge's flow is 0 while its span rests at its centre."""

    span: Ints
    cost: Floats
    lower: Ints
    upper: Ints
    first: Ints
    """The count at the bottom of the edge, relative to the settled options alone."""
    curved: Flags
    """For each span, whether its steps differ."""


class Contraction:
    """Columns are the open options and then the edges. Rows are the open menus and then the spans."""

    def __init__(self, arrays: Arrays, allowed: Flags, near: Vertex, reach: int = UNLIMITED) -> None:
        """Beyond `reach` steps from `near`, congestion goes on in a straight line, which understates it."""
        options, cells = arrays.options, arrays.cells
        is_open = allowed & (np.bincount(options.menu, allowed)[options.menu] > 1)
        self.settled = allowed & ~is_open
        self.options = np.flatnonzero(is_open)
        menus, self.menu = np.unique(options.menu[self.options], return_inverse=True)
        self.menus = len(menus)
        self._arrays = arrays
        self._reach = reach
        entries = arrays.entries.where(is_open[arrays.entries.option])
        self._base = arrays.counts(self.settled).astype(int)
        self.spans = spans = _spans(cells, entries, self._base, near.basic_cells)
        heads = spans.cell[spans.start]
        level = near.count[heads] - self._base[heads]
        self._centre = np.maximum(spans.lowest, np.minimum(np.floor(level).astype(int), spans.highest - 1))
        self.edges = edges = _edges(cells, spans, self._base, self._centre, reach)
        resting = self._base.copy()
        resting[spans.cell] += self._centre[spans.of_cell]
        self._resting_cost = float(cells.totals[cells.table + resting].sum())
        self.lower = np.concatenate([np.zeros(len(self.options)), edges.lower], dtype=float)
        self.upper = np.concatenate([np.ones(len(self.options)), edges.upper], dtype=float)
        before = np.where(spans.follows, np.roll(self._centre, 1), 0)
        self.right_side = np.concatenate([np.ones(self.menus), self._centre - before])
        self.starts, self.rows, self.values = self._matrix(entries, np.cumsum(is_open) - 1)
        basic = np.logical_and.reduceat(near.basic_cells[spans.cell], spans.start)[edges.span]
        self.basic = np.concatenate(
            [
                near.basic_options[self.options],
                basic & (edges.first <= self._centre[edges.span]) & (edges.upper > 0),
            ]
        )

    def objective(self, cost: Floats) -> tuple[Floats, float]:
        """The cost of each column, and the constant that completes it, given the cost of each option."""
        cheapest = self.least(cost[self.options])
        columns = np.concatenate([cost[self.options] - cheapest[self.menu], self.edges.cost])
        return columns, self._resting_cost + float(cost[self.settled].sum() + cheapest.sum())

    def least(self, values: Floats) -> Floats:
        """The least value in each open menu, given one for each open option."""
        least = np.full(self.menus, np.inf)
        np.minimum.at(least, self.menu, values)
        return least

    def is_exact(self, flows: Floats) -> bool:
        """Whether these flows pay their true congestion."""
        moved = np.bincount(self.edges.span, flows[len(self.options) :], len(self._centre))
        return not np.any(self.edges.curved & (np.abs(moved - 0.5) > self._reach + 0.5 + 1e-9))

    def chosen(self, flows: Floats) -> Flags:
        """The options that whole flows stand for."""
        chosen = self.settled.copy()
        chosen[self.options] = flows[: len(self.options)] > 0.5
        return chosen

    def vertex(self, flows: Floats, basic: Flags) -> Vertex:
        spans, edges, split = self.spans, self.edges, len(self.options)
        basic_options = np.zeros(len(self._arrays.options.menu), bool)
        basic_options[self.options] = basic[:split]
        level = self._centre + np.bincount(edges.span, flows[split:], len(spans.start))
        held = np.flatnonzero(basic[split:])
        span, first = edges.span[held], edges.first[held]
        level[span] = np.clip(level[span], first + 0.25, first + (edges.upper - edges.lower)[held] - 0.25)
        count = self._base.astype(float)
        count[spans.cell] += level[spans.of_cell]
        basic_cells = np.ones(len(count), bool)
        basic_cells[spans.cell] = np.bincount(span, minlength=len(level))[spans.of_cell] > 0
        return Vertex(basic_options, basic_cells, count)

    def _matrix(self, entries: Entries, column_of: Ints) -> tuple[Ints, Ints, Floats]:
        """By column. A span's row says: what comes in, plus the span before, leaves by its own edges."""
        spans, edges, chain = self.spans, self.edges, self._arrays.cells.chain
        heads = spans.cell[spans.start]
        span = np.searchsorted(heads, entries.cell)  # the entries of a dropped span count in the next
        counts = np.append(chain[heads], -1)[span] == chain[entries.cell]
        edge = len(self.options) + np.arange(len(edges.span))
        onward = np.append(spans.follows, False)[edges.span + 1]
        parts = (
            (np.arange(len(self.options)), self.menu, np.ones(len(self.options))),
            (column_of[entries.option[counts]], self.menus + span[counts], entries.change[counts]),
            (edge, self.menus + edges.span, -np.ones(len(edge))),
            (edge[onward], self.menus + edges.span[onward] + 1, np.ones(onward.sum())),
        )
        columns, rows, values = map(np.concatenate, zip(*parts, strict=True))
        height = len(self.right_side) or 1
        places, place = np.unique(columns * height + rows, return_inverse=True)
        sums = np.bincount(place, values).astype(float)
        columns, rows = np.divmod(places[sums != 0], height)
        return np.searchsorted(columns, np.arange(len(self.lower) + 1)), rows, sums[sums != 0]


def _spans(cells: Cells, entries: Entries, base: Ints, basic: Flags) -> Spans:
    size = len(cells.chain)
    earliest = np.unique(entries.rivalry, return_index=True)[1]
    at, rising = entries.cell[earliest], entries.change[earliest] > 0
    gain = running(np.bincount(at[rising], minlength=size), cells.chain)
    loss = running(np.bincount(at[~rising], minlength=size), cells.chain)
    begins = changes(cells.chain)
    begins[entries.cell] = True
    start, span = np.flatnonzero(begins), np.cumsum(begins) - 1
    highest = np.minimum.reduceat(np.minimum(gain, cells.ceiling - base), start)
    lowest = np.maximum.reduceat(np.maximum(-loss, -base), start)
    top = np.maximum(base + highest[span] - 1, 0)
    costly = np.logical_or.reduceat(cells.steps[cells.table + top] > 0, start)
    # Dropping a span that has a price at the starting vertex would upset that vertex.
    priced = ~np.logical_and.reduceat(basic, start)
    keep = ((gain + loss)[start] > 0) & (costly | priced | (highest < gain[start]))
    cell = np.flatnonzero(keep[span])
    return Spans(
        cell,
        np.cumsum(begins[cell]) - 1,
        np.flatnonzero(begins[cell]),
        lowest[keep],
        highest[keep],
        ~changes(cells.chain[start[keep]]),
    )


def _edges(cells: Cells, spans: Spans, base: Ints, centre: Ints, reach: int) -> Edges:
    """One edge for each run of equal steps near the centre. The outermost two stretch to the limits."""
    bottom, top = np.maximum(spans.lowest, centre - reach), np.minimum(spans.highest, centre + reach + 1)
    widths = top - bottom
    span = np.repeat(np.arange(len(widths)), widths)
    count = bottom[span] + np.arange(len(span)) - group_starts(span)
    # A span's step is the sum of its cells' steps.
    tables = (cells.table + base)[spans.cell]
    cell = np.repeat(np.arange(len(spans.cell)), widths[spans.of_cell])
    unit = (np.cumsum(widths) - widths)[spans.of_cell[cell]] + np.arange(len(cell)) - group_starts(cell)
    step = np.bincount(unit, cells.steps[tables[cell] + count[unit]], len(span)).astype(float)
    start = np.flatnonzero(changes(step) | changes(span))
    span, first = span[start], count[start]
    outermost = changes(span)
    end = np.where(np.roll(outermost, -1), spans.highest[span], np.roll(first, -1))
    first = np.where(outermost, spans.lowest[span], first)
    rest = np.clip(centre[span], first, end)
    lowest, highest = spans.lowest[spans.of_cell], spans.highest[spans.of_cell]
    curved = cells.steps[tables + lowest] != cells.steps[tables + np.maximum(lowest, highest - 1)]
    return Edges(
        span, step[start], first - rest, end - rest, first, np.logical_or.reduceat(curved, spans.start)
    )
