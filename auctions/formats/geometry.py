"""Moved to auctions.mechanism.geometry."""

from auctions.mechanism.geometry import distance_km

__all__ = ["distance_km"]
