"""The fleet and the network as spreadsheets, to download, edit and upload."""

from typing import Any

from django.http import HttpResponse
from rest_framework import serializers

from auctions.api.downloads import SHEET_TYPES, SheetFormat
from auctions.api.fields import Code, Shape
from auctions.api.previews import Deciding, Previewing, file_warnings
from auctions.api.views import ADMINISTRATORS, OPERATORS, Call, Operation, Resource
from auctions.downloads import download_sheets
from auctions.formats import tables
from auctions.formats.sheets.places import read_places
from auctions.selectors.network.places import network_sheet
from auctions.services.fleet.fleet_sheets import change_fleet, fleet_template, read_fleet_change
from auctions.services.network.place_sheets import import_places, preview_places


class SheetChanges(Shape):
    added = serializers.ListField(child=Code())
    changed = serializers.ListField(child=Code())
    stored = serializers.BooleanField(help_text="False in a preview.")
    warnings = file_warnings()


class NetworkUpload(Previewing, Deciding):
    pass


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

    @Operation(SheetChanges, ADMINISTRATORS, NetworkUpload, upload=tables.MAX_BYTES, heavy=True)
    def upload_network(self, call: Call) -> dict[str, Any]:
        """Add and change vertiports and sectors from a spreadsheet, all or none."""
        warnings: list[str] = []
        entries = preview_places(call.user, read_places(call.body, warnings.append))
        if stored := not call.query["preview"]:
            import_places(call.user, entries, **call.deciding)
        return {
            "added": [entry.place.code for entry in entries if entry.before is None],
            "changed": [entry.place.code for entry in entries if entry.before],
            "stored": stored,
            "warnings": warnings,
        }
