"""From timetables to trips, and from trips to menus."""

__all__ = ["dispatch", "routing", "timetable"]
