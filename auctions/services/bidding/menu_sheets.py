"""An operator's menus to and from a spreadsheet. The file is read in memory and never kept."""

import re
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied

from auctions.formats.errors import FormatError, Problem, Problems
from auctions.formats.sheets.menus import HEADER, MenuSheet, SheetMenu, SheetRoute
from auctions.formats.sheets.words import Hours, Names
from auctions.formats.tables import Sheet
from auctions.mechanism.case.legs import with_origins
from auctions.models import Round, Sector, User, Vertiport
from auctions.selectors.bidding.desk import own_fleet
from auctions.selectors.bidding.menus import counted_menus
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.places import names_sheet
from auctions.services.bidding.drafts import DraftBuilder, MenuSketch, RouteSketch
from auctions.services.bidding.fitting import Fit
from auctions.services.bidding.menus import check_menus
from auctions.services.bidding.rebidding import Proposal, latest_versions
from auctions.services.errors import RefusedError


def menu_template(actor: User, round: Round) -> dict[str, Sheet]:
    """Sheets by name. The first holds the fleet's menus in this round, with a row to fill in for the rest."""
    builder, sheet = _builder_and_sheet(actor, round)
    filed = {menu.aircraft_id: menu for menu in counted_menus(actor, round)}
    rows: list[list[Any]] = []
    for name, aircraft in builder.fleet.items():
        menu = filed.get(aircraft.pk)
        routes, stay_value = (menu.timed_routes, menu.stay_value) if menu else ((), Decimal(0))
        if not aircraft.grounded:
            rows += sheet.rows(name, builder.position(name).code, routes, stay_value)
    return {"Menus": (HEADER, rows), "Places": names_sheet()}


def read_menus(actor: User, round: Round, data: bytes, fit: Fit | None = None, *, now: datetime) -> Proposal:
    """The drafts that a sheet asks for, checked but not filed. Any problem refuses all, and names its row.

    Without `fit`, a route that begins too early is such a problem.
    """
    builder, sheet = _builder_and_sheet(actor, round)
    versions = latest_versions(actor, round)
    proposal, problems = Proposal(), Problems()
    blamed: dict[str, tuple[str, SheetMenu | SheetRoute]] = {}
    try:
        for name, menu in sheet.read(data, proposal.warnings.append).items():
            _check_origins(name, menu, builder.position(name).code, sheet.vertiports, problems)
            routes = [RouteSketch(route.place(), route.bid, route.legs) for route in menu.routes]
            sketch = MenuSketch(name, routes, menu.stay_value, replaces=versions.get(name, 0))
            built = builder.build(sketch, problems, fit)
            if built.note:
                proposal.notes[name] = built.note
                if not built.draft.routes:
                    problems.add(FormatError.at(menu.place, f"no route of {name} fits in this round"))
            blamed[name] = name, menu
            by_place = {route.place(): route for route in menu.routes}
            for number, place in enumerate(built.places, 1):
                blamed[f"{name}, route {number}"] = name, by_place[place]
            proposal.drafts.append(built.draft)
        problems.refuse_if_any()
    except FormatError as error:
        raise RefusedError(error.problems) from None
    try:
        check_menus(actor, round.pk, proposal.drafts, now=now)
    except RefusedError as error:
        found = (_in_sheet(p, *blamed[p.place]) if p.place in blamed else p for p in error.problems)
        raise type(error)(found) from None
    return proposal


def _in_sheet(problem: Problem, name: str, part: SheetMenu | SheetRoute) -> Problem:
    """The problem of a menu or a route, at the one row that can mend it where its cause tells which."""
    if isinstance(part, SheetMenu):
        place = part.stay_place if problem.cause.startswith("the stay value") else part.place
    elif leg := re.match(r"leg (\d+) ", problem.cause):
        place = part.place(int(leg[1]))
    else:
        place = part.place(1 if problem.cause.startswith("the bid") else None)
    return Problem(f"{place}, {name}", problem.cause)


def by_row(error: RefusedError, rows: Mapping[str, str]) -> RefusedError:
    """The same refusal, with each place as the sheet has it."""
    return type(error)(Problem(rows.get(p.place, p.place), p.cause) for p in error.problems)


def _builder_and_sheet(actor: User, round: Round) -> tuple[DraftBuilder, MenuSheet]:
    if not actor.is_operator:
        raise PermissionDenied("Only operators bid.")
    builder = DraftBuilder(get_market(), round, own_fleet(actor))
    sheet = MenuSheet(
        Hours(round.grid, round.slots, round.zone),
        Names("aircraft in your fleet called", {name: name for name in builder.fleet}),
        Names("vertiport", dict(Vertiport.objects.values_list("code", "name"))),
        Names("sector", dict(Sector.objects.values_list("code", "name"))),
        round.currency,
    )
    return builder, sheet


def _check_origins(name: str, menu: SheetMenu, origin: str | None, places: Names, problems: Problems) -> None:
    for route in menu.routes:
        starts = with_origins(origin, route.legs)
        for leg, (row, (start, _)) in enumerate(zip(route.rows, starts, strict=True), 1):
            if route.origins.get(row, start) != start:
                actual, given = map(places.name, (start, route.origins[row]))
                cause = f"{name} will be at {actual}, not {given}"
                problems.add(FormatError.at(f"{route.place(leg)}, column From", cause))
