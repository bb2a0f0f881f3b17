"""Aircraft that wait for the administrator's approval."""

from collections.abc import Sequence

from rest_framework import serializers

from auctions import models
from auctions.api.fields import Code, Id, Moment, Shape
from auctions.api.lists import Polled
from auctions.api.views import ADMINISTRATORS, OPERATORS, Call, Operation, Resource
from auctions.mechanism.feasibility.validity import MAX_AIRCRAFT
from auctions.selectors.fleet.applications import applications
from auctions.services.fleet import approval
from auctions.services.fleet.applications import withdraw


class Application(Shape):
    id = serializers.IntegerField(help_text="A changed application gets a new one.")
    operator = Code(source="operator.code")
    registration = Code()
    type = Code(source="type.code", allow_null=True)
    base = Code(source="base.code", allow_null=True)
    turnaround_minutes = serializers.IntegerField()
    asked_at = Moment()


class ApplicationFilter(Polled):
    operator = Code(source="operator__code")


class Approval(Shape):
    ids = serializers.ListField(child=Id(), min_length=1, max_length=MAX_AIRCRAFT)


class ApplicationRefusal(Approval):
    reason = serializers.CharField(max_length=120, help_text="The operator reads it.")


class Applications(Resource):
    @Operation(Application, query=ApplicationFilter)
    def list(self, call: Call) -> Sequence[models.Application]:
        """List the aircraft that wait for approval, oldest first.

        An operator sees only its own.
        """
        return self.page(applications(call.user))

    @Operation(roles=ADMINISTRATORS, body=Approval)
    def approve(self, call: Call) -> None:
        """Approve aircraft, all or none. Each needs a free stand at its base."""
        approval.approve(call.user, call.body["ids"], now=call.now)

    @Operation(roles=ADMINISTRATORS, body=ApplicationRefusal)
    def refuse(self, call: Call) -> None:
        """Refuse aircraft. Their operators may ask again."""
        approval.refuse(call.user, **call.body, now=call.now)

    @Operation(roles=OPERATORS)
    def withdraw(self, call: Call, application_id: int) -> None:
        """Withdraw one of your applications."""
        withdraw(call.user, application_id, now=call.now)
