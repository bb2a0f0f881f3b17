"""The market's terms, its set-up, and what waits for its administrator."""

__all__ = ["attention", "checklist", "terms"]
