"""The granted schedule."""

__all__ = ["alarms", "cancellations", "endurance", "landings", "numbers", "reservations", "schedule"]
