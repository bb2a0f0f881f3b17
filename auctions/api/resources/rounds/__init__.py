"""Rounds, their results, and what explains them."""

__all__ = ["explanations", "lifecycle", "results", "studies"]
