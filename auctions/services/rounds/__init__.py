"""A round from its opening to its published result."""

__all__ = ["clearing", "lifecycle", "publishing", "scheduler"]
