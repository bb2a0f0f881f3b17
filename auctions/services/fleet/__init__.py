"""Adding, changing and retiring aircraft."""

__all__ = ["aircraft_types", "applications", "approval", "fleet_sheets", "registry", "swapping"]
