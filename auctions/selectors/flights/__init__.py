"""The granted schedule."""

__all__ = [
    "alarms",
    "cancellations",
    "endurance",
    "landings",
    "neighbours",
    "numbers",
    "reports",
    "reservations",
    "schedule",
]
