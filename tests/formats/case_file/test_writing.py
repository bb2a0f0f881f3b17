from dataclasses import replace
from decimal import Decimal

import pytest

from auctions.formats.case_file import read_case, write_case
from auctions.mechanism.case import Crossing, Leg, Route
from auctions.mechanism.case.synthetic import make_case
from tests.formats.samples import AWKWARD_NAMES, case_of, duel, edited, golden_case, named

SECTOR = {"latitude": 1e-300, "longitude": 0, "hold_capacity": 1}


def assert_round_trip(case):
    again, warnings = read_case(write_case(case).encode())
    assert (again, warnings) == (case, ())
    # First come, first served goes by this order.
    assert list(again.aircraft) == list(case.aircraft)


def with_aircraft(case, **changes):
    return replace(case, aircraft={**case.aircraft, "A1": replace(case.aircraft["A1"], **changes)})


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_generated_cases(seed, extended):
    assert_round_trip(make_case("small", seed, extended=extended))


def test_a_live_round_with_every_part():
    assert_round_trip(golden_case())


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_awkward_names(name):
    assert_round_trip(case_of(named(name)))


def test_decimals_keep_digits_that_a_float_would_lose():
    assert_round_trip(with_aircraft(case_of(duel()), stay_value=Decimal("1234567." + "1234567890" * 4)))


def test_a_route_is_never_taken_for_a_stay_value():
    case = case_of(edited(duel(), "timing_info/start_time", 0))
    circuit = Route("000", Decimal(5), (Leg("Pier", 0, 2),))
    assert_round_trip(with_aircraft(case, routes=(circuit,), stay_value=Decimal(1)))
    overflight = Route("000", Decimal(5), (Leg(None, None, 2),))
    assert_round_trip(with_aircraft(case, origin=None, routes=(overflight,)))


def test_a_gap_between_sectors():
    case = case_of(edited(duel(), "sectors/S", SECTOR))
    route = Route("1", Decimal(5), (Leg("Quay", 0, 3, (Crossing("S", 0, 1), Crossing("S", 3, 4))),))
    assert_round_trip(with_aircraft(case, routes=(route,)))


def test_more_commitments_than_one_route_may_have_legs():
    assert_round_trip(with_aircraft(case_of(duel()), committed=(Leg("Pier", 0, 0),) * 25))


@pytest.mark.parametrize("tables", [{"C": {"Quay": [0, 1]}, "C_sector": {"Quay": []}}, {"C_sector": [0, 2]}])
def test_a_sector_with_the_id_of_a_vertiport_keeps_its_own_table(tables):
    case = case_of(edited(duel(), "sectors/Quay", SECTOR) | {"congestion_params": tables})
    assert case.sectors["Quay"].traffic.congestion != case.vertiports["Quay"].stands.congestion
    assert_round_trip(case)


def test_a_table_for_all_vertiports_is_written_once():
    tables = {"C": [0, 777], "C_sector": [0, 1]}
    case = case_of(edited(duel(), "sectors/S", SECTOR) | {"congestion_params": tables})
    assert write_case(case).count("777") == 1
    assert_round_trip(case)
