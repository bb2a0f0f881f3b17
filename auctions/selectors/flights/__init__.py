"""The granted schedule."""

__all__ = ["reservations", "schedule"]
