"""Writes a case so that reading it gives the same case, with no warning."""

from collections.abc import Mapping
from datetime import UTC
from itertools import count
from typing import Any

from auctions.formats import json_text
from auctions.formats.case_file.flights import ARRIVAL, DEPARTURE, DESTINATION
from auctions.formats.fields import Object
from auctions.mechanism.case import (
    RULES_VERSION,
    Aircraft,
    Case,
    Leg,
    Profile,
    RollingLimit,
    Route,
    Sector,
    Timeline,
    Vertiport,
)

FORMAT_VERSION = RULES_VERSION


def write_case(case: Case) -> str:
    return json_text.dumps(case_to_json(case)) + "\n"


def case_to_json(case: Case) -> Object:
    members: dict[str, list[str]] = {key: [] for key in case.operators}
    for aircraft in case.aircraft.values():
        members[aircraft.operator].append(aircraft.id)
    return {
        "format_version": case.version,
        "pricing": case.pricing,
        "seed": case.seed,
        "currency": case.currency,
        "timing_info": _timing(case.timeline),
        "vertiports": {
            key: {
                **_site(vertiport),
                "landing_capacity": _by_slot(vertiport.arrivals.capacity),
                "takeoff_capacity": _by_slot(vertiport.departures.capacity),
                "hold_capacity": _by_slot(vertiport.stands.capacity),
            }
            for key, vertiport in case.vertiports.items()
        },
        "sectors": {
            key: {**_site(sector), "hold_capacity": _by_slot(sector.traffic.capacity)}
            | ({} if sector.radius_km is None else {"radius_km": sector.radius_km})
            for key, sector in case.sectors.items()
        },
        "limits": [_limit(limit) for limit in case.limits],
        "congestion_params": _congestion(case),
        "fleets": {
            key: {"name": operator.name, "rho": operator.weight, "members": members[key]}
            for key, operator in case.operators.items()
        },
        "flights": {key: _flight(aircraft, case.timeline) for key, aircraft in case.aircraft.items()},
    }


def _timing(timeline: Timeline) -> Object:
    timing: Object = {
        "start_time": timeline.start,
        "end_time": timeline.time(timeline.slots - 1),
        "time_step": timeline.step,
    }
    if clock := timeline.clock:
        timing["clock"] = {
            "starts_at": clock.starts_at.astimezone(UTC).isoformat(),
            "slot_minutes": clock.slot_minutes,
            "time_zone": clock.time_zone,
        }
    return timing


def _site(place: Vertiport | Sector) -> Object:
    return {"name": place.name, "latitude": place.latitude, "longitude": place.longitude}


def _by_slot(entries: tuple[Any, ...]) -> Any:
    return entries[0] if entries.count(entries[0]) == len(entries) else entries


def _limit(limit: RollingLimit) -> Object:
    written = {
        "vertiports": limit.vertiports,
        "movements": limit.movements,
        "window": limit.window,
        "max": limit.maximum,
    }
    return written | ({"earlier": limit.earlier} if limit.earlier else {})


def _congestion(case: Case) -> Object:
    vertiports = case.vertiports.items()
    stands = _tables({key: vertiport.stands for key, vertiport in vertiports})
    # Under C, a sector cannot stand beside a table for all vertiports, or differ from one with its ID.
    apart = not isinstance(stands, dict) or not case.sectors.keys().isdisjoint(case.vertiports)
    sectors = {
        key: _by_slot(sector.traffic.congestion)
        for key, sector in case.sectors.items()
        if apart or any(sector.traffic.congestion)
    }
    by_key = {
        "C": stands if apart else stands | sectors,
        "C_sector": apart and sectors,
        "C_arrival": _tables({key: vertiport.arrivals for key, vertiport in vertiports}),
        "C_departure": _tables({key: vertiport.departures for key, vertiport in vertiports}),
    }
    return {"lambda": case.congestion_weight} | {key: given for key, given in by_key.items() if given}


def _tables(profiles: Mapping[str, Profile]) -> Any:
    """Tables by vertiport, or just once if all have the same, so that a file does not grow on its way out."""
    tables = [profile.congestion for profile in profiles.values()]
    if len(tables) > 1 and any(tables[0]) and tables.count(tables[0]) == len(tables):
        return _by_slot(tables[0])
    return {key: _by_slot(profile.congestion) for key, profile in profiles.items() if any(profile.congestion)}


def _flight(aircraft: Aircraft, timeline: Timeline) -> Object:
    flight: Object = {"origin_vertiport_id": aircraft.origin, "appearance_time": aircraft.appears}
    if inbound := aircraft.inbound:
        flight["inbound"] = {
            "origin_vertiport_id": inbound.origin,
            "departure_time": timeline.time(inbound.departed),
        }
    if aircraft.committed:
        flight["committed_legs"] = [_leg(leg, timeline) for leg in aircraft.committed]
    requests = {route.id: _request(route, timeline) for route in aircraft.routes}
    if aircraft.stay_value:
        free_id = next(key for zeros in count(3) if (key := "0" * zeros) not in requests)
        stay = {"bid": aircraft.stay_value, DESTINATION: aircraft.menu_origin, DEPARTURE: 0, ARRIVAL: 0}
        requests = {free_id: stay, **requests}
    return flight | {"requests": requests}


def _request(route: Route, timeline: Timeline) -> Object:
    legs = [_leg(leg, timeline) for leg in route.legs]
    # In the short form, a leg from outside or at time 0 could be taken for a stay value.
    if len(legs) == 1 and legs[0].get(DEPARTURE):
        return {"bid": route.bid, **legs[0]}
    return {"bid": route.bid, "legs": legs}


def _leg(leg: Leg, timeline: Timeline) -> Object:
    written: Object = {DESTINATION: leg.destination}
    if leg.departs is not None:
        written[DEPARTURE] = timeline.time(leg.departs)
    written[ARRIVAL] = timeline.time(leg.arrives)
    if leg.crossings:
        path: list[str | None] = []
        slots = [leg.crossings[0].enters]
        for crossing in leg.crossings:
            if crossing.enters != slots[-1]:
                path.append(None)
                slots.append(crossing.enters)
            path.append(crossing.sector)
            slots.append(crossing.leaves)
        written |= {"sector_path": path, "sector_times": [timeline.time(slot) for slot in slots]}
    if leg.passes:
        written["sector_passes"] = [
            {"sector": c.sector, "enters": timeline.time(c.enters), "leaves": timeline.time(c.leaves)}
            for c in leg.passes
        ]
    return written
