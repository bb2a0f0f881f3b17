"""The granted schedule."""

__all__ = ["alarms", "endurance", "numbers", "reservations", "schedule"]
