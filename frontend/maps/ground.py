"""What maps/ground.js draws over the built-in map: street tiles and the city's layers."""

from pathlib import Path
from typing import Any, TypedDict
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse

from auctions.formats.errors import FormatError
from auctions.formats.maps import TileFile, open_tiles
from auctions.models import MapLayer
from auctions.selectors.network.layers import map_layers

__all__ = ["INKS", "ground_settings", "tile_file", "tile_source"]

SERVER_ZOOM = 19
INKS: dict[str, str] = {
    MapLayer.Colour.PURPLE: "#8a3f8f",
    MapLayer.Colour.GREEN: "#1d7347",
    MapLayer.Colour.BROWN: "#8a5a1e",
    MapLayer.Colour.RED: "#b8352b",
    MapLayer.Colour.BLUE: "#2b6ca3",
    MapLayer.Colour.GREY: "#5d6670",
}


class TileSource(TypedDict):
    url: str
    credit: str
    min_zoom: int
    max_zoom: int


def tile_file() -> TileFile | None:
    """Raises `FormatError` if the setting names a file that is of no use."""
    return open_tiles(settings.VERTIPORT_TILES) if isinstance(settings.VERTIPORT_TILES, Path) else None


def tile_source() -> TileSource | None:
    """Raises as `tile_file` does."""
    credit = settings.VERTIPORT_TILES_CREDIT
    if file := tile_file():
        url = reverse("maps:tile", args=[0, 0, 0]).replace("/0/0/0/", "/{z}/{x}/{y}/")
        return TileSource(
            url=url, credit=credit or file.credit, min_zoom=file.min_zoom, max_zoom=file.max_zoom
        )
    if url := str(settings.VERTIPORT_TILES):
        credit = credit or f"Tiles from {urlsplit(url).hostname}"
        return TileSource(url=url, credit=credit, min_zoom=0, max_zoom=SERVER_ZOOM)
    return None


def ground_settings() -> dict[str, Any]:
    try:
        tiles = tile_source()
    except FormatError:  # the start-up check and the layers page say why
        tiles = None
    layers = [
        {
            "name": layer.name,
            "colour": INKS[layer.colour],
            "credit": layer.credit,
            # Browsers keep it, and a restored database may give its ID to another layer.
            "url": f"{reverse('maps:layer', args=[layer.pk])}?v={layer.added_at.timestamp():.0f}",
        }
        for layer in map_layers()
    ]
    return {"tiles": tiles, "layers": layers}
