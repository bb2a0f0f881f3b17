"""A round's flights, menus and terms in words, as rows for its tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from operator import attrgetter

from auctions.formats.exports.flights import Flight
from auctions.formats.numerals import plain
from auctions.mechanism.case import Aircraft, Case, Leg, Resource, Sector, Vertiport
from auctions.mechanism.case.labels import NamedLeg, name_leg
from auctions.mechanism.case.legs import with_origins
from auctions.selectors.rounds.results import RoundView

OUTSIDE = "Outside"


@dataclass(frozen=True, slots=True)
class Entry:
    """One entry of a menu. With no legs, it is staying."""

    legs: tuple[NamedLeg, ...]
    bid: Decimal
    granted: bool


def flight_row(case: Case, flight: Flight) -> dict[str, object]:
    operator = case.operators[flight.aircraft.operator].name
    return {
        "aircraft": flight.aircraft.id,
        "operator": operator,
        "leg": name_leg(case, flight.origin, flight.leg),
    }


def menu_row(view: RoundView, aircraft: Aircraft) -> dict[str, object]:
    case, granted = view.case, view.allocation.get(aircraft.id)
    entries = [
        Entry(_legs(case, aircraft.menu_origin, route.legs), route.bid, route.id == granted)
        for route in aircraft.routes
    ]
    return {
        "aircraft": aircraft.id,
        "operator": case.operators[aircraft.operator].name,
        "origin": _name(case, aircraft.menu_origin),
        "entries": [*entries, Entry((), aircraft.stay_value, granted is None)],
    }


def place_rows(case: Case) -> list[dict[str, object]]:
    """Each place's capacities, as a range where they vary, and its congestion tables."""
    at_vertiports = [resource for resource in Resource if resource is not Resource.SECTOR]
    by_name = attrgetter("name")
    return [
        *(_place_row(case, port, at_vertiports) for port in sorted(case.vertiports.values(), key=by_name)),
        *(_place_row(case, one, [Resource.SECTOR]) for one in sorted(case.sectors.values(), key=by_name)),
    ]


def _place_row(case: Case, place: Vertiport | Sector, resources: Sequence[Resource]) -> dict[str, object]:
    profiles = {resource.value: case.profile(resource, place.id) for resource in resources}
    spans = {name: _span(profile.capacity) for name, profile in profiles.items()}
    tables = {name: _table(found.congestion) for name, found in profiles.items() if any(found.congestion)}
    return {**spans, "name": place.name, "congestion": tables}


def _legs(case: Case, origin: str | None, legs: Sequence[Leg]) -> tuple[NamedLeg, ...]:
    return tuple(name_leg(case, start, leg) for start, leg in with_origins(origin, legs))


def _name(case: Case, code: str | None) -> str:
    return OUTSIDE if code is None else case.vertiports[code].name


def _span(capacities: Sequence[int | None]) -> str:
    ordered = sorted(set(capacities), key=lambda capacity: (capacity is None, capacity))
    ends = dict.fromkeys("no limit" if end is None else str(end) for end in (ordered[0], ordered[-1]))
    return " to ".join(ends)


def _table(tables: Sequence[Sequence[Decimal]]) -> str:
    if any(table != tables[0] for table in tables):
        return "varies by slot"
    return ", ".join(plain(cost) for cost in tables[0])
