"""Alarms, diversions and the banner, which every role shares."""
