"""What a map fetches, for any user who is signed in."""

import logging

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from auctions.formats.errors import FormatError
from auctions.models import MapLayer
from frontend.access import Request
from frontend.maps.ground import tile_file

logger = logging.getLogger(__name__)
FOR_A_DAY = {"Cache-Control": "private, max-age=86400"}


@require_safe
def tile(request: Request, zoom: int, column: int, row: int) -> HttpResponse:
    """A tile that the file lacks is no error: a city's file ends somewhere."""
    try:
        file = tile_file()
        found = file.tile(zoom, column, row) if file else None
    except FormatError as error:
        logger.warning("A street tile could not be read. %s", error)
        found = None
    if found is None:
        return HttpResponse(status=204)
    return HttpResponse(found[0], content_type=found[1], headers=FOR_A_DAY)


@require_safe
def layer(request: Request, layer_id: int) -> HttpResponse:
    drawing = get_object_or_404(MapLayer, pk=layer_id).drawing
    return HttpResponse(drawing, content_type="application/json", headers=FOR_A_DAY)
