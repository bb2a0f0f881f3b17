"""The granted schedule."""

__all__ = ["endurance", "reservations", "schedule"]
