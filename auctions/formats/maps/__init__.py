"""What lies under a map."""

from auctions.formats.maps.land import Land, land_around

__all__ = ["Land", "land_around"]
