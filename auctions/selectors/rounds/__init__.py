"""Rounds, their results, records and exports."""

__all__ = ["exports", "lookup", "records", "results", "verification"]
