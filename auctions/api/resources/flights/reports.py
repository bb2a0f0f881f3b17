"""What really flew."""

from typing import Any

from django.http import HttpResponse
from rest_framework import serializers

from auctions import models
from auctions.api.downloads import SHEET_TYPES, SheetFormat
from auctions.api.fields import Moment, Shape
from auctions.api.previews import Previewing, file_warnings
from auctions.api.resources.fleet.aircraft import Reason
from auctions.api.resources.flights.schedule import Flight
from auctions.api.views import ADMINISTRATORS, OPERATORS, Call, Operation, Resource
from auctions.downloads import download_sheets
from auctions.formats import tables
from auctions.models.tolerances import MOST_MINUTES
from auctions.selectors.flights.schedule import flights
from auctions.services.errors import RefusedError
from auctions.services.reports import reporting
from auctions.services.reports.no_shows import report_no_show
from auctions.services.reports.report_sheets import file_report_sheet, report_template

TIMES = ("departed_at", "landed_at")


class Report(Shape):
    departed_at = Moment(required=False, allow_null=True, help_text="When it took off.")
    landed_at = Moment(required=False, allow_null=True, help_text="When it landed.")
    delay_minutes = serializers.IntegerField(
        min_value=0,
        max_value=MOST_MINUTES,
        required=False,
        help_text="How much later than granted it will leave or, once it has left, land.",
    )
    no_show = serializers.BooleanField(required=False, help_text="True if it did not leave, and will not.")


class Correction(Reason):
    departed_at = Moment(required=False, allow_null=True, help_text="Null takes that report back.")
    landed_at = Moment(required=False, allow_null=True, help_text="Null takes that report back.")
    no_show = serializers.BooleanField(
        required=False, help_text="True if it did not leave, whatever is reported."
    )


class ReportsFiled(Shape):
    reported = serializers.ListField(
        child=serializers.IntegerField(), help_text="The flights of which the file says something new."
    )
    cancelled = serializers.ListField(
        child=serializers.CharField(), help_text="Your flights that it cancels."
    )
    stored = serializers.BooleanField(help_text="False in a preview.")
    warnings = file_warnings()


class Reports(Resource):
    @Operation(Flight, OPERATORS, body=Report, slow=True)
    def report(self, call: Call, flight_id: int) -> models.Flight:
        """Report a take-off and a landing, or an expected delay, or a no-show.

        It is stored even if it breaks a capacity, and what you lose by it is your own doing. Saying the same
        again changes nothing. Only the administrator changes a time that is reported.
        """
        times = {name: call.body[name] for name in TIMES if call.body.get(name)}
        delay, no_show = call.body.get("delay_minutes"), call.body.get("no_show", False)
        if bool(times) + (delay is not None) + no_show != 1:
            raise RefusedError("Give departed_at, landed_at or both; or delay_minutes; or no_show.")
        if times:
            reporting.report_flight(call.user, flight_id, **times, now=call.now)
        elif delay is not None:
            reporting.report_delay(call.user, flight_id, delay, now=call.now)
        else:
            report_no_show(call.user, flight_id, now=call.now)
        return flights().get(pk=flight_id)

    @Operation(Flight, ADMINISTRATORS, body=Correction, slow=True)
    def correct(self, call: Call, flight_id: int) -> models.Flight:
        """Correct what is reported of a flight. The log keeps both, with the reason."""
        times, reason = {name: call.body[name] for name in TIMES if name in call.body}, call.body["reason"]
        no_show = call.body.get("no_show", False)
        if any(times.values()) if no_show else not times:
            raise RefusedError("Give departed_at, landed_at or both; or no_show.")
        if no_show:
            report_no_show(call.user, flight_id, now=call.now, reason=reason)
        else:
            reporting.correct_flight(call.user, flight_id, times, reason, now=call.now)
        return flights().get(pk=flight_id)

    @Operation(roles=OPERATORS, query=SheetFormat, download=SHEET_TYPES, heavy=True)
    def template(self, call: Call) -> HttpResponse:
        """Download the day's flights whose landing is not reported, as a sheet to fill in."""
        return download_sheets(report_template(call.user, call.now), "reports", **call.query)

    @Operation(ReportsFiled, OPERATORS, Previewing, upload=tables.MAX_BYTES, heavy=True, slow=True)
    def upload(self, call: Call) -> dict[str, Any]:
        """Report many flights from a spreadsheet, all or none."""
        filed = file_report_sheet(call.user, call.body, now=call.now, preview=call.query["preview"])
        told = {"reported": filed.reported, "cancelled": filed.cancelled, "warnings": filed.warnings}
        return told | {"stored": not call.query["preview"]}
