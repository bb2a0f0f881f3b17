"""Vertiports, sectors and their capacities."""

__all__ = ["by_slot", "capacity", "closures", "history", "layers", "places", "planning"]
