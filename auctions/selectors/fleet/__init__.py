"""Aircraft, and where they are."""

__all__ = ["applications", "whereabouts"]
