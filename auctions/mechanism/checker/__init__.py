"""Checks and prices allocations in exact arithmetic. It trusts no solver and imports none."""

from auctions.mechanism.checker.audit import won_bids
from auctions.mechanism.checker.settlement import PRECISION, Score, breaches, score, settle, settle_free

__all__ = ["PRECISION", "Score", "breaches", "score", "settle", "settle_free", "won_bids"]
