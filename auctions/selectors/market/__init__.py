"""The market's terms, and what waits for its administrator."""

__all__ = ["attention", "terms"]
