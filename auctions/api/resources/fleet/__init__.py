"""Aircraft and their types."""

__all__ = ["aircraft", "aircraft_types", "applications"]
