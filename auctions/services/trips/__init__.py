"""Trips and timetables. They are sealed, so nothing here is written to the log."""

__all__ = ["bidding", "editing", "outcomes", "scheduling", "terms", "timetable_sheets", "timetables"]
