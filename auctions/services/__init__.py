"""Writes. Each changes rows and logs the change in one transaction."""
