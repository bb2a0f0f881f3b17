"""An operator's menus to and from a spreadsheet. The file is read in memory and never kept."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied

from auctions.formats.desk_sheets.menus import HEADER, MenuSheet, SheetMenu, SheetRoute
from auctions.formats.desk_sheets.words import Hours, Names
from auctions.formats.errors import FormatError, Problem, Problems
from auctions.formats.tables import Sheet
from auctions.formats.timed import TimedRoute
from auctions.mechanism.legs import with_origins
from auctions.models import Aircraft, Round, Sector, User, Vertiport
from auctions.selectors.desk import own_fleet
from auctions.selectors.fleet import Position, positions
from auctions.selectors.market import get_market
from auctions.selectors.menus import counted_menus
from auctions.selectors.places import names_sheet
from auctions.selectors.planning import Planner
from auctions.services.carrying import Fit, Proposal, fit_routes, latest_versions
from auctions.services.errors import RefusedError
from auctions.services.menus import Draft, check_menus


def menu_template(actor: User, round: Round) -> dict[str, Sheet]:
    """Sheets by name. The first holds the fleet's menus in this round, with a row to fill in for the rest."""
    fleet, where, sheet = _fleet_and_sheet(actor, round)
    filed = {menu.aircraft_id: menu for menu in counted_menus(actor, round)}
    rows: list[list[Any]] = []
    for name, aircraft in fleet.items():
        menu = filed.get(aircraft.pk)
        routes, stay_value = (menu.timed_routes, menu.stay_value) if menu else ((), Decimal(0))
        if not aircraft.grounded:
            rows += sheet.rows(name, where[aircraft.pk].code, routes, stay_value)
    return {"Menus": (HEADER, rows), "Places": names_sheet()}


def read_menus(actor: User, round: Round, data: bytes, fit: Fit | None = None, *, now: datetime) -> Proposal:
    """The drafts that a sheet asks for, checked but not filed. Any problem refuses all, and names its row.

    Without `fit`, a route that begins too early is such a problem.
    """
    fleet, where, sheet = _fleet_and_sheet(actor, round)
    planner, versions = Planner(get_market(), round.grid), latest_versions(actor, round)
    proposal, rows, problems = Proposal(), {}, Problems()
    try:
        for name, menu in sheet.read(data).items():
            position = where[fleet[name].pk]
            routes = _completed(menu, fleet[name], position, planner, sheet, problems)
            kept, note = fit_routes(routes, round, position, fit) if fit else (dict(enumerate(routes)), "")
            if routes and not kept:
                problems.add(FormatError.at(f"row {menu.row}", f"no route of {name} fits in this round"))
            if note:
                proposal.notes[name] = note
            rows[name] = f"row {menu.row}, {name}"
            for number, index in enumerate(kept, 1):
                rows[f"{name}, route {number}"] = f"{_rows(menu.routes[index])}, {name}"
            stay_value = menu.stay_value or Decimal(0)
            proposal.drafts.append(
                Draft(name, tuple(kept.values()), stay_value, position.code, versions.get(name, 0))
            )
        problems.refuse_if_any()
    except FormatError as error:
        raise RefusedError(error.problems) from None
    try:
        check_menus(actor, round.pk, proposal.drafts, now=now)
    except RefusedError as error:
        raise by_row(error, rows) from None
    return proposal


def by_row(error: RefusedError, rows: Mapping[str, str]) -> RefusedError:
    """The same refusal, with each place as the sheet has it."""
    return type(error)(Problem(rows.get(p.place, p.place), p.cause) for p in error.problems)


def _fleet_and_sheet(actor: User, round: Round) -> tuple[dict[str, Aircraft], dict[int, Position], MenuSheet]:
    if not actor.is_operator:
        raise PermissionDenied("Only operators bid.")
    fleet = {aircraft.registration: aircraft for aircraft in own_fleet(actor)}
    sheet = MenuSheet(
        Hours(round.grid, round.slots, round.zone),
        Names("aircraft in your fleet called", {name: name for name in fleet}),
        Names("vertiport", dict(Vertiport.objects.values_list("code", "name"))),
        Names("sector", dict(Sector.objects.values_list("code", "name"))),
    )
    return fleet, positions(Aircraft.objects.filter(operator=actor.operator_id)), sheet


def _completed(
    menu: SheetMenu,
    aircraft: Aircraft,
    position: Position,
    planner: Planner,
    sheet: MenuSheet,
    problems: Problems,
) -> list[TimedRoute]:
    routes = []
    for route in menu.routes:
        for row, (start, _) in zip(route.rows, with_origins(position.code, route.legs), strict=True):
            if route.origins.get(row, start) != start:
                actual, given = map(sheet.vertiports.name, (start, route.origins[row]))
                cause = f"{aircraft} will be at {actual}, not {given}"
                problems.add(FormatError.at(f"row {row}, column From", cause))
        with problems.at(_rows(route)):
            legs = planner.complete(position.code, route.legs, aircraft.turnaround_minutes)
            routes.append(TimedRoute(route.bid, legs))
    return routes


def _rows(route: SheetRoute) -> str:
    return f"row{'s' if len(route.rows) > 1 else ''} {', '.join(map(str, route.rows))}"
