"""A round from its opening to its published result."""

__all__ = ["batches", "clearing", "lifecycle", "publishing", "scheduler", "search"]
