"""Alarms, and their outcomes."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone
from rest_framework import serializers

from auctions import models
from auctions.api.fields import Code, Id, Moment, Shape
from auctions.api.lists import Polled
from auctions.api.previews import Deciding
from auctions.api.resources.flights.schedule import Flight
from auctions.api.views import ADMINISTRATORS, OPERATORS, Call, Operation, Resource
from auctions.selectors.flights.alarms import alarms, open_alarms
from auctions.services.flights.outcomes import note_alarm, record_landing


class Alarm(Shape):
    """A flight at risk. It stays open until its outcome is recorded."""

    id = serializers.IntegerField()
    kind = serializers.CharField(help_text=f"One of: {', '.join(models.Alarm.Kind.values)}.")
    urgency = serializers.SerializerMethodField(help_text="`overdue`, `airborne`, `waiting` or `past`.")
    flight = Flight()
    reason = serializers.CharField()
    closure = serializers.IntegerField(source="rule.closure_id", allow_null=True, help_text="In its way.")
    due_at = Moment(help_text="When it meets the trouble: mostly its landing.")
    raised_at = Moment()
    resolved_at = Moment(allow_null=True)
    outcome = serializers.CharField(
        help_text=f"Empty while it is open, and then one of: {', '.join(models.Alarm.Outcome.values)}."
    )
    note = serializers.CharField()

    def get_urgency(self, alarm: models.Alarm) -> str:
        return alarm.urgency(timezone.now())


class OpenAlarms(Shape):
    alarms = Alarm(many=True)


class AlarmFilter(Polled):
    flight = Id()
    open = serializers.BooleanField(source="resolved_at__isnull")


class Landed(Shape):
    destination = Code(allow_null=True, help_text="Null is outside the network.")
    landed_at = Moment()


class Note(Shape):
    note = serializers.CharField(max_length=120)


class Alarms(Resource):
    @Operation(Alarm, query=AlarmFilter)
    def list(self, call: Call) -> Sequence[models.Alarm]:
        """List alarms, newest first. An operator has those of its own flights."""
        return self.page(alarms(call.user))

    @Operation(OpenAlarms)
    def urgent(self, call: Call) -> dict[str, Any]:
        """Read all the open alarms, most urgent first."""
        return {"alarms": open_alarms(call.user, call.now)}

    @Operation(Alarm)
    def read(self, call: Call, alarm_id: int) -> models.Alarm:
        """Read an alarm."""
        return alarms(call.user).get(pk=alarm_id)

    @Operation(Alarm, (*OPERATORS, *ADMINISTRATORS), Deciding, Landed)
    def landed(self, call: Call, alarm_id: int) -> models.Alarm:
        """Record where and when the flight has landed, which closes its alarm."""
        record_landing(call.user, alarms(call.user).get(pk=alarm_id).pk, **call.body, **call.deciding)
        return alarms(call.user).get(pk=alarm_id)

    @Operation(Alarm, ADMINISTRATORS, body=Note)
    def note(self, call: Call, alarm_id: int) -> models.Alarm:
        """Close an alarm whose time has passed, in words. The schedule stays as it is."""
        note_alarm(call.user, alarm_id, call.body["note"], now=call.now)
        return alarms(call.user).get(pk=alarm_id)
