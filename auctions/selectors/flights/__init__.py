"""The granted schedule."""

__all__ = ["alarms", "endurance", "landings", "numbers", "reservations", "schedule"]
