"""Aircraft, and where their flights leave them."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from auctions import models
from auctions.api.fields import ByCode, Code, Moment, Shape
from auctions.api.lists import Paged
from auctions.api.previews import Deciding
from auctions.api.views import ADMINISTRATORS, OPERATORS, Call, Operation, Resource
from auctions.formats.errors import Problem
from auctions.models import Role
from auctions.models.fleet import MAX_TURNAROUND
from auctions.selectors.bidding.desk import own_fleet
from auctions.selectors.fleet.whereabouts import active_aircraft, positions
from auctions.services.errors import RefusedError
from auctions.services.fleet import registry
from auctions.services.fleet.aircraft_types import change_aircraft
from auctions.services.fleet.swapping import swap_aircraft
from auctions.services.flights import interventions
from auctions.services.flights.priority import admit_emergency_aircraft

KEEPERS = (Role.OPERATOR, Role.ADMINISTRATOR)
Row = dict[str, Any]


class Plane(Shape):
    registration = Code()
    operator = Code()
    type = Code(allow_null=True)
    turnaround_minutes = serializers.IntegerField()
    grounded = serializers.BooleanField()
    grounded_by_operator = serializers.BooleanField(default=False, help_text="If so, it may release it.")
    approved = serializers.BooleanField(help_text="False only in the answer to adding one that must wait.")
    vertiport = Code(
        allow_null=True, help_text="Where its last granted flight ends, and its menus start. Null is outside."
    )
    lands_at = Moment(allow_null=True, help_text="When it gets there. Null if it has not flown.")
    ready_at = Moment(
        allow_null=True, help_text="When its turnaround and any recharging end. Null if it has not flown."
    )

    class Meta:
        ref_name = "Aircraft"


class Turnaround(Shape):
    turnaround_minutes = serializers.IntegerField(min_value=0, max_value=MAX_TURNAROUND, required=False)


class AircraftChange(Turnaround):
    type = ByCode(queryset=models.AircraftType.objects.all(), required=False, allow_null=True)

    class Meta:
        ref_name = "Turnaround"  # as the first release's schema named it


class NewAircraft(Turnaround):
    type = Code(required=False, allow_null=True, help_text="The code of an aircraft type.")
    registration = Code()
    base = Code(allow_null=True, help_text="The vertiport where it is parked. Null is outside the network.")
    operator = ByCode(
        queryset=models.Operator.objects.all(), required=False, help_text="Needed from an administrator."
    )


class EmergencyAircraft(Shape):
    registration = Code()


class Reason(Shape):
    reason = serializers.CharField(max_length=120, help_text="It goes into notices and the log.")


class Swap(Shape):
    aircraft = Code(help_text="The registration of the other.")


class AircraftFilter(Paged):
    operator = Code(source="operator__code")
    grounded = serializers.BooleanField()


class Aircraft(Resource):
    @Operation(Plane, query=AircraftFilter)
    def list(self, call: Call) -> Sequence[Row]:
        """List aircraft, with where each will be and when it is ready.

        An operator gets its own fleet. Regulators and administrators get every fleet.
        """
        return located(self.page(visible(call)))

    @Operation(Plane)
    def read(self, call: Call, registration: str) -> Row:
        """Read an aircraft."""
        return one(call, registration)

    @Operation(Plane, KEEPERS, body=NewAircraft, status=201)
    def add(self, call: Call) -> Row:
        """Add an aircraft.

        Its base must have a stand that no granted flight counts on. To add many, upload a fleet sheet.
        Where the market requires approval, an operator's aircraft is among the applications until then.
        """
        operator = call.body.pop("operator", call.user.operator)
        if operator is None:
            raise RefusedError([Problem("operator", "Name the operator whose fleet it joins.")])
        new = registry.NewAircraft(**call.body)
        if added := registry.add_aircraft(call.user, operator, [new], now=call.now):
            return located(added)[0]
        waiting = {"operator": operator.code, "approved": False, "grounded": False, "vertiport": new.base}
        return asdict(new) | waiting

    @Operation(Plane, ADMINISTRATORS, body=EmergencyAircraft, status=201)
    def admit(self, call: Call) -> Row:
        """Admit a medical or police aircraft, outside the network, so that it can have a priority flight."""
        return located([admit_emergency_aircraft(call.user, call.body["registration"], now=call.now)])[0]

    @Operation(Plane, KEEPERS, Deciding, AircraftChange)
    def change(self, call: Call, registration: str) -> Row:
        """Change an aircraft's type or turnaround.

        A turnaround holds for bids from now on, and granted flights stand. Once an aircraft has a type and
        has had a flight, only an administrator can change the type, which may cancel flights.
        """
        find(call, registration)
        change_aircraft(call.user, registration, call.body, **call.deciding)
        return one(call, registration)

    @Operation(roles=KEEPERS)
    def retire(self, call: Call, registration: str) -> None:
        """Retire an aircraft, which frees its stand."""
        registry.retire_aircraft(call.user, find(call, registration).registration, now=call.now)

    @Operation(Plane, KEEPERS, Deciding, Reason)
    def ground(self, call: Call, registration: str) -> Row:
        """Ground an aircraft.

        Its flights that have not left are cancelled, and it cannot bid until it is released. If its
        operator grounds it, that is like giving them back, and takes no decision.
        """
        find(call, registration)
        interventions.ground_aircraft(call.user, registration, call.body["reason"], **call.deciding)
        return one(call, registration)

    @Operation(Plane, OPERATORS, body=Swap)
    def swap(self, call: Call, registration: str) -> Row:
        """Swap it with another of yours at the same vertiport: each takes the other's flights."""
        find(call, registration)
        swap_aircraft(call.user, registration, call.body["aircraft"], now=call.now)
        return one(call, registration)

    @Operation(Plane, KEEPERS)
    def release(self, call: Call, registration: str) -> Row:
        """Release a grounded aircraft. An operator can only undo its own grounding."""
        interventions.release_aircraft(call.user, find(call, registration).registration, now=call.now)
        return one(call, registration)


def visible(call: Call) -> QuerySet[models.Aircraft]:
    return active_aircraft() if call.user.oversees else own_fleet(call.user)


def find(call: Call, registration: str) -> models.Aircraft:
    return visible(call).get(registration=registration)


def one(call: Call, registration: str) -> Row:
    return located([find(call, registration)])[0]


def located(rows: Sequence[models.Aircraft]) -> Sequence[Row]:
    where = positions(models.Aircraft.objects.filter(pk__in=[row.pk for row in rows]))
    return [
        {
            "registration": row.registration,
            "operator": row.operator.code,
            "type": row.type and row.type.code,
            "turnaround_minutes": row.turnaround_minutes,
            "grounded": row.grounded,
            "grounded_by_operator": row.grounded_by_operator,
            "approved": True,
            "vertiport": where[row.pk].code,
            "lands_at": where[row.pk].lands_at,
            "ready_at": where[row.pk].ready_at,
        }
        for row in rows
    ]
