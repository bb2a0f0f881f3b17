"""The forms of trips and timetables, and what their pages show."""
