"""Vertiports, sectors and their capacities."""

__all__ = [
    "changing",
    "closures",
    "editing",
    "layers",
    "place_checks",
    "place_files",
    "place_sheets",
    "rules",
]
