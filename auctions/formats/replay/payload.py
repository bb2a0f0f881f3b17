"""The data of a replay, as plain JSON values. docs/replay.md describes the format."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from auctions.formats.maps.land import land_around
from auctions.formats.replay.usage import Usage, differences, usage_series
from auctions.mechanism.case import Aircraft, Allocation, Case, Leg, Sector, Vertiport
from auctions.mechanism.case.labels import MOVEMENTS, period_label, slot_label
from auctions.mechanism.case.legs import with_origins
from auctions.mechanism.case.money import WITHOUT_CENTS, to_cents, to_unit
from auctions.mechanism.case.result import Result
from auctions.mechanism.case.sealing import seal
from auctions.mechanism.checker import won_bids

VERSION = 1


Json = dict[str, Any]


class Outcome(StrEnum):
    GRANTED = "granted"
    COMMITTED = "committed"
    PRIORITY = "priority"
    DIVERTED = "diverted"
    CANCELLED = "cancelled"
    REFUSED = "refused"


@dataclass(frozen=True, slots=True)
class ReplayRoute:
    """A route as the replay tells it. With no legs, it is an aircraft's value for staying."""

    aircraft: str
    outcome: Outcome
    origin: str | None
    legs: tuple[Leg, ...]
    bid: Decimal | None = None
    """None where the viewer may not see it."""
    charge: Decimal | None = None
    """Its part of the operator's charge."""
    note: str = ""
    route: str | None = None
    """Its ID in the menu. It stays out of the data, where it would tell a rival how long the menu was."""
    facts: tuple[Json, ...] = ()
    """For each leg, what more is known of it than a round knows."""


class Rest(NamedTuple):
    """Bids won and a charge that belong to no route, and the slot from which they count."""

    slot: int
    won: Decimal
    charge: Decimal


@dataclass(slots=True)
class Account:
    """An operator's totals. Its routes and its rest add up to `won` and `charge`."""

    won: Decimal = Decimal(0)
    charge: Decimal = Decimal(0)
    refund: Decimal = Decimal(0)
    rest: list[Rest] = field(default_factory=list)


def round_data(case: Case, result: Result, operators: Collection[str] | None) -> Json:
    """A round as it was cleared, with the money and refused routes of these operators alone.

    None stands for every operator, and adds the worlds without each one's bids.
    """
    won = won_bids(case, result.allocation)
    accounts = {
        operator: Account(won[operator], result.payments[operator])
        for operator in won
        if operators is None or operator in operators
    }
    case, granted_routes = seal(case, result.allocation, accounts)
    routes = [
        told
        for _, aircraft in sorted(case.aircraft.items())
        for told in _routes(aircraft, granted_routes.get(aircraft.id), aircraft.operator in accounts)
    ]
    granted: dict[str, dict[int, Decimal]] = {operator: {} for operator in accounts}
    for index, told in enumerate(routes):
        if told.outcome is Outcome.GRANTED and told.bid is not None:
            granted[case.aircraft[told.aircraft].operator][index] = told.bid
    for operator, account in accounts.items():
        bids = granted[operator]
        for index, share in zip(
            bids, spread(account.charge, list(bids.values()), case.currency), strict=True
        ):
            routes[index] = replace(routes[index], charge=share)
        if account.charge and not account.won:
            account.rest.append(Rest(0, account.won, account.charge))
    data = replay_data(case, granted_routes, routes, accounts)
    if operators is None:
        data["counterfactuals"] = {
            operator: _counterfactual(case, allocation, routes, data["use"])
            for operator, allocation in result.counterfactuals.items()
        }
    return data


def replay_data(
    case: Case, allocation: Allocation, trips: Sequence[ReplayRoute], accounts: Mapping[str, Account]
) -> Json:
    """Whatever is in `trips` and `accounts` reaches the viewer. No bid is read from `case`."""
    # An aircraft that never entered the network is known only from a losing bid.
    travelling = {told.aircraft for told in trips}
    fleet = [
        one for _, one in sorted(case.aircraft.items()) if one.origin is not None or one.id in travelling
    ]
    operators = sorted({aircraft.operator for aircraft in fleet} | accounts.keys())
    places: list[Vertiport | Sector] = [*case.vertiports.values(), *case.sectors.values()]
    return {
        "version": VERSION,
        "currency": case.currency,
        "cents": case.currency not in WITHOUT_CENTS,
        "slots": [slot_label(case.timeline, slot) for slot in range(case.timeline.slots)],
        "slot_minutes": case.timeline.clock.slot_minutes if case.timeline.clock else None,
        "land": land_around((place.latitude, place.longitude) for place in places),
        "vertiports": _places(case.vertiports),
        "sectors": _places(case.sectors),
        "limits": list(_limits(case)),
        "operators": [{"id": operator, "name": case.operators[operator].name} for operator in operators],
        "aircraft": [{"id": one.id, "operator": one.operator, "origin": one.origin} for one in fleet],
        "use": usage_series(case, allocation),
        "routes": [_route(case, told) for told in trips],
        "accounts": {operator: _account(account) for operator, account in sorted(accounts.items())},
        "counterfactuals": {},
    }


