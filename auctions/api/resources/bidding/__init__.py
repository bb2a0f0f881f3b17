"""Trips, timetables and menus."""

__all__ = ["batches", "menus", "timetables", "trips"]
