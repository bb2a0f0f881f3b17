"""Explanations, studies and trends."""

__all__ = ["explanations", "reports", "trends"]
