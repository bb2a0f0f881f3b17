"""Aircraft types: speeds, range, recharging and size."""

from collections.abc import Sequence

from auctions import models
from auctions.api.fields import Code, ModelShape
from auctions.api.lists import Paged
from auctions.api.previews import Deciding
from auctions.api.views import ADMINISTRATORS, Call, Operation, Resource
from auctions.services.edit_conflicts import as_new
from auctions.services.fleet.aircraft_types import remove_type, save_type


class AircraftTypeChange(ModelShape):
    class Meta:
        model = models.AircraftType
        fields: tuple[str, ...] = (
            "name",
            "cruise_speed",
            "top_speed",
            "range_km",
            "recharge_minutes",
            "size_m",
        )


class AircraftType(ModelShape):
    code = Code(help_text="It never changes.")

    class Meta:
        model = models.AircraftType
        fields = ("code", *AircraftTypeChange.Meta.fields)


class AircraftTypes(Resource):
    coded = models.AircraftType

    @Operation(AircraftType, query=Paged)
    def list(self, call: Call) -> Sequence[models.AircraftType]:
        """List aircraft types."""
        return self.page(models.AircraftType.objects.all())

    @Operation(AircraftType)
    def read(self, call: Call, code: str) -> models.AircraftType:
        """Read an aircraft type."""
        return models.AircraftType.objects.get(code=code)

    @Operation(AircraftType, ADMINISTRATORS, body=AircraftType, status=201)
    def add(self, call: Call) -> models.AircraftType:
        """Add an aircraft type."""
        return save_type(call.user, call.body["code"], as_new(call.body), now=call.now)

    @Operation(AircraftType, ADMINISTRATORS, Deciding, AircraftTypeChange)
    def change(self, call: Call, code: str) -> models.AircraftType:
        """Change an aircraft type.

        Open menus lose the routes that it can no longer fly. Granted flights give way to a shorter range, a
        longer recharge or a larger size, and stand at a lower speed.
        """
        models.AircraftType.objects.get(code=code)
        return save_type(call.user, code, call.body, **call.deciding)

    @Operation(roles=ADMINISTRATORS)
    def remove(self, call: Call, code: str) -> None:
        """Remove a type that no aircraft has."""
        remove_type(call.user, code, now=call.now)
