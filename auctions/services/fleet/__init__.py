"""Adding, changing and retiring aircraft."""

__all__ = ["fleet_sheets", "registry"]
