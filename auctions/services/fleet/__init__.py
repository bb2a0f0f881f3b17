"""Adding, changing and retiring aircraft."""

__all__ = ["aircraft_types", "fleet_sheets", "registry"]