def spread(charge: Decimal, bids: Sequence[Decimal], currency: str = "") -> list[Decimal]:
    """Share a charge among bids in proportion, in parts that add up. Bids that are all 0 share none."""
    running = [Fraction(0), *accumulate(map(Fraction, bids))]
    if not running[-1]:
        return [to_cents(0) for _ in bids]
    unit = currency if charge == int(charge) else ""  # the first release charged cents in any currency
    rounded = [to_unit(Fraction(charge) * part / running[-1], unit) for part in running]
    return [after - before for before, after in pairwise(rounded)]


def _committed(aircraft: Aircraft) -> ReplayRoute:
    """An aircraft's commitments, from where it took off if it is in the air as the replay starts."""
    legs, origin = aircraft.committed, aircraft.origin
    if aircraft.inbound is not None and origin is None:
        legs = (replace(legs[0], departs=aircraft.inbound.departed), *legs[1:])
        origin = aircraft.inbound.origin
    return ReplayRoute(aircraft.id, Outcome.COMMITTED, origin, legs)


def _routes(aircraft: Aircraft, granted: str | None, shown: bool) -> Iterator[ReplayRoute]:
    if aircraft.committed:
        yield _committed(aircraft)
    menu: list[tuple[str | None, Decimal, tuple[Leg, ...]]] = [
        (route.id, route.bid, route.legs) for route in sorted(aircraft.routes, key=lambda route: route.id)
    ]
    if aircraft.stay_value:
        menu.append((None, aircraft.stay_value, ()))
    for route, bid, legs in menu:
        outcome = Outcome.GRANTED if route == granted else Outcome.REFUSED
        yield ReplayRoute(
            aircraft.id, outcome, aircraft.menu_origin, legs, bid if shown else None, route=route
        )


def _counterfactual(case: Case, allocation: Allocation, routes: Sequence[ReplayRoute], usage: Usage) -> Json:
    """How another allocation differs from the granted one."""
    chosen = [allocation.get(told.aircraft) == told.route for told in routes]
    return {
        "added": [n for n, told in enumerate(routes) if told.outcome is Outcome.REFUSED and chosen[n]],
        "dropped": [n for n, told in enumerate(routes) if told.outcome is Outcome.GRANTED and not chosen[n]],
        "changes": list(differences(usage, usage_series(case, allocation))),
    }


def _account(account: Account) -> Json:
    return {
        "won": str(to_cents(account.won)),
        "charge": str(to_cents(account.charge)),
        "refund": str(to_cents(account.refund)),
        "rest": [(slot, str(to_cents(won)), str(to_cents(charge))) for slot, won, charge in account.rest],
    }


def _places(places: Mapping[str, Vertiport | Sector]) -> list[Json]:
    return [
        {"id": place.id, "name": place.name, "latitude": place.latitude, "longitude": place.longitude}
        | ({"radius_km": place.radius_km} if isinstance(place, Sector) and place.radius_km else {})
        for place in sorted(places.values(), key=lambda place: (place.name.casefold(), place.id))
    ]


def _limits(case: Case) -> Iterator[Json]:
    for number, limit in enumerate(case.limits, 1):
        vertiports = sorted(set(limit.vertiports))
        yield {
            "id": str(number),
            "name": f"{MOVEMENTS[limit.movements].capitalize()} {period_label(limit)}",
            "vertiports": vertiports,
        }


def _route(case: Case, told: ReplayRoute) -> Json:
    legs = [
        {
            "origin": origin if origin in case.vertiports else None,
            "destination": leg.destination,
            "departs": leg.departs,
            "arrives": leg.arrives,
            "crossings": [(c.sector, c.enters, c.leaves) for c in leg.crossings if c.sector in case.sectors],
        }
        | ({"passes": [(c.sector, c.enters, c.leaves) for c in leg.passes]} if leg.passes else {})
        for origin, leg in with_origins(told.origin, told.legs)
    ]
    for shown, facts in zip(legs, told.facts, strict=False):
        shown.update(facts)
    route: Json = {"aircraft": told.aircraft, "status": told.outcome.value, "legs": legs}
    if told.bid is not None:
        route["bid"] = f"{told.bid:f}"
    if told.charge is not None:
        route["charge"] = f"{told.charge:f}"
    if told.note:
        route["note"] = told.note
    return route
