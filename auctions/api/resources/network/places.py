"""Vertiports and sectors, with their usual capacities."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from rest_framework import serializers

from auctions import models
from auctions.api.fields import Amount, Code, ModelShape
from auctions.api.lists import Paged
from auctions.api.previews import Deciding
from auctions.api.views import ADMINISTRATORS, Call, Operation, Resource
from auctions.models.base import MAX_TABLE_ENTRIES
from auctions.services.edit_conflicts import as_new
from auctions.services.network.editing import remove_place, save_place

PLACE = ("name", "latitude", "longitude")


class Table(serializers.ListField):
    """A congestion table: the cost at each count, from 0."""

    child = Amount(max_digits=14, decimal_places=6, min_value=Decimal(0))

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, max_length=MAX_TABLE_ENTRIES, **options)


class VertiportChange(ModelShape):
    arrival_congestion = Table()
    departure_congestion = Table()
    stand_congestion = Table()

    class Meta:
        model = models.Vertiport
        fields = (
            *(*PLACE, "arrivals", "departures", "stands", "max_size_m", "chargers"),
            *("arrival_congestion", "departure_congestion", "stand_congestion"),
        )


class Vertiport(VertiportChange):
    code = Code(help_text="It never changes.")

    class Meta:
        model = models.Vertiport
        fields = ("code", *VertiportChange.Meta.fields)


class SectorChange(ModelShape):
    congestion = Table()

    class Meta:
        model = models.Sector
        fields = (*PLACE, "traffic", "radius_km", "congestion")


class Sector(SectorChange):
    code = Code(help_text="It never changes.")

    class Meta:
        model = models.Sector
        fields = ("code", *SectorChange.Meta.fields)


class Vertiports(Resource):
    coded = models.Vertiport

    @Operation(Vertiport, query=Paged)
    def list(self, call: Call) -> Sequence[models.Place]:
        """List vertiports."""
        return self.page(models.Vertiport.objects.all())

    @Operation(Vertiport)
    def read(self, call: Call, code: str) -> models.Place:
        """Read a vertiport."""
        return models.Vertiport.objects.get(code=code)

    @Operation(Vertiport, ADMINISTRATORS, Deciding, Vertiport, status=201)
    def add(self, call: Call) -> models.Place:
        """Add a vertiport."""
        return save_place(call.user, models.Vertiport, call.body["code"], as_new(call.body), **call.deciding)

    @Operation(Vertiport, ADMINISTRATORS, Deciding, VertiportChange)
    def change(self, call: Call, code: str) -> models.Place:
        """Change a vertiport or its usual capacities."""
        models.Vertiport.objects.get(code=code)
        return save_place(call.user, models.Vertiport, code, call.body, **call.deciding)

    @Operation(roles=ADMINISTRATORS)
    def remove(self, call: Call, code: str) -> None:
        """Remove a vertiport that was never used."""
        remove_place(call.user, models.Vertiport, code, now=call.now)


class Sectors(Resource):
    coded = models.Sector

    @Operation(Sector, query=Paged)
    def list(self, call: Call) -> Sequence[models.Place]:
        """List sectors."""
        return self.page(models.Sector.objects.all())

    @Operation(Sector)
    def read(self, call: Call, code: str) -> models.Place:
        """Read a sector."""
        return models.Sector.objects.get(code=code)

    @Operation(Sector, ADMINISTRATORS, Deciding, Sector, status=201)
    def add(self, call: Call) -> models.Place:
        """Add a sector."""
        return save_place(call.user, models.Sector, call.body["code"], as_new(call.body), **call.deciding)

    @Operation(Sector, ADMINISTRATORS, Deciding, SectorChange)
    def change(self, call: Call, code: str) -> models.Place:
        """Change a sector or its usual capacity."""
        models.Sector.objects.get(code=code)
        return save_place(call.user, models.Sector, code, call.body, **call.deciding)

    @Operation(roles=ADMINISTRATORS)
    def remove(self, call: Call, code: str) -> None:
        """Remove a sector that was never used."""
        remove_place(call.user, models.Sector, code, now=call.now)
