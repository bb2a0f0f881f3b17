"""Small files and records that the tests of the formats start from."""

import json
from dataclasses import replace
from pathlib import Path

from auctions.formats.case_file import read_case
from auctions.formats.record import Record, read_record
from auctions.formats.record.receipts import Opening, receipt

GOLDEN = Path(__file__).parent / "golden"
AWKWARD_NAMES = [
    "<b>x</b>",
    "=1+1",
    '"; DROP',
    "two\nlines",
    "[red]x[/red]",
    "\x1b[2J",
    "Émile, 東京",
    "_x0041_",
]
REMOVED = object()


def leg(destination, departs, arrives, **more):
    return {
        "destination_vertiport_id": destination,
        "request_departure_time": departs,
        "request_arrival_time": arrives,
        **more,
    }


def duel():
    """Two operators want the one landing at Quay. A wins with 12 and pays B's 7."""
    site = {"takeoff_capacity": 5, "hold_capacity": 5, "longitude": -122.4}
    return {
        "timing_info": {"start_time": 1, "end_time": 4, "time_step": 1},
        "vertiports": {
            "Pier": {**site, "latitude": 37.6, "landing_capacity": 5},
            "Quay": {**site, "latitude": 37.8, "landing_capacity": 1},
        },
        "fleets": {"A": {"members": ["A1"], "rho": 1}, "B": ["B1"]},
        "flights": {
            "A1": {"origin_vertiport_id": "Pier", "requests": {"001": leg("Quay", 1, 2, bid=12)}},
            "B1": {"origin_vertiport_id": "Pier", "requests": {"001": leg("Quay", 1, 2, bid=7)}},
        },
    }


def edited(document, path, value):
    """A copy with one value set or REMOVED. The path is a tuple, or its keys joined by slashes."""
    key, *rest = path.split("/") if isinstance(path, str) else path
    copy = document.copy()
    if rest:
        copy[key] = edited(
            document[key] if isinstance(document, list) else document.get(key, {}), rest, value
        )
    elif value is REMOVED:
        del copy[key]
    else:
        copy[key] = value
    return copy


def walk(value, path=()):
    """The path and the value of everything inside a document."""
    if isinstance(value, dict | list):
        for key, child in value.items() if isinstance(value, dict) else enumerate(value):
            yield (*path, key), child
            yield from walk(child, (*path, key))


def encoded(document):
    return json.dumps(document).encode()


def case_of(document):
    return read_case(encoded(document))[0]


def named(name):
    """The duel, with this name for Quay, for operator A and for its aircraft."""
    text = json.dumps(duel())
    for old in ("Quay", "A1", "A"):
        text = text.replace(f'"{old}"', json.dumps(name))
    return json.loads(text)


def golden_case():
    """A live round that uses every part of the format."""
    return read_case((GOLDEN / "case-1.json").read_bytes())[0]


def golden_record():
    return replace(read_record((GOLDEN / "record-1.json").read_bytes())[0], claimed_parts=None)


def live_record(case, result, round_id=7):
    """The record that the market would write, with one superseded receipt in its list."""
    bidders = [aircraft for aircraft in case.aircraft.values() if aircraft.routes or aircraft.stay_value]
    openings = tuple(Opening(aircraft.id, 2, f"salt-{n}") for n, aircraft in enumerate(bidders))
    receipts = [receipt(round_id, case.aircraft[opening.aircraft], opening) for opening in openings]
    superseded = receipt(round_id, bidders[0], Opening(bidders[0].id, 1, "earlier"))
    return Record(round_id, case, result, (superseded, *receipts), openings, "ab" * 32, imported=False)
