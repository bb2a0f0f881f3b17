"""Solving a round: the model, the reference engine and the tuned one."""

from auctions.mechanism.clearing.auction import (
    DEFAULT,
    ENGINES,
    Options,
    Progress,
    allocate,
    clear,
    find,
    solve_counterfactuals,
    write_model,
)
from auctions.mechanism.clearing.turns import ALLOCATION_SHARE

__all__ = [
    "ALLOCATION_SHARE",
    "DEFAULT",
    "ENGINES",
    "Options",
    "Progress",
    "allocate",
    "clear",
    "find",
    "solve_counterfactuals",
    "write_model",
]
