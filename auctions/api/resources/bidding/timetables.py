"""Timetables: trips that repeat. Nobody but their operator sees them."""

from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

from django.http import HttpResponse
from rest_framework import serializers

from auctions import models
from auctions.api.downloads import SHEET_TYPES, SheetFormat
from auctions.api.fields import ClockTime, Day, Moment, Shape, Weekdays
from auctions.api.lists import Paged
from auctions.api.previews import Previewing, file_warnings
from auctions.api.resources.bidding.trips import Terms, minutes
from auctions.api.views import OPERATORS, Call, Operation, Resource
from auctions.downloads import download_sheets
from auctions.formats import tables
from auctions.selectors.market.terms import get_market
from auctions.selectors.trips.timetables import next_departures, timetables
from auctions.services.trips import timetable_sheets
from auctions.services.trips import timetables as services


class NextDepartures(serializers.ListField):
    child = Moment()

    def get_attribute(self, instance: models.Timetable) -> list[datetime]:
        return next_departures(instance, self._market, self.context["now"])

    @cached_property
    def _market(self) -> models.Market:
        return get_market()


class NewTimetable(Terms):
    """Times and days are by the market's wall clock."""

    weekdays = Weekdays(required=False, min_length=1, max_length=7, help_text="1 is Monday. By default all.")
    first_departure = ClockTime()
    last_departure = ClockTime(required=False, allow_null=True, help_text="Null runs until midnight.")
    every_minutes = minutes("Between departures. Null is once a day.", least=1)
    window_minutes = minutes("How late each trip may leave. By default 30.")
    starts_on = Day(required=False, allow_null=True, help_text="By default today.")
    ends_on = Day(required=False, allow_null=True)
    exceptions = serializers.ListField(
        child=Day(), required=False, max_length=services.MAX_EXCEPTIONS, help_text="Days without flights."
    )


class Timetable(NewTimetable):
    id = serializers.IntegerField(allow_null=True, help_text="Null in the preview of a new one.")
    next_departures = NextDepartures(help_text="Up to ten.")


class TimetableChanges(Shape):
    added = Timetable(many=True)
    changed = Timetable(many=True)
    unchanged = serializers.IntegerField()
    stored = serializers.BooleanField(help_text="False in a preview.")
    warnings = file_warnings()


class Timetables(Resource):
    @Operation(Timetable, OPERATORS, Paged)
    def list(self, call: Call) -> Sequence[models.Timetable]:
        """List your timetables, oldest first."""
        return self.page(timetables(call.user).order_by("id"))

    @Operation(Timetable, OPERATORS)
    def read(self, call: Call, timetable_id: int) -> models.Timetable:
        """Read a timetable."""
        return timetables(call.user).get(pk=timetable_id)

    @Operation(Timetable, OPERATORS, Previewing, NewTimetable, status=201, heavy=True)
    def add(self, call: Call) -> models.Timetable:
        """Add a timetable. Each departure becomes a trip at least a day ahead."""
        return _save(call, None)

    @Operation(Timetable, OPERATORS, Previewing, NewTimetable, heavy=True)
    def change(self, call: Call, timetable_id: int) -> models.Timetable:
        """Change a timetable.

        Its trips follow, but for those that are granted or were changed by themselves.
        """
        return _save(call, timetables(call.user).get(pk=timetable_id).pk)

    @Operation(roles=OPERATORS)
    def end(self, call: Call, timetable_id: int) -> None:
        """End a timetable, and withdraw its trips that have not been granted."""
        services.end_timetable(call.user, timetables(call.user).get(pk=timetable_id).pk, now=call.now)

    @Operation(roles=OPERATORS, query=SheetFormat, download=SHEET_TYPES, heavy=True)
    def template(self, call: Call) -> HttpResponse:
        """Download your timetables as a sheet."""
        return download_sheets(timetable_sheets.timetable_template(call.user), "timetables", **call.query)

    @Operation(TimetableChanges, OPERATORS, Previewing, upload=tables.MAX_BYTES, heavy=True, slow=True)
    def upload(self, call: Call) -> dict[str, Any]:
        """Add and change timetables from a spreadsheet, all or none. A repeat changes nothing."""
        change = read = timetable_sheets.read_timetable_change(call.user, call.body, now=call.now)
        if stored := not call.query["preview"]:
            change = timetable_sheets.change_timetables(call.user, read.rows, now=call.now)
        return {
            "added": change.added,
            "changed": [timetable for timetable, _ in change.changed],
            "unchanged": len(change.unchanged),
            "stored": stored,
            "warnings": read.warnings,
        }


def _save(call: Call, timetable_id: int | None) -> models.Timetable:
    act = services.draft_timetable if call.query["preview"] else services.save_timetable
    return act(call.user, timetable_id, call.body, now=call.now)
