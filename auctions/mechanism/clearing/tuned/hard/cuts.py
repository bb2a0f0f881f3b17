"""Zero-half cuts: add up rows whose limits sum to an odd number, halve the sum and round it down.

Of three flights that clash in pairs, the relaxation grants half of each. The three rows add up to
2a + 2b + 2c ≤ 3, and the cut is a + b + c ≤ 1. All of this is in whole numbers, so a cut is exactly true.
"""

from collections.abc import Iterator

import numpy as np

from auctions.mechanism.clearing.model import WHOLE
from auctions.mechanism.clearing.tuned.arrays import Flags, Floats, Ints, ranges
from auctions.mechanism.clearing.tuned.hard.rows import Rows

MOST_LOST = 0.9
"""A cut is broken if the slack of its rows, and the options that rounding drops, come to less than 1."""
CUTS_PER_SPLIT = 0.15
MOST_ROWS = 40
"""A sum of more rows gives a cut so dense that it slows every later pivot by more than it gains."""
OVERLAP = 0.5
"""Two sums that share more of their rows than this give much the same cut."""


def odd_cuts(rows: Rows, menu: Ints, taken: Floats, splits: int) -> Rows:
    """Cuts that `taken` breaks, from these rows and the menus."""
    most = 5 + int(CUTS_PER_SPLIT * splits)
    order = np.argsort(menu, kind="stable")
    menus = Rows(menu[order], order, np.ones_like(order), np.ones(menu.max() + 1, int))
    rows = menus + rows.where(rows.slack(taken) < MOST_LOST)
    cut, member = np.nonzero(_distinct(_Parities(rows, taken).odd_sums(), len(rows), most))
    starts = rows.starts()
    pair, term = ranges(starts[member], starts[member + 1])
    limits = np.bincount(cut, rows.limit[member]).astype(int)
    sums = Rows.summed(cut[pair], rows.option[term], rows.value[term], limits)
    left = sums.value // 2 != 0
    return Rows(sums.row[left], sums.option[left], sums.value[left] // 2, sums.limit // 2)


class _Parities:
    """Sums of rows modulo 2, each as the bits of one integer.

    The lowest bit is the parity of the limit. Then come the rows that were added up, and then the *losses*
    in rising order: each option that is taken and has an odd coefficient, and each row's slack.
    """

    def __init__(self, rows: Rows, taken: Floats) -> None:
        slack = rows.slack(taken)
        losses = np.concatenate([slack, taken]).round(6)
        order = np.argsort(losses, kind="stable")[np.count_nonzero(losses <= 0) :]
        self._low = low = len(rows) + 1
        self._losses = [0.0] * low + losses[order].tolist()
        bit = np.zeros(len(losses), int)
        bit[order] = low + np.arange(len(order))
        odd = rows.value % 2 == 1
        row = np.concatenate([np.arange(len(rows)), rows.row[odd]])
        bit = np.concatenate([bit[: len(rows)], bit[len(rows) + rows.option[odd]]])
        vectors = [2 << n | limit & 1 for n, limit in enumerate(rows.limit.tolist())]
        for n, position in zip(row[bit > 0].tolist(), bit[bit > 0].tolist(), strict=True):
            vectors[n] |= 1 << position
        sizes = np.bincount(rows.row, minlength=len(rows))
        self._vectors = [vectors[n] for n in np.lexsort((sizes, slack > WHOLE)).tolist()]

    def odd_sums(self) -> list[int]:
        """The sets of rows that give a broken cut, those first that break it most with the fewest rows."""
        low, losses, merits = self._low, self._losses, {}
        for vector in self._eliminate():
            lost = 0.0
            while lost < MOST_LOST and (top := vector.bit_length() - 1) >= low:
                lost += losses[top]
                vector ^= 1 << top
            if lost < MOST_LOST and vector.bit_count() <= MOST_ROWS:
                merits[vector >> 1] = (1 - lost) / vector.bit_count()
        return sorted(merits, key=merits.__getitem__, reverse=True)

    def _eliminate(self) -> Iterator[int]:
        """Gaussian elimination of the largest losses first. Every odd sum on the way is a candidate."""
        pivots: dict[int, int] = {}
        for vector in self._vectors:
            while (top := vector.bit_length() - 1) in pivots:
                vector ^= pivots[top]
                if vector & 1:
                    yield vector
            if top >= self._low:
                pivots[top] = vector
        cleared = 0
        for top in sorted(pivots):
            vector = pivots[top]
            while rest := vector & cleared:
                vector ^= pivots[rest.bit_length() - 1]
            pivots[top], cleared = vector, cleared | 1 << top
            if vector & 1:
                yield vector


def _distinct(sums: list[int], rows: int, most: int) -> Flags:
    """The first sums that differ enough, as a flag for each sum and row."""
    kept: list[int] = []
    for members in sums[: 6 * most]:
        if all((members & other).bit_count() < OVERLAP * (members | other).bit_count() for other in kept):
            kept.append(members)
            if len(kept) >= most:
                break
    size = rows // 8 + 1
    packed = np.frombuffer(b"".join(members.to_bytes(size, "little") for members in kept), np.uint8)
    return np.unpackbits(packed.reshape(-1, size), axis=1, bitorder="little").astype(bool)
