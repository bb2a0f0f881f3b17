"""What lies under a map: the built-in land and its towns, a file of tiles, and a city's own layers."""

from auctions.formats.maps.land import Land, land_around
from auctions.formats.maps.layers import Drawing, read_layer
from auctions.formats.maps.mbtiles import TileFile, open_tiles
from auctions.formats.maps.towns import Town, find_towns

__all__ = ["Drawing", "Land", "TileFile", "Town", "find_towns", "land_around", "open_tiles", "read_layer"]
