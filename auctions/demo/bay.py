"""The demo's network and operators. The towns are real; everything else is invented."""

import random
from datetime import datetime, time
from decimal import Decimal

from auctions.models import Market, Place, Role, Sector, Vertiport
from auctions.models.accounts import DEMO_PREFIX
from auctions.services.accounts import users
from auctions.services.fleet import registry
from auctions.services.market import configuration
from auctions.services.network import editing

SETTINGS = {
    "name": "San Francisco Bay (demo)",
    "time_zone": "America/Los_Angeles",
    "slot_minutes": 1,
    "horizon_slots": 45,
    "cadence_slots": 3,
    "clearing_seconds": 45,
    "notice_minutes": 1,
    "cruise_speed": 240,
    "congestion_weight": Decimal("0.5"),
    "weighting": Market.Weighting.EQUAL,
}
VERTIPORTS = {  # name, latitude, longitude, stands, how much passengers want to go there
    "EMB": ("Embarcadero", 37.7880, -122.4010, 8, 10),
    "SFO": ("SFO Airport", 37.6130, -122.3990, 10, 9),
    "OAK": ("Oakland Airport", 37.7380, -122.1930, 8, 5),
    "BRK": ("Berkeley", 37.8700, -122.2700, 6, 4),
    "SRF": ("San Rafael", 37.9740, -122.5300, 6, 3),
    "WCK": ("Walnut Creek", 37.9050, -122.0660, 6, 3),
    "PAO": ("Palo Alto", 37.4430, -122.1620, 7, 7),
    "SJC": ("San Jose", 37.3310, -121.9020, 9, 6),
    "FMT": ("Fremont", 37.5570, -121.9770, 6, 3),
    "HMB": ("Half Moon Bay", 37.4680, -122.4250, 5, 2),
}
SECTORS = {  # name, latitude, longitude, aircraft at a time
    "GATE": ("Golden Gate", 37.8600, -122.4500, 1),
    "MIDBAY": ("Mid-Bay Corridor", 37.6300, -122.2500, 2),
}
OPERATORS = {  # name, aircraft
    "FOG": ("Fogline Air", 12),
    "PEL": ("Pelican Hop", 16),
    "RED": ("Redwood Rotor", 14),
    "KES": ("Kestrel Shuttle", 10),
    "TUL": ("Tule Wings", 8),
}
BOT_PREFIX = f"{DEMO_PREFIX}bot-"


def build(now: datetime) -> None:
    """Fill an empty market, and leave it paused."""
    configuration.update_market(None, SETTINGS, now=now)
    places: list[tuple[type[Place], str, dict[str, object]]] = [
        (Vertiport, code, _vertiport(*row[:4])) for code, row in VERTIPORTS.items()
    ]
    for code, (name, latitude, longitude, traffic) in SECTORS.items():
        fields = {"name": name, "latitude": latitude, "longitude": longitude, "traffic": traffic}
        places.append((Sector, code, {**fields, "congestion": [0, 0, 4]}))
    saved = {place.code: place for place in editing.save_places(None, places, now=now)}
    for code in ("EMB", "PAO"):
        pad = {"name": f"{saved[code]}'s single pad", "movements": "both", "window_minutes": 2, "maximum": 1}
        editing.save_limit(None, None, [Vertiport.objects.get(code=code)], pad, now=now)
    curfew = {"arrivals": 0, "departures": 0, "daily_from": time(22), "daily_until": time(6)}
    editing.add_rule(None, {"vertiport": saved["HMB"], "reason": "Night curfew", **curfew}, now=now)
    _add_operators(now)


def _vertiport(name: str, latitude: float, longitude: float, stands: int) -> dict[str, object]:
    # Parking is free until half the stands are taken, and then dearer with each one.
    congestion = [Decimal(max(0, parked - stands // 2) ** 2) / 5 for parked in range(stands + 1)]
    place = {"name": name, "latitude": latitude, "longitude": longitude}
    return {**place, "arrivals": 1, "departures": 2, "stands": stands, "stand_congestion": congestion}


def _add_operators(now: datetime) -> None:
    stands = [code for code, row in VERTIPORTS.items() for _ in range(row[3])]
    random.Random(0).shuffle(stands)
    for code, (name, size) in OPERATORS.items():
        operator = users.save_operator(None, code, {"name": name}, now=now)
        aircraft = [registry.NewAircraft(f"{code}-{n:02}", stands.pop(), 3) for n in range(1, size + 1)]
        registry.add_aircraft(None, operator, aircraft, now=now)
        bot = {"username": f"{BOT_PREFIX}{code.lower()}", "role": Role.OPERATOR, "operator": operator}
        users.save_user(None, None, bot, now=now)
