"""The fleet and the network as spreadsheets, to download, edit and upload."""

from typing import Any

from django.http import HttpResponse
from rest_framework import serializers

from auctions.api.downloads import SHEET_TYPES, SheetFormat
from auctions.api.fields import Code, Shape
from auctions.api.previews import Deciding, Previewing, file_warnings
from auctions.api.views import ADMINISTRATORS, OPERATORS, Call, Operation, Resource
from auctions.downloads import download_sheets
from auctions.formats import published, tables
from auctions.formats.published import doubt_warnings
from auctions.formats.published.listing import USUAL_KM
from auctions.formats.sheets.places import CAPACITIES
from auctions.formats.text import listed
from auctions.models.base import MAX_CAPACITY
from auctions.selectors.network.places import network_sheet
from auctions.services.fleet.fleet_sheets import change_fleet, fleet_template, read_fleet_change
from auctions.services.network.place_files import Choices, doubtful, read_file, unanswered
from auctions.services.network.place_sheets import import_places, preview_places


class SheetChanges(Shape):
    added = serializers.ListField(child=Code())
    changed = serializers.ListField(child=Code())
    stored = serializers.BooleanField(help_text="False in a preview.")
    warnings = file_warnings()


def _usual(what: str) -> serializers.IntegerField:
    help_text = f"{what}, for each new place that the file gives none."
    return serializers.IntegerField(min_value=0, max_value=MAX_CAPACITY, help_text=help_text)


class NetworkUpload(Previewing, Deciding):
    near = serializers.CharField(max_length=100, help_text="Only places near this city, or this `LAT,LON`.")
    within_km = serializers.IntegerField(min_value=1, max_value=1000, default=USUAL_KM)
    only = serializers.CharField(help_text="Only these codes, parted by commas. A preview lists them all.")
    arrivals = _usual("Landings a slot")
    departures = _usual("Take-offs a slot")
    stands = _usual("Stands")
    traffic = _usual("A sector's aircraft at a time")


class Sheets(Resource):
    @Operation(roles=OPERATORS, query=SheetFormat, download=SHEET_TYPES, heavy=True)
    def fleet(self, call: Call) -> HttpResponse:
        """Download your fleet as a sheet."""
        return download_sheets(fleet_template(call.user), "fleet", **call.query)

    @Operation(SheetChanges, OPERATORS, Previewing, upload=tables.MAX_BYTES, heavy=True, slow=True)
    def upload_fleet(self, call: Call) -> dict[str, Any]:
        """Add aircraft and change turnarounds and types from a spreadsheet, all or none."""
        change = read_fleet_change(call.user, call.body, now=call.now)
        if stored := not call.query["preview"]:
            change_fleet(call.user, change, now=call.now)
        added = [aircraft.registration for aircraft in change.added]
        return {"added": added, "changed": change.changed, "stored": stored, "warnings": change.warnings}

    @Operation(query=SheetFormat, download=SHEET_TYPES, heavy=True)
    def network(self, call: Call) -> HttpResponse:
        """Download the vertiports and sectors as a sheet."""
        return download_sheets({"Network": network_sheet()}, "network", **call.query)

    @Operation(SheetChanges, ADMINISTRATORS, NetworkUpload, upload=published.MAX_BYTES, heavy=True)
    def upload_network(self, call: Call) -> dict[str, Any]:
        """Add and change vertiports and sectors from a file, all or none.

        It may be a spreadsheet, OurAirports' CSV, GeoJSON, KML or KMZ.
        """
        query, warnings = call.query, list[str]()
        rows = read_file(call.body, warnings.append, query.get("near", ""), query["within_km"])
        keep = query["only"].replace(",", " ").split() if "only" in query else None
        usual = {name: query[name] for names in CAPACITIES.values() for name in names if name in query}
        entries = preview_places(call.user, Choices(keep, usual).rows(preview_places(call.user, rows)))
        if keep is None and (closed := [row.code for row in rows if row.closed]):
            warnings.append(f"These have closed, and were left out: {listed(closed, 10)}.")
        warnings += doubt_warnings(doubtful(entries))
        for name, codes in unanswered(entries).items():
            warnings.append(f"With no `{name}` given, there is no limit on them at {listed(codes, 10)}.")
        if stored := not call.query["preview"]:
            import_places(call.user, entries, **call.deciding)
        return {
            "added": [entry.place.code for entry in entries if entry.before is None],
            "changed": [entry.place.code for entry in entries if entry.before],
            "stored": stored,
            "warnings": warnings,
        }
