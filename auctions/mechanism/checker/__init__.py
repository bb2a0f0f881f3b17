"""Checks and prices allocations in exact arithmetic. It trusts no solver and imports none."""

from auctions.mechanism.checker.audit import won_bids
from auctions.mechanism.checker.bounds import accept, assemble, settle_bounded
from auctions.mechanism.checker.settlement import (
    PRECISION,
    Score,
    breaches,
    score,
    settle,
    settle_free,
    tie_margin,
)

__all__ = [
    "PRECISION",
    "Score",
    "accept",
    "assemble",
    "breaches",
    "score",
    "settle",
    "settle_bounded",
    "settle_free",
    "tie_margin",
    "won_bids",
]
