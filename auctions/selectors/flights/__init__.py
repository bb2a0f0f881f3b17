"""The granted schedule."""

__all__ = ["endurance", "numbers", "reservations", "schedule"]
