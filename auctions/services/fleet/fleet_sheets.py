"""An operator's fleet to and from a spreadsheet."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from django.core.exceptions import PermissionDenied

from auctions.formats.errors import FormatError, Problem
from auctions.formats.sheets.fleet import HEADER, read_fleet
from auctions.formats.sheets.words import Names
from auctions.formats.tables import Sheet
from auctions.formats.text import folded, listed
from auctions.models import AircraftType, Operator, User, Vertiport
from auctions.selectors.bidding.desk import own_fleet
from auctions.selectors.fleet.whereabouts import positions
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.places import names_sheet
from auctions.services.bidding.menu_sheets import by_row
from auctions.services.errors import RefusedError
from auctions.services.fleet.aircraft_types import checked_types, declare_types
from auctions.services.fleet.registry import (
    NewAircraft,
    add_aircraft,
    checked_aircraft,
    checked_turnarounds,
    set_turnarounds,
)
from auctions.services.lock import market_lock


@dataclass(frozen=True, slots=True)
class FleetChange:
    """A sheet adds aircraft and changes turnarounds and types. It moves and retires none."""

    added: list[NewAircraft]
    turnarounds: dict[str, int]
    """The new minutes, by registration."""
    warnings: list[str] = field(default_factory=list, compare=False)
    """What was passed over or guessed in the file."""
    types: dict[str, str] = field(default_factory=dict)
    """The code of the new type, by registration."""

    @property
    def changed(self) -> list[str]:
        return list({**self.turnarounds, **self.types})


def fleet_template(actor: User) -> dict[str, Sheet]:
    """Sheets by name. The first holds the fleet as it is, to add rows to."""
    fleet, names = own_fleet(actor), _vertiports()
    aircraft, where = list(fleet), positions(fleet)
    rows = [
        [a.registration, names.name(where[a.pk].code), a.turnaround_minutes, a.type and a.type.code]
        for a in aircraft
    ]
    types = [[type.name, type.code] for type in AircraftType.objects.all()]
    return {"Fleet": (HEADER, rows), "Places": names_sheet(), "Types": (["Name", "Code"], types)}


def read_fleet_change(actor: User, data: bytes, *, now: datetime) -> FleetChange:
    """What a sheet would change, checked but not stored. Any problem refuses all, and names its row."""
    operator = _operator(actor)
    change, vertiports = FleetChange([], {}), _vertiports()
    try:
        types = Names("aircraft type", dict(AircraftType.objects.values_list("code", "name")))
        rows = read_fleet(data, vertiports, change.warnings.append, types)
    except FormatError as error:
        raise RefusedError(error.problems) from None
    fleet = {folded(aircraft.registration): aircraft for aircraft in own_fleet(actor)}
    where, places, unmoved = positions(own_fleet(actor)), {}, []
    for row in rows:
        known = fleet.get(folded(row.registration))
        name = known.registration if known else row.registration
        places[name] = f"{row.place}, {name}"
        if known and where[known.pk].code != row.base:
            unmoved.append(f"{name} (it will be at {vertiports.name(where[known.pk].code)})")
        if known is None:
            minutes = () if row.turnaround_minutes is None else (row.turnaround_minutes,)
            change.added.append(replace(NewAircraft(name, row.base, *minutes), type=row.type))
            continue
        if row.type and row.type != (known.type and known.type.code):
            change.types[name] = row.type
        if row.turnaround_minutes is not None and row.turnaround_minutes != known.turnaround_minutes:
            change.turnarounds[name] = row.turnaround_minutes
    if unmoved:
        change.warnings.append(
            f"A file moves no aircraft, so Vertiport does not count for {listed(unmoved)}."
        )
    try:
        _check(actor, operator, change, now)
    except RefusedError as error:
        raise by_row(error, places) from None
    return change


def _check(actor: User, operator: Operator, change: FleetChange, now: datetime) -> None:
    if change.added:
        checked_aircraft(get_market(), operator, change.added, now=now)
    checked_turnarounds(operator, change.turnarounds)
    checked_types(get_market(), actor, _types(change.types), now=now)


def change_fleet(actor: User, change: FleetChange, *, now: datetime) -> None:
    """Make all of the change or none. A repeat changes nothing."""
    operator = _operator(actor)
    with market_lock():
        there = set(own_fleet(actor).values_list("registration", "base__code", "turnaround_minutes"))
        new = [a for a in change.added if (a.registration, a.base, a.turnaround_minutes) not in there]
        if new:
            add_aircraft(actor, operator, new, now=now)
        set_turnarounds(actor, operator, change.turnarounds, now=now)
        declare_types(actor, _types(change.types), now=now)


def _types(codes: dict[str, str]) -> dict[str, AircraftType]:
    types = AircraftType.objects.in_bulk(set(codes.values()), field_name="code")
    if gone := [
        Problem(name, f"there is no aircraft type {code}")
        for name, code in codes.items()
        if code not in types
    ]:
        raise RefusedError(gone)
    return {name: types[code] for name, code in codes.items()}


def _operator(actor: User) -> Operator:
    if actor.operator is None:
        raise PermissionDenied("Only an operator uploads its fleet.")
    return actor.operator


def _vertiports() -> Names:
    return Names("vertiport", dict(Vertiport.objects.values_list("code", "name")))
