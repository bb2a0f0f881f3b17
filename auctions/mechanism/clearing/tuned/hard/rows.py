"""Sparse inequalities over options, with whole coefficients."""

from dataclasses import dataclass

import numpy as np

from auctions.mechanism.clearing.tuned.arrays import Flags, Floats, Ints


@dataclass(frozen=True, slots=True)
class Rows:
    """Each row says that the sum of its values, over the options taken, is at most its limit."""

    row: Ints
    """Sorted."""
    option: Ints
    value: Ints
    limit: Ints

    @classmethod
    def none(cls) -> "Rows":
        return cls(*np.zeros((4, 0), int))

    @classmethod
    def summed(cls, row: Ints, option: Ints, value: Ints, limit: Ints) -> "Rows":
        """From terms in any order, of which several may name one option in one row."""
        width = option.max(initial=0) + 1
        places, place = np.unique(row * width + option, return_inverse=True)
        sums = np.bincount(place, value).astype(int)
        row, option = np.divmod(places[sums != 0], width)
        return cls(row, option, sums[sums != 0], limit)

    def __len__(self) -> int:
        return len(self.limit)

    def __add__(self, more: "Rows") -> "Rows":
        return Rows(
            np.concatenate([self.row, more.row + len(self)]),
            np.concatenate([self.option, more.option]),
            np.concatenate([self.value, more.value]),
            np.concatenate([self.limit, more.limit]),
        )

    def starts(self) -> Ints:
        """Where each row begins, and where the last one ends."""
        return np.searchsorted(self.row, np.arange(len(self) + 1))

    def slack(self, taken: Flags | Floats) -> Floats:
        return self.limit - np.bincount(self.row, self.value * taken[self.option], len(self)).astype(float)

    def where(self, keep: Flags) -> "Rows":
        terms = keep[self.row]
        return Rows(
            (np.cumsum(keep) - 1)[self.row[terms]], self.option[terms], self.value[terms], self.limit[keep]
        )

    def within(self, is_open: Flags, settled: Flags) -> "Rows":
        """The same rows over the open options, numbered anew, once the settled ones are taken."""
        terms = is_open[self.option]
        option = (np.cumsum(is_open) - 1)[self.option[terms]]
        return Rows(self.row[terms], option, self.value[terms], self.slack(settled).astype(int))
