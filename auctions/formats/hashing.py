"""How menus, cases and results are spelt for hashing.

This defines format version 1: a change to any name, order or spelling breaks every stored receipt and chain.
"""

import hashlib
import json
import re
from collections.abc import Iterable
from datetime import UTC
from decimal import Decimal
from itertools import groupby
from typing import Any

from auctions.formats.numerals import plain
from auctions.mechanism.case import Aircraft, Case, Leg, Profile, Sector, Vertiport
from auctions.mechanism.result import Result

HEX_DIGEST = re.compile("[0-9a-f]{64}")

_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def sha256(*values: Any) -> str:
    """Hash the values as one JSON list, in ASCII with no spaces. Amounts must already be text."""
    return hashlib.sha256(_encode(values).encode("ascii")).hexdigest()


def _leg_values(legs: Iterable[Leg]) -> list[Any]:
    return [
        [leg.destination, leg.departs, leg.arrives, [[c.sector, c.enters, c.leaves] for c in leg.crossings]]
        for leg in legs
    ]


def menu_values(aircraft: Aircraft) -> list[Any]:
    routes = sorted(aircraft.routes, key=lambda route: route.id)
    return [
        plain(aircraft.stay_value),
        [[route.id, plain(route.bid), _leg_values(route.legs)] for route in routes],
    ]


def case_parts(case: Case) -> dict[str, Any]:
    timeline, clock = case.timeline, case.timeline.clock
    real_time = clock and [clock.starts_at.astimezone(UTC).isoformat(), clock.slot_minutes, clock.time_zone]
    parts: dict[str, Any] = {
        "timing": [timeline.slots, timeline.start, timeline.step, real_time],
        "terms": [plain(case.congestion_weight), case.pricing, case.seed, case.currency],
    }
    seen: dict[int, str] = {}
    for key, vertiport in case.vertiports.items():
        parts[f"vertiport {key}"] = _site(vertiport)
        parts[f"arrivals at vertiport {key}"] = _profile(vertiport.arrivals, seen)
        parts[f"departures at vertiport {key}"] = _profile(vertiport.departures, seen)
        parts[f"stands at vertiport {key}"] = _profile(vertiport.stands, seen)
    for key, sector in case.sectors.items():
        parts[f"sector {key}"] = [*_site(sector), _profile(sector.traffic, seen)]
    for number, limit in enumerate(case.limits, 1):
        parts[f"limit {number}"] = [
            limit.vertiports,
            limit.movements,
            limit.window,
            limit.maximum,
            limit.earlier,
        ]
    for key, operator in case.operators.items():
        parts[f"operator {key}"] = [operator.name, plain(operator.weight)]
    for key, aircraft in case.aircraft.items():
        inbound = aircraft.inbound and [aircraft.inbound.origin, aircraft.inbound.departed]
        parts[f"aircraft {key}"] = [
            aircraft.operator,
            aircraft.origin,
            plain(aircraft.appears),
            inbound,
            _leg_values(aircraft.committed),
        ]
        if aircraft.routes or aircraft.stay_value:
            parts[f"menu of aircraft {key}"] = menu_values(aircraft)
    return parts


def result_parts(result: Result) -> dict[str, Any]:
    return {
        "status": result.status,
        "totals": [plain(result.welfare), plain(result.weighted_bids), plain(result.congestion)],
        "warnings and seconds": [result.warnings, _float(result.seconds)],
        **{f"grant to aircraft {key}": route for key, route in sorted(result.allocation.items())},
        **{f"charge of operator {key}": plain(amount) for key, amount in sorted(result.payments.items())},
        **{
            f"counterfactual of operator {key}": sorted(allocation.items())
            for key, allocation in sorted(result.counterfactuals.items())
        },
    }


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
