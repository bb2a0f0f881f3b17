"""The city's own layers on the map, which every user may see."""

from django.db.models import QuerySet

from auctions.models import MapLayer


def map_layers() -> QuerySet[MapLayer]:
    """From the lowest up, without their drawings."""
    return MapLayer.objects.defer("drawing")
