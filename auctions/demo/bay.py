"""The demo's network and operators. The towns are real; everything else is invented."""

from datetime import datetime, time
from decimal import Decimal
from itertools import cycle

from auctions.models import Market, Place, Role, Sector, Vertiport
from auctions.models.accounts import DEMO_PREFIX
from auctions.services.accounts import users
from auctions.services.fleet import registry
from auctions.services.fleet.aircraft_types import save_type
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
    "top_speed": 320,
    "types_required": True,
    "congestion_weight": Decimal("0.5"),
    "weighting": Market.Weighting.EQUAL,
}
VERTIPORTS = {  # name, latitude, longitude, stands, how much passengers want to go there
    "EMB": ("Embarcadero", 37.7880, -122.4010, 12, 10),
    "SFO": ("SFO Airport", 37.6130, -122.3990, 18, 9),
    "OAK": ("Oakland Airport", 37.7380, -122.1930, 12, 5),
    "BRK": ("Berkeley", 37.8700, -122.2700, 8, 4),
    "SRF": ("San Rafael", 37.9740, -122.5300, 8, 3),
    "WCK": ("Walnut Creek", 37.9050, -122.0660, 8, 3),
    "PAO": ("Palo Alto", 37.4430, -122.1620, 10, 7),
    "SJC": ("San Jose", 37.3310, -121.9020, 12, 6),
    "FMT": ("Fremont", 37.5570, -121.9770, 8, 3),
    "HMB": ("Half Moon Bay", 37.4680, -122.4250, 5, 2),
}
SPECIAL: dict[str, dict[str, object]] = {"EMB": {"max_size_m": 16}, "HMB": {"chargers": False}}
SECTORS = {  # name, latitude, longitude, aircraft at a time, radius in km
    "GATE": ("Golden Gate", 37.8600, -122.4500, 1, 3),
    "MIDBAY": ("Mid-Bay Corridor", 37.6300, -122.2500, 2, 4),
}
TYPES = {  # name, cruise and top speed, range, minutes to recharge, size
    "HERON": ("Heron 4", 240, 320, 160, 30, 14),
    "CONDOR": ("Condor 6", 220, 290, 190, 40, 18),
}
OPERATORS = {  # name, aircraft, their type, the vertiports that it serves
    "FOG": ("Fogline Air", 12, "HERON", "SFO EMB OAK SFO EMB OAK SFO BRK SJC SRF PAO WCK"),
    "PEL": ("Pelican Hop", 16, "HERON", "SFO EMB PAO SJC HMB"),
    "RED": ("Redwood Rotor", 14, "CONDOR", "SFO OAK PAO SJC FMT"),
    "KES": ("Kestrel Shuttle", 10, "HERON", "EMB OAK BRK WCK"),
    "TUL": ("Tule Wings", 8, "HERON", "SRF EMB BRK SFO"),
}
BOT_PREFIX = f"{DEMO_PREFIX}bot-"


def build(now: datetime) -> None:
    """Fill an empty market, and leave it paused."""
    configuration.update_market(None, SETTINGS, now=now)
    places: list[tuple[type[Place], str, dict[str, object]]] = [
        (Vertiport, code, _vertiport(*row[:4]) | SPECIAL.get(code, {})) for code, row in VERTIPORTS.items()
    ]
    for code, (name, latitude, longitude, traffic, radius) in SECTORS.items():
        fields = {"name": name, "latitude": latitude, "longitude": longitude, "traffic": traffic}
        places.append((Sector, code, {**fields, "radius_km": radius, "congestion": [0, 0, 4]}))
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
    figures = ("name", "cruise_speed", "top_speed", "range_km", "recharge_minutes", "size_m")
    for code, row in TYPES.items():
        save_type(None, code, dict(zip(figures, row, strict=True)), now=now)
    for code, (name, size, type, served) in OPERATORS.items():
        operator = users.save_operator(None, code, {"name": name}, now=now)
        bases = zip(range(1, size + 1), cycle(served.split()))
        aircraft = [registry.NewAircraft(f"{code}-{n:02}", base, 3, type) for n, base in bases]
        registry.add_aircraft(None, operator, aircraft, now=now)
        bot = {"username": f"{BOT_PREFIX}{code.lower()}", "role": Role.OPERATOR, "operator": operator}
        users.save_user(None, None, bot, now=now)
