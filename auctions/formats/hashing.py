"""The one way in which values are spelt for hashing. Stored receipts and digests depend on every byte."""

import hashlib
import json
import re
from collections.abc import Iterable
from typing import Any

from auctions.formats.numerals import plain
from auctions.mechanism.case import Aircraft, Leg

HEX_DIGEST = re.compile("[0-9a-f]{64}")

_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def sha256(*values: Any) -> str:
    """Hash the values as one JSON list, in ASCII with no spaces. Amounts must already be text."""
    return hashlib.sha256(_encode(values).encode("ascii")).hexdigest()


def leg_values(legs: Iterable[Leg]) -> list[Any]:
    return [
        [leg.destination, leg.departs, leg.arrives, [[c.sector, c.enters, c.leaves] for c in leg.crossings]]
        for leg in legs
    ]


def menu_values(aircraft: Aircraft) -> list[Any]:
    routes = sorted(aircraft.routes, key=lambda route: route.id)
    return [
        plain(aircraft.stay_value),
        [[route.id, plain(route.bid), leg_values(route.legs)] for route in routes],
    ]
