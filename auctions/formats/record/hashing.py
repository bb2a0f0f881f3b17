"""How menus, cases and results are spelt for hashing.

A change to any name, order or spelling breaks every stored receipt and chain.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from datetime import UTC
from decimal import Decimal
from itertools import groupby
from typing import Any

from auctions.formats.numerals import plain
from auctions.mechanism.case import Aircraft, Case, Crossing, Leg, Profile, Sector, Vertiport
from auctions.mechanism.case.result import Result

HEX_DIGEST = re.compile("[0-9a-f]{64}")

Part = tuple[str, Any]
"""A name that tells a reader where the part is, and the values to hash."""

_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def sha256(*values: Any) -> str:
    """Hash the values as one JSON list, in ASCII with no spaces. Amounts must already be text."""
    return hashlib.sha256(_encode(values).encode("ascii")).hexdigest()


def _leg_values(legs: Iterable[Leg]) -> list[Any]:
    return [
        [leg.destination, leg.departs, leg.arrives, _held(leg.crossings)]
        + ([_held(leg.passes)] if leg.passes else [])
        for leg in legs
    ]


def _held(crossings: Iterable[Crossing]) -> list[Any]:
    return [[c.sector, c.enters, c.leaves] for c in crossings]


def menu_values(aircraft: Aircraft) -> list[Any]:
    routes = sorted(aircraft.routes, key=lambda route: route.id)
    return [
        plain(aircraft.stay_value),
        [[route.id, plain(route.bid), _leg_values(route.legs)] for route in routes],
    ]


def case_parts(case: Case) -> Iterator[Part]:
    timeline, clock = case.timeline, case.timeline.clock
    real_time = clock and [clock.starts_at.astimezone(UTC).isoformat(), clock.slot_minutes, clock.time_zone]
    yield "timing", [timeline.slots, timeline.start, timeline.step, real_time]
    yield "terms", [plain(case.congestion_weight), case.pricing, case.seed, case.currency]
    if case.version > 1:
        yield "version of the rules", case.version
    seen: dict[int, str] = {}
    for key, vertiport in case.vertiports.items():
        yield f"vertiport {key}", _site(vertiport)
        yield f"arrivals at vertiport {key}", _profile(vertiport.arrivals, seen)
        yield f"departures at vertiport {key}", _profile(vertiport.departures, seen)
        yield f"stands at vertiport {key}", _profile(vertiport.stands, seen)
    for key, sector in case.sectors.items():
        yield f"sector {key}", [*_site(sector), _profile(sector.traffic, seen)]
        if sector.radius_km is not None:
            yield f"radius of sector {key}", _float(sector.radius_km)
    for number, limit in enumerate(case.limits, 1):
        rule = [limit.vertiports, limit.movements, limit.window, limit.maximum, limit.earlier]
        yield f"limit {number}", rule
    for key, operator in case.operators.items():
        yield f"operator {key}", [operator.name, plain(operator.weight)]
    for key, aircraft in case.aircraft.items():
        inbound = aircraft.inbound and [aircraft.inbound.origin, aircraft.inbound.departed]
        committed = _leg_values(aircraft.committed)
        facts = [aircraft.operator, aircraft.origin, plain(aircraft.appears), inbound, committed]
        yield f"aircraft {key}", facts
        if aircraft.routes or aircraft.stay_value:
            yield f"menu of aircraft {key}", menu_values(aircraft)


def result_parts(result: Result) -> Iterator[Part]:
    yield "status", result.status
    yield "totals", [plain(result.welfare), plain(result.weighted_bids), plain(result.congestion)]
    yield "warnings and seconds", [result.warnings, _float(result.seconds)]
    for key, route in sorted(result.allocation.items()):
        yield f"grant to aircraft {key}", route
    for key, amount in sorted(result.payments.items()):
        yield f"charge of operator {key}", plain(amount)
    for key, allocation in sorted(result.counterfactuals.items()):
        yield f"counterfactual of operator {key}", sorted(allocation.items())
    if result.welfare_bound is not None:
        yield "bound on the welfare", plain(result.welfare_bound)
    for key, bound in sorted(result.counterfactual_bounds.items()):
        yield f"bound on the counterfactual of operator {key}", plain(bound)
    for key, ends in sorted(result.charge_ranges.items()):
        yield f"range of the charge of operator {key}", list(map(plain, ends))


def _site(place: Vertiport | Sector) -> list[str]:
    return [place.name, _float(place.latitude), _float(place.longitude)]


def _profile(profile: Profile, seen: dict[int, str]) -> list[Any]:
    """Runs of equal slots, each [value, length]. Tables are hashed apart, once for all that share them."""
    tables = profile.congestion
    if id(tables) not in seen:
        seen[id(tables)] = sha256(
            *([list(map(plain, table)), len(list(run))] for table, run in groupby(tables))
        )
    return [[[capacity, len(list(run))] for capacity, run in groupby(profile.capacity)], seen[id(tables)]]


def _float(value: float) -> str:
    return plain(Decimal(repr(float(value))))
