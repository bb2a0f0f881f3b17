"""Solving a round: the model, the reference engine and the tuned one."""

from auctions.mechanism.clearing.auction import (
    DEFAULT,
    ENGINES,
    Options,
    Progress,
    allocate,
    clear,
    solve_counterfactuals,
    write_model,
)

__all__ = [
    "DEFAULT",
    "ENGINES",
    "Options",
    "Progress",
    "allocate",
    "clear",
    "solve_counterfactuals",
    "write_model",
]
