import json
import pickle

import pytest

from auctions.formats.case_file import MAX_BYTES, read_case
from auctions.formats.errors import MAX_PROBLEMS, FormatError
from tests.formats.samples import REMOVED, duel, edited, encoded, leg, named

ROUTE = "flights/A1/requests/001"
LIMIT = {"vertiports": ["Quay"], "movements": "both", "window": 1, "max": 1}
CLOCK = {"starts_at": "2027-01-01T00:00Z", "slot_minutes": 5, "time_zone": "UTC"}


def refusal(data):
    with pytest.raises(FormatError) as caught:
        read_case(data if isinstance(data, bytes) else encoded(data))
    return str(caught.value)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (f"{ROUTE}/bid", -5, "aircraft A1, route 001, bid: must be at least 0, not -5"),
        (f"{ROUTE}/bid", float("nan"), "aircraft A1, route 001, bid: must be a number, not NaN"),
        (f"{ROUTE}/bid", float("inf"), "bid: must be a number, not Infinity"),
        (f"{ROUTE}/bid", True, "bid: must be a number, not true"),
        (f"{ROUTE}/bid", 10_000_000.01, "bid: must be within the limit of 10,000,000"),
        (f"{ROUTE}/bid", 1e-300, "bid: has more than the limit of 40 decimal places"),
        (f"{ROUTE}/bid", "1,250", 'bid: "1,250" is ambiguous: it could be 1250 or 1.25'),
        (f"{ROUTE}/bid", REMOVED, "route 001, bid: is missing"),
        (ROUTE, leg("Quay", 1, 2, bdi=3), 'bid: is missing (is "bdi" a misspelling?)'),
        (ROUTE, leg("Roof", 1, 2, bid=1), "destination_vertiport_id: there is no vertiport Roof"),
        (ROUTE, leg("Quay", 3, 2, bid=1), "aircraft A1, route 001: the flight arrives at time 2, before"),
        (ROUTE, leg("Quay", 1, 9, bid=1), "request_arrival_time: 9 is outside the horizon"),
        (ROUTE, leg("Quay", True, 2, bid=1), "request_departure_time: must be a number, not true"),
        (ROUTE, leg("Pier", False, 0, bid=1), "request_departure_time: must be a number, not false"),
        (ROUTE, leg("Quay", 1, 2, bid=1, sector_path=["S"], sector_times=[1, 2]), "unknown sector S"),
        (ROUTE, leg("Quay", 1, 2, bid=1, sector_path=["Quay"]), "sector_times: needs one entry more"),
        (ROUTE, {"bid": 1, "legs": [leg("Quay", 2, 3), leg("Pier", 1, 4)]}, "route 001: leg 2 departs"),
        (ROUTE, {"bid": 1, "legs": [leg("Quay", 1, 1)] * 21}, "21 legs are more than the limit of 20"),
        (ROUTE, {"bid": 1, "legs": []}, "at least one leg"),
        (f"{ROUTE}/legs", [leg("Quay", 1, 2)], "cannot stand beside legs"),
        ("flights/A1/committed_legs", [leg("Quay", 1, 3)], "route 001: the flight departs at time 1, before"),
        (
            "flights/A1/committed_legs",
            [leg("Quay", 2, 1)],
            "aircraft A1, committed leg 1: the flight arrives",
        ),
        (
            "flights/A1/requests",
            {str(n): leg("Quay", 1, 2, bid=1) for n in range(201)},
            "limit of 200 routes",
        ),
        ("flights/A1/origin_vertiport_id", REMOVED, "aircraft A1, origin_vertiport_id: is missing"),
        ("flights/A", {"origin_vertiport_id": None}, "aircraft A: is in no fleet, and cannot be an operator"),
        ("flights", dict.fromkeys(range(50_001)), "50,001 aircraft are more than the limit of 50,000"),
        ("flights", [], "flights: must be an object in { }, not a list"),
        ("vertiports", dict.fromkeys(range(2_001)), "2,001 vertiports are more than the limit of 2,000"),
        ("vertiports/Quay/hold_capacity", 1.5, "vertiport Quay, hold_capacity: must be a whole number"),
        ("vertiports/Quay/hold_capacity", [1, 1], "hold_capacity: needs one entry for each of the 4 slots"),
        ("vertiports/Quay/hold_capacity", [1, 1, -1, 1], "hold_capacity at time 3: must be at least 0"),
        ("vertiports/Quay/latitude", -122, "vertiport Quay, latitude: must be at least -90"),
        ("fleets/A/rho", 0, "fleet A, rho: must be at least"),
        ("fleets/B", ["B1", "A1"], "fleet B, members: aircraft A1 is also in fleet A"),
        ("congestion_params/lambda", -1, "congestion_params, lambda: must be at least 0"),
        ("congestion_params/C/Quay", [0, 5, 6], "C, Quay: a congestion table must be convex"),
        (
            "congestion_params/C_arrival",
            [[0], [0], [1], [0]],
            "C_arrival, time 3: a congestion table must start",
        ),
        ("timing_info/end_time", 2_001, "2,001 slots are more than the limit of 2,000"),
        ("timing_info/time_step", 2, "end_time: 4 is not a whole number of steps of 2"),
        ("timing_info", {"start_time": 1, "end_time": 5, "time_step": 2}, "2 falls between slots"),
        ("timing_info/clock", CLOCK | {"time_zone": "../x"}, '"../x" is not a time zone'),
        ("timing_info/clock", CLOCK | {"starts_at": "2027-01-01 08:00"}, "must be a time with an offset"),
        ("limits", [LIMIT | {"vertiports": ["Roof"]}], "limit 1, vertiports: there is no vertiport Roof"),
        ("limits", [LIMIT | {"vertiports": ["Quay"] * 2}], "limit 1, vertiports: Quay is given twice"),
        ("limits", [LIMIT | {"movements": "all"}], 'limit 1, movements: must be "arrivals" or'),
        ("format_version", 3, "this release reads up to version 2, not 3"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_place_and_the_cause(path, value, message):
    assert message in refusal(edited(duel(), path, value))


@pytest.mark.parametrize(
    ("number", "message"),
    [
        ("1e999999999", "bid: must be within the limit"),
        ("1e-999999999", "bid: has more than the limit of 40 decimal places"),
        ("0e-999999999", "bid: has more than the limit of 40 decimal places"),
        ("1e" + "9" * 30, "a number has too many digits"),
        ("9" * 5000, "a number has too many digits"),
        ("0." + "9" * 5000, "a number has too many digits"),
    ],
    ids=range(6),
)
def test_absurd_numbers(number, message):
    assert message in refusal(encoded(duel()).replace(b'"bid": 12', b'"bid": ' + number.encode()))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("a\0b", r"character \x00"),
        ("\ud800", r"character \ud800"),
        (" ", "empty"),
        ("x" * 201, "limit of 200"),
    ],
    ids=range(4),
)
def test_names_that_cannot_be_stored_are_refused_by_a_message_that_can(name, cause):
    message = refusal(named(name))
    assert cause in message
    assert message.isprintable()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "the file is empty"),
        (b"[]", "the case: must be an object in { }, not a list"),
        (b'{\n "a": 1\n "b": 2}', "line 3, column 2: this is not valid JSON: expecting ',' delimiter"),
        (b'{"a": [1', "line 1, column 9: this is not valid JSON: the file ends too soon"),
        (b'{"flights": {"N1": 1, "N1": 2}}', "flights: N1 is given twice"),
        (b'{"a": [{"b": {"c": 1, "c": 2}, "b": 3}]}', "a, entry 1: b is given twice"),
        (b"[" * 100_000, "the file is nested deeper than the limit of 32 levels"),
        (b"[" + b"0," * 5_000_000, "the file holds more than the limit of 5,000,000 values"),
        ('"é"\n'.encode() + b"\xe9", "line 2: this is not UTF-8 text; save the file as UTF-8"),
    ],
    ids=range(9),
)
def test_broken_json(data, message):
    assert refusal(data) == message


def test_brackets_in_text_are_not_nesting():
    name = '\\"' + "[" * 100
    assert name in read_case(encoded(named(name)))[0].vertiports


def test_a_file_past_the_size_limit():
    assert "limit of 50 MB" in refusal(bytes(MAX_BYTES + 1))


def test_a_model_past_the_size_limit():
    document = edited(duel(), "timing_info/end_time", 2000)
    document = edited(document, "limits", [LIMIT | {"window": 1000}] * 6)
    assert "model size" in refusal(document)


def test_every_bad_aircraft_is_listed_up_to_a_cap():
    text = json.dumps(duel()).replace('"Quay", "request', '"Roof", "request')
    assert [line[:11] for line in refusal(text.encode()).splitlines()] == ["aircraft A1", "aircraft B1"]
    many = refusal(edited(duel(), "flights", dict.fromkeys(range(500))))
    assert len(many.splitlines()) == MAX_PROBLEMS + 1


def test_a_refusal_survives_the_way_to_another_process():
    error = FormatError.at("here", "why")
    assert pickle.loads(pickle.dumps(error)).problems == error.problems
