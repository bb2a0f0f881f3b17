"""Measurements of speed and memory, run by the bench commands."""

__all__ = ["clearing", "hard_rounds", "history", "market", "readers", "traffic", "trips", "year"]
