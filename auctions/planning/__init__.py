"""Flights in clock time: legs, an aircraft's performance, the planner and flyability. No Django."""

__all__ = [
    "chart",
    "diversion",
    "endurance",
    "flyability",
    "grid",
    "legs",
    "passing",
    "performance",
    "planner",
    "requested_legs",
    "trips",
]
