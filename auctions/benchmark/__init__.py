"""Measurements of speed and memory, run by the bench commands."""
