"""Trips and timetables. Nobody but their operator sees them."""

__all__ = ["board", "free_times", "history", "planning", "sale", "timetables"]
