"""Flights in clock time: legs, an aircraft's performance, the planner and flyability. No Django."""

__all__ = ["flyability", "grid", "legs", "performance", "planner", "requested_legs"]
