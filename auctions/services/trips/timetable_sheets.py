"""An operator's timetables to and from a spreadsheet. A sheet adds and changes timetables, and ends none."""

from collections import defaultdict
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from datetime import datetime
from itertools import combinations
from typing import Any

from auctions.formats.errors import MAX_PROBLEMS, FormatError, Problem
from auctions.formats.sheets.timetables import COLUMNS, HEADER, TimetableSheet
from auctions.formats.sheets.words import Names
from auctions.formats.tables import Sheet
from auctions.formats.text import listed, shown
from auctions.models import AircraftType, Market, Timetable, User, Vertiport
from auctions.selectors.bidding.desk import own_fleet
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.places import names_sheet
from auctions.selectors.trips.timetables import timetables
from auctions.services.errors import RefusedError
from auctions.services.lock import market_lock
from auctions.services.trips import terms
from auctions.services.trips.bidding import review
from auctions.services.trips.scheduling import follow_timetables
from auctions.services.trips.timetables import MAX_TIMETABLES, clashes, fill_in, identity, require_few

Rows = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True, slots=True)
class TimetableChange:
    rows: Rows
    """What the sheet says, as JSON holds it. `change_timetables` takes this."""
    added: list[Timetable] = field(default_factory=list)
    changed: list[tuple[Timetable, list[str]]] = field(default_factory=list)
    """Each with the titles of the columns that differ."""
    unchanged: list[Timetable] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def timetable_template(actor: User) -> dict[str, Sheet]:
    """Sheets by name. The first holds the timetables as they are, to change or add to."""
    sheet = _sheet(actor)
    rows = [
        sheet.row(
            {name: getattr(each, name) for name in COLUMNS}
            | {
                "origin": each.origin.code,
                "destination": each.destination.code,
                "aircraft": each.aircraft.registration if each.aircraft else None,
                "aircraft_type": each.aircraft_type.code if each.aircraft_type else None,
            }
        )
        for each in timetables(actor)
    ]
    return {"Timetables": (HEADER, rows), "Places": names_sheet()}


def read_timetable_change(actor: User, data: bytes, *, now: datetime) -> TimetableChange:
    """What a sheet would change, checked but not stored. Any problem refuses all, and names its row."""
    warnings: list[str] = []
    try:
        rows = _sheet(actor).read(data, warnings.append)
    except FormatError as error:
        raise RefusedError(error.problems) from None
    change = _compare(actor, rows, get_market(), now)
    change.warnings[:0] = warnings
    return change


def change_timetables(actor: User, rows: Rows, *, now: datetime) -> TimetableChange:
    """Make all of the change or none. A repeat changes nothing."""
    operator = terms.operator_of(actor)
    with market_lock() as market:
        change = _compare(actor, rows, market, now)
        changed = [timetable for timetable, _ in change.changed]
        for timetable in changed:
            timetable.save()
        trips = follow_timetables([*Timetable.objects.bulk_create(change.added), *changed], market, now=now)
    review(operator, trips)
    return change


def _sheet(actor: User) -> TimetableSheet:
    terms.operator_of(actor)
    market = get_market()
    return TimetableSheet(
        market.zone,
        market.currency,
        Names("vertiport", dict(Vertiport.objects.values_list("code", "name"))),
        Names(
            "aircraft in your fleet called",
            dict(own_fleet(actor).values_list("registration", "registration")),
        ),
        Names("aircraft type", dict(AircraftType.objects.values_list("code", "name"))),
    )


def _compare(actor: User, rows: Rows, market: Market, now: datetime) -> TimetableChange:
    if len(rows) > MAX_TIMETABLES:
        raise RefusedError(
            f"The file has {len(rows):,} rows, and the limit is {MAX_TIMETABLES:,} timetables."
        )
    drafts, change = _drafts(actor, rows, market, now), TimetableChange(rows)
    unmatched = defaultdict(list)
    for timetable in timetables(actor):
        unmatched[identity(timetable)].append(timetable)
    places = {}
    for place, (draft, fields) in drafts.items():
        if stored := _take_match(draft, unmatched[identity(draft)]):
            draft = copy(stored)
            # An empty first day means today only for a new timetable.
            _fill_in(place, draft, {n: v for n, v in fields.items() if v or n != "starts_on"}, market, now)
            differing = [c.name for n, c in COLUMNS.items() if getattr(draft, n) != getattr(stored, n)]
            if differing:
                change.changed.append((draft, differing))
            else:
                change.unchanged.append(draft)
        else:
            change.added.append(draft)
        places[place] = draft
    left = [timetable for group in unmatched.values() for timetable in group]
    _refuse_clashes(places, left)
    require_few([*places.values(), *left])
    if left:
        change.warnings.append(
            f"These are not in the file, and go on as before: {listed(list(map(str, left)))}."
        )
    return change


def _drafts(
    actor: User, rows: Rows, market: Market, now: datetime
) -> dict[str, tuple[Timetable, dict[str, Any]]]:
    """Each row as a new timetable, with the fields that it gives."""
    vertiports = Vertiport.objects.in_bulk(field_name="code")
    named: dict[str, Mapping[str, Any]] = {
        "origin": vertiports,
        "destination": vertiports,
        "aircraft": {aircraft.registration: aircraft for aircraft in own_fleet(actor)},
        "aircraft_type": AircraftType.objects.in_bulk(field_name="code"),
    }
    drafts, problems = {}, list[Problem]()
    for place, row in rows.items():
        codes = {name: row[name] for name in named if row.get(name)}
        if gone := [code for name, code in codes.items() if code not in named[name]]:
            raise RefusedError([Problem(place, f"{shown(gone[0])} is no longer in the market")])
        fields = {**row, **{name: named[name][code] for name, code in codes.items()}}
        drafts[place] = Timetable(operator_id=terms.operator_of(actor)), fields
        try:
            _fill_in(place, drafts[place][0], fields, market, now)
        except RefusedError as error:
            problems += error.problems
    if problems:
        raise RefusedError(problems[:MAX_PROBLEMS])
    return drafts


def _fill_in(
    place: str, timetable: Timetable, fields: Mapping[str, Any], market: Market, now: datetime
) -> None:
    try:
        fill_in(timetable, fields, market, now)
    except RefusedError as error:
        found = (Problem(f"{place}, column {COLUMNS[p.place].name}", p.cause) for p in error.problems)
        raise RefusedError(found) from None


def _take_match(draft: Timetable, stored: list[Timetable]) -> Timetable | None:
    """Of the timetables with the row's identity, take the one that it shares most days of the week with."""
    clashing = (timetable for timetable in stored if clashes(draft, timetable))
    match = min(clashing, key=lambda each: len(set(each.weekdays) ^ set(draft.weekdays)), default=None)
    if match:
        stored.remove(match)
    return match


def _refuse_clashes(rows: Mapping[str, Timetable], others: list[Timetable]) -> None:
    alike = defaultdict(list)
    for place, timetable in [*(("your timetable", other) for other in others), *rows.items()]:
        alike[identity(timetable)].append((place, timetable))
    for group in alike.values():
        for (earlier, one), (place, other) in combinations(group, 2):
            if clashes(one, other):
                cause = f"{earlier} has {one} too, on some of the same days; give each its own flight number"
                raise RefusedError([Problem(place, cause)])
