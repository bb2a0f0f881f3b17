"""From timetables to trips, and from trips to menus."""

__all__ = ["budget", "dispatch", "routing", "timetable"]
