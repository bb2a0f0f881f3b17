import json
from decimal import Decimal

import pytest

from auctions.formats.case_file import read_case
from auctions.mechanism.case import Crossing, Leg, Movements, Operator, RollingLimit, Route
from tests.formats.samples import REMOVED, case_of, duel, edited, encoded, leg, named, walk

ROUTE = "flights/A1/requests/001"


def read(path, value):
    return read_case(encoded(edited(duel(), path, value)))


def test_times_become_slots_counted_from_zero():
    document = edited(duel(), "timing_info", {"start_time": 10, "end_time": 40, "time_step": 10})
    for aircraft in ("A1", "B1"):
        document = edited(document, f"flights/{aircraft}/requests/001", leg("Quay", 20, 40, bid=0.1))
    case, warnings = read_case(encoded(document))
    assert case.timeline.slots == 4
    assert case.aircraft["A1"].routes == (Route("001", Decimal("0.1"), (Leg("Quay", 1, 3),)),)
    assert warnings == ()


def test_the_bid_is_the_valuation_if_none_is_given():
    assert read(ROUTE, leg("Quay", 1, 2, valuation=9))[0].aircraft["A1"].routes[0].bid == 9
    assert read(ROUTE, leg("Quay", 1, 2, valuation=9, bid=0))[0].aircraft["A1"].routes[0].bid == 0


def test_a_stay_value_is_for_where_the_commitments_end():
    flight = {
        "origin_vertiport_id": None,
        "committed_legs": [leg("Quay", 0, 2)],
        "requests": {"000": leg("Quay", 0, 0, bid=3)},
    }
    aircraft = read("flights/A1", flight)[0].aircraft["A1"]
    assert (aircraft.stay_value, aircraft.routes, aircraft.committed) == (3, (), (Leg("Quay", None, 1),))


def test_of_two_stay_values_the_higher_counts_with_a_warning():
    case, warnings = read(
        "flights/A1/requests", {"a": leg("Pier", 0, 0, bid=5), "b": leg("Pier", 0, 0, bid=3)}
    )
    assert case.aircraft["A1"].stay_value == 5
    assert "requests of A1" in warnings[0]


def test_a_path_as_the_authors_follow_up_writes_it():
    """Out and back with no destination, through a vertiport, and too quickly to hold the first sector."""
    document = edited(duel(), "sectors/S001", {"latitude": 37.7, "longitude": -122.4, "hold_capacity": 1})
    request = leg(None, 1, 4, bid=5, sector_path=["S001", "Quay", "S001"], sector_times=[1, 1, 2, 4])
    [route] = case_of(edited(document, ROUTE, request)).aircraft["A1"].routes
    crossings = (Crossing("S001", 0, 0), Crossing("Quay", 0, 1), Crossing("S001", 1, 3))
    assert route.legs == (Leg(None, 0, 3, crossings),)


def test_one_table_serves_every_vertiport_but_no_sector_and_is_not_copied():
    document = edited(duel(), "sectors/S", {"latitude": 0, "longitude": 0, "hold_capacity": None})
    case = case_of(edited(document, "congestion_params", {"lambda": 1, "C": [0, 0.1, 0.30000000000000004]}))
    pier, quay = case.vertiports.values()
    assert pier.stands.congestion == ((0, Decimal("0.1"), Decimal("0.30000000000000004")),) * 4
    assert pier.stands.congestion is quay.stands.congestion
    assert pier.stands.capacity is quay.stands.capacity
    assert not any(case.sectors["S"].traffic.congestion + pier.arrivals.congestion)


def test_float_noise_does_not_make_a_straight_table_concave():
    case, _ = read("congestion_params/C", [0, 0.1, 0.2, 0.30000000000000004, 0.4])
    assert len(case.vertiports["Quay"].stands.congestion[0]) == 5


def test_capacities_by_slot_and_rolling_limits():
    assert read("vertiports/Quay/hold_capacity", [1, None, 0, 2.0])[0].vertiports["Quay"].stands.capacity == (
        1,
        None,
        0,
        2,
    )
    case, _ = read("limits", [{"vertiports": ["Quay"], "movements": "Both", "window": 2, "max": 1}])
    assert case.limits == (RollingLimit(("Quay",), Movements.BOTH, 2, 1),)


def test_fleets_hold_only_operators_with_aircraft():
    case, warnings = read("fleets", {"A": {"members": ["A1"], "rho": 1.5}, "Idle": ["Ghost"]})
    assert case.operators == {"A": Operator("A", "A", Decimal("1.5")), "B1": Operator("B1", "B1")}
    assert "Ghost" in warnings[0]
    assert "operator of its own: B1" in warnings[1]


@pytest.mark.parametrize(
    ("path", "typed", "meant"),
    [
        ("congestion_params/lamda", "lamda", "lambda"),
        ("congestion_params/C/Qay", "Qay", "Quay"),
        ("limit", "limit", "limits"),
        ("flights/A1/commited_legs", "commited_legs", "committed_legs"),
        ("fleets/A/rh0", "rh0", "rho"),
    ],
)
def test_a_misspelt_key_draws_a_suggestion(path, typed, meant):
    assert read(path, [])[1] == (f'The key "{typed}" is unknown and was ignored. Did you mean "{meant}"?',)


def test_one_warning_names_the_keys_that_are_not_enforced():
    document = edited(edited(duel(), "routes", []), "flights/A1/budget_constraint", 5)
    assert read_case(encoded(edited(document, "xyzzy", 1)))[1] == (
        "These keys are not enforced and do not affect the round: budget_constraint, routes, xyzzy.",
    )


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_encoding_gives_the_same_case(encoding):
    document = named("Café €")
    case, warnings = read_case(json.dumps(document, ensure_ascii=False).encode(encoding))
    assert case == case_of(document)
    assert any("Windows-1252" in warning for warning in warnings) == (encoding == "cp1252")


def test_numbers_may_be_in_quotes():
    document = duel()
    for path, value in walk(duel()):
        if isinstance(value, int | float):
            document = edited(document, path, f" {value} ")
    assert case_of(document) == case_of(duel())
    assert read(f"{ROUTE}/bid", "12,5")[0].aircraft["A1"].routes[0].bid == Decimal("12.5")


def test_letter_case_and_spaces_do_not_change_a_key():
    document = edited(edited(duel(), f"{ROUTE}/bid", REMOVED), f"{ROUTE}/ Bid", 12)
    assert read_case(encoded(document)) == (case_of(duel()), ())
