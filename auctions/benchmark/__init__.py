"""Measurements of speed and memory, run by the bench commands."""

__all__ = ["clearing", "history", "market", "readers"]
