"""How the open options move the counts. Cells of a chain between two open entries move as one *span*."""

import numpy as np

from auctions.mechanism.clearing.model import WHOLE
from auctions.mechanism.clearing.tuned.arrays import (
    UNLIMITED,
    Arrays,
    Flags,
    Floats,
    Ints,
    changes,
    group_starts,
    ranges,
    running,
)
from auctions.mechanism.clearing.tuned.hard.rows import Rows


class OpenSpans:
    def __init__(self, arrays: Arrays, is_open: Flags, settled: Flags) -> None:
        cells, entries = arrays.cells, arrays.entries.where(is_open[arrays.entries.option])
        self.base = arrays.counts(settled).astype(int)
        """Each cell's count from the settled options alone."""
        begins = changes(entries.cell)
        heads = entries.cell[begins]
        self._options = np.count_nonzero(is_open)
        self._option, self._change = (np.cumsum(is_open) - 1)[entries.option], entries.change
        self._span = np.cumsum(begins) - 1
        self._chain = group_starts(cells.chain[heads])
        self._first = np.flatnonzero(begins)[self._chain]
        self._end = np.searchsorted(entries.cell, heads, "right")
        latest = np.cumsum(np.bincount(heads, minlength=len(self.base))) - 1
        self.moves = np.append(cells.chain[heads], -1)[latest] == cells.chain
        """Whether each cell lies in a span."""
        self.of_cell = latest
        room = cells.ceiling - self.base
        self.feasible = bool(np.all(self.moves | (room >= 0)))
        self._room = np.full(len(heads), UNLIMITED)
        np.minimum.at(self._room, latest[self.moves], room[self.moves])

    def __len__(self) -> int:
        return len(self._room)

    def moved(self, taken: Floats) -> Floats:
        """What the open options add to each span's count."""
        return running(np.bincount(self._span, self._change * taken[self._option], len(self)), self._chain)

    def charges(self, prices: Floats) -> Floats:
        """What each open option pays, given a price for each span's count."""
        onward = np.bincount(self._chain, prices)[self._chain] - running(prices, self._chain) + prices
        return np.bincount(self._option, self._change * onward[self._span], self._options).astype(float)

    def rows(self, span: Ints, sign: Ints, level: Ints) -> Rows:
        """Each says that a span moves up to at most a level or, with the sign -1, down to at least it."""
        row, entry = ranges(self._first[span], self._end[span])
        return Rows.summed(row, self._option[entry], self._change[entry] * sign[row], level * sign)

    def overfull(self, moved: Floats) -> Rows | None:
        """The ceiling of each chain's most overfull span, which mostly keeps the rest of the chain in."""
        excess = moved - self._room
        span = np.flatnonzero(excess > WHOLE)
        if not len(span):
            return None
        span = span[np.lexsort((-excess[span], self._chain[span]))]
        span = span[changes(self._chain[span])]
        return self.rows(span, np.ones_like(span), self._room[span])
