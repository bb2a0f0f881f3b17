"""Vertiports, sectors and their capacities."""

__all__ = ["editing", "place_checks", "place_sheets"]
