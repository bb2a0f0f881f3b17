"""What lies under a map."""

from auctions.formats.maps.land import Land, land_around
from auctions.formats.maps.towns import Town, find_towns

__all__ = ["Land", "Town", "find_towns", "land_around"]
