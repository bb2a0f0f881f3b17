"""The spreadsheets that users download, fill in and upload. `tables` reads and writes their files."""

__all__ = ["fleet", "menus", "places", "reports", "timetables", "words"]
