"""Depth-first branch and cut."""

import math
from dataclasses import dataclass

import numpy as np

from auctions.mechanism.clearing.tuned.arrays import Flags
from auctions.mechanism.clearing.tuned.hard.lean import Lean
from auctions.mechanism.clearing.tuned.standing import Standing

NARROW = 0.75
"""A node with less than this share of its options still open gets a smaller program and its own cuts."""
TIDY_EVERY = 10
"""The branchings after which slack rows are dropped."""


@dataclass(frozen=True, slots=True)
class Node:
    lean: Lean
    allowed: Flags
    bound: float
    wants_cuts: bool = False

    @classmethod
    def top(cls, lean: Lean, bound: float) -> "Node":
        return cls(lean, np.ones(len(lean.options), bool), bound, wants_cuts=True)


class Tree:
    def __init__(self, standing: Standing, lean: Lean) -> None:
        self._standing = standing
        self._open = [Node.top(lean, -math.inf)]
        self._branchings = 0

    @property
    def finished(self) -> bool:
        return not self._open

    @property
    def bound(self) -> float:
        """Nothing that is still to be searched costs less."""
        return min((node.bound for node in self._open), default=math.inf)

    def visit(self) -> None:
        """Close the latest node, or put what it divides into in its place."""
        node = self._open[-1]
        self._open[-1:] = self._children(node) if node.bound < self._standing.cutoff else []

    def _children(self, node: Node) -> list[Node]:
        standing, lean = self._standing, node.lean
        lean.allow(node.allowed)
        bound = self._relax(lean)
        if bound == math.inf:
            return []
        if node.wants_cuts and lean.cut():
            return [Node(lean, node.allowed, bound)]
        allowed = node.allowed & (lean.regrets() <= standing.cutoff - bound + standing.margin)
        undecided = allowed & (np.bincount(lean.menu, allowed)[lean.menu] > 1)
        if np.count_nonzero(undecided) < NARROW * len(allowed):
            return [Node.top(Lean(standing.problem, lean.everywhere(allowed), lean.start()), bound)]
        # Deciding an option that others fight over moves the bound on both sides.
        option = int(np.argmax(lean.split() * (lean.rents() + 1) ** 2))
        children = [
            Node(lean, lean.without(allowed, option), bound),
            Node(lean, lean.only(allowed, option), bound),
        ]
        self._branchings += 1
        if self._branchings % TIDY_EVERY == 0:
            lean.drop_slack_rows()
        return children if lean.taken[option] >= 0.5 else children[::-1]

    def _relax(self, lean: Lean) -> float:
        """The bound of an answer that splits an aircraft, or infinity if the node holds nothing better."""
        standing = self._standing
        while (bound := lean.bound(standing.cutoff)) < math.inf and not lean.split().any():
            standing.offer(lean.everywhere(lean.taken > 0.5))
            if bound >= standing.cutoff or not lean.bend():
                return math.inf
        return bound
