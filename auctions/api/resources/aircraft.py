"""Aircraft, and where their flights leave them."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from auctions import models
from auctions.api.fields import Code, Moment, Shape
from auctions.api.lists import Paged
from auctions.api.views import Call, Operation, Resource
from auctions.models import Role
from auctions.selectors.fleet import active_aircraft, positions

KEEPERS = (Role.OPERATOR, Role.ADMINISTRATOR)
MAX_NEW_AIRCRAFT = 1000


class Plane(Shape):
    registration = Code()
    operator = Code()
    turnaround_minutes = serializers.IntegerField()
    grounded = serializers.BooleanField()
    vertiport = Code(
        allow_null=True, help_text="Where its last granted flight ends, and its menus start. Null is outside."
    )
    lands_at = Moment(allow_null=True, help_text="When it gets there. Null if it has not flown.")
    ready_at = Moment(allow_null=True, help_text="When its turnaround ends. Null if it has not flown.")

    class Meta:
        ref_name = "Aircraft"


class Turnaround(Shape):
    turnaround_minutes = serializers.IntegerField(min_value=0, max_value=1440, required=False)


class NewAircraft(Turnaround):
    registration = Code()
    base = Code(allow_null=True, help_text="The vertiport where it is parked. Null is outside the network.")


class Reason(Shape):
    reason = serializers.CharField(max_length=120, help_text="It goes into notices and the log.")


class AircraftFilter(Paged):
    operator = Code(source="operator__code")
    grounded = serializers.BooleanField()


class Aircraft(Resource):
    @Operation(Plane, query=AircraftFilter)
    def list(self, call: Call) -> QuerySet[models.Aircraft]:
        """List aircraft, with where each will be and when it is ready.

        An operator gets its own fleet. Regulators and administrators get every fleet.
        """
        return self.filter_queryset(visible(call))

    def paginate_queryset(self, queryset: Any) -> Any:
        return located(super().paginate_queryset(queryset) or [])


def visible(call: Call) -> QuerySet[models.Aircraft]:
    return (
        active_aircraft() if call.user.oversees else active_aircraft().filter(operator=call.user.operator_id)
    )


def located(rows: Sequence[models.Aircraft]) -> Sequence[dict[str, Any]]:
    where = positions(models.Aircraft.objects.filter(pk__in=[row.pk for row in rows]))
    return [
        {
            "registration": row.registration,
            "operator": row.operator.code,
            "turnaround_minutes": row.turnaround_minutes,
            "grounded": row.grounded,
            "vertiport": where[row.pk].code,
            "lands_at": where[row.pk].lands_at,
            "ready_at": where[row.pk].ready_at,
        }
        for row in rows
    ]
