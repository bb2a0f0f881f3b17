"""Places and their capacities."""

__all__ = ["capacity", "closures", "map_layers", "places"]
