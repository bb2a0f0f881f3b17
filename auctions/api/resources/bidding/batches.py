"""Many menus at once: from a request, from the last round, or from a sheet. All are filed, or none."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.http import HttpResponse
from rest_framework import serializers

from auctions import models
from auctions.api.downloads import SHEET_TYPES, SheetFormat
from auctions.api.fields import Code, Many, Shape
from auctions.api.previews import Previewing, file_warnings
from auctions.api.resources.bidding.menus import Menu, NewMenu, drafts, file, stored
from auctions.api.resources.money.fees import FeeItem
from auctions.api.views import OPERATORS, Call, Operation, Resource
from auctions.downloads import download_sheets
from auctions.formats import tables
from auctions.selectors.bidding.free_capacity import FreeCapacity
from auctions.selectors.fees.tariff import Tariff
from auctions.selectors.rounds.lookup import live_rounds
from auctions.services.bidding.drafts import Draft
from auctions.services.bidding.fitting import Fit
from auctions.services.bidding.menu_sheets import menu_template, read_menus
from auctions.services.bidding.menus import check_menus
from auctions.services.bidding.rebidding import Proposal, copy_losing_menus, losing_menus

MAX_MENUS = 1000
FITS = [fit.value for fit in Fit]
FIT = "For routes that would begin too early: `move` the whole menu later, or `drop` those routes."


class NewMenus(Shape):
    menus = Many(NewMenu, 1, MAX_MENUS)


class FiledMenus(Shape):
    menus = Menu(many=True)


class RouteWarning(Shape):
    aircraft = Code()
    route = serializers.IntegerField()
    reason = serializers.CharField()
    certain = serializers.BooleanField(
        help_text="No bid can win it. Otherwise another aircraft must move first."
    )


class RouteFee(FeeItem):
    aircraft = Code()
    route = serializers.IntegerField()


class CheckedMenus(Shape):
    drafts = NewMenu(many=True, help_text="The menus with all their times.")
    warnings = RouteWarning(many=True)
    fees = RouteFee(many=True, help_text="What each route would pay on top of the round's charge.")


class Proposed(Shape):
    drafts = NewMenu(many=True, help_text="What is to be filed. After a preview, send them as a batch.")
    notes = serializers.DictField(child=serializers.CharField(), help_text="By aircraft: what was changed.")
    left_out = serializers.DictField(child=serializers.CharField(), help_text="By aircraft: why.")
    menus = Menu(many=True, help_text="What was filed. Empty in a preview.")
    warnings = file_warnings()


class Copying(Previewing):
    fit = serializers.ChoiceField(FITS, default=Fit.MOVE.value, help_text=FIT)
    to_free = serializers.BooleanField(
        default=False, help_text="Put off each route that has no room to its next free time."
    )


class Uploading(Previewing):
    fit = serializers.ChoiceField(FITS, help_text=f"{FIT} If left out, they are refused.")


class ManyMenus(Resource):
    @Operation(FiledMenus, OPERATORS, body=NewMenus, status=201)
    def file(self, call: Call, round_id: int) -> dict[str, Any]:
        """File many menus, all or none."""
        round = live_rounds().get(pk=round_id)
        return {"menus": file(call, round, drafts(call, round, call.body["menus"]))}

    @Operation(CheckedMenus, OPERATORS, body=NewMenus, slow=True)
    def check(self, call: Call, round_id: int) -> dict[str, Any]:
        """Check menus without filing them.

        It refuses what filing would, and warns of routes for which there is no room. No bid is consulted.
        """
        round = live_rounds().get(pk=round_id)
        new = drafts(call, round, call.body["menus"])
        check_menus(call.user, round_id, new, now=call.now)
        warnings = _warnings(round, new) if round.takes_bids(call.now) else []
        return {"drafts": new, "warnings": warnings, "fees": _fees(round, new)}

    @Operation(Proposed, OPERATORS, Copying)
    def copy(self, call: Call, round_id: int) -> dict[str, Any]:
        """Copy the menus that lost in your last round into this one.

        An aircraft that has a menu in this round keeps it.
        """
        round, fit = live_rounds().get(pk=round_id), Fit(call.query["fit"])
        how: dict[str, Any] = {"now": call.now, "to_free": call.query["to_free"]}
        if call.query["preview"]:
            return _shown(losing_menus(call.user, round, fit, **how), [])
        filed, proposal = copy_losing_menus(call.user, round, fit, **how)
        return _shown(proposal, stored(call, filed))

    @Operation(roles=OPERATORS, query=SheetFormat, download=SHEET_TYPES, heavy=True)
    def template(self, call: Call, round_id: int) -> HttpResponse:
        """Download your menus as a sheet, with a row to fill in for each other aircraft."""
        sheets = menu_template(call.user, live_rounds().get(pk=round_id))
        return download_sheets(sheets, f"round-{round_id}-menus", **call.query)

    @Operation(Proposed, OPERATORS, Uploading, upload=tables.MAX_BYTES, heavy=True)
    def upload(self, call: Call, round_id: int) -> dict[str, Any]:
        """File the menus of a spreadsheet, all or none."""
        round, fit = live_rounds().get(pk=round_id), call.query.get("fit")
        proposal = read_menus(call.user, round, call.body, fit and Fit(fit), now=call.now)
        return _shown(proposal, [] if call.query["preview"] else file(call, round, proposal.drafts))


def _shown(proposal: Proposal, menus: Sequence[models.Menu]) -> dict[str, Any]:
    return {
        "drafts": proposal.drafts,
        "notes": proposal.notes,
        "left_out": proposal.left_out,
        "menus": menus,
        "warnings": proposal.warnings,
    }


def _fees(round: models.Round, new: Sequence[Draft]) -> Iterator[dict[str, Any]]:
    tariff = Tariff.of_round(round)
    for draft in new:
        for number, route in enumerate(draft.routes, 1):
            for item in tariff.route(draft.origin, route.legs, round.closes_at):
                about = {"fee": item.fee, "vertiport": item.vertiport, "amount": item.amount}
                yield {"aircraft": draft.aircraft, "route": number, **about}


def _warnings(round: models.Round, new: Sequence[Draft]) -> Iterator[dict[str, Any]]:
    free = FreeCapacity(round)
    for draft in new:
        for number, route in enumerate(draft.routes, 1):
            if found := free.obstacle(draft.origin, route.legs):
                yield {
                    "aircraft": draft.aircraft,
                    "route": number,
                    "reason": found.reason,
                    "certain": found.certain,
                }
