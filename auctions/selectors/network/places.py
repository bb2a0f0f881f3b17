"""Vertiports and sectors as one list. They share one set of codes."""

from auctions.formats.sheets.places import places_table
from auctions.formats.tables import Sheet
from auctions.formats.tables.reader import NAMES_HEADER
from auctions.mechanism.case import Resource
from auctions.models import Place, Sector, Vertiport

TABLE_FIELDS = {
    Resource.STAND: "stand_congestion",
    Resource.ARRIVAL: "arrival_congestion",
    Resource.DEPARTURE: "departure_congestion",
    Resource.SECTOR: "congestion",
}


def places(resource: Resource | None = None) -> list[Place]:
    """Those that have this resource, or all of them with vertiports first."""
    if resource is None:
        return [*Vertiport.objects.all(), *Sector.objects.all()]
    return list(Sector.objects.all() if resource is Resource.SECTOR else Vertiport.objects.all())


def find_place(code: str) -> Place | None:
    return Vertiport.objects.filter(code=code).first() or Sector.objects.filter(code=code).first()


def resources_of(place: Place) -> list[Resource]:
    return [r for r in TABLE_FIELDS if (r is Resource.SECTOR) == isinstance(place, Sector)]


def network_sheet() -> Sheet:
    """The network as a sheet that can be edited and uploaded again."""
    vertiports = [("vertiport", row) for row in Vertiport.objects.values()]
    return places_table([*vertiports, *(("sector", row) for row in Sector.objects.values())])


def names_sheet() -> Sheet:
    """The names that an operator's sheets may use."""
    return NAMES_HEADER, [[place.name, place.code, type(place).__name__] for place in places()]
