from dataclasses import replace

import pytest

from auctions.planning.flyability import Exit, Flyability
from auctions.planning.performance import Performance
from auctions.planning.planner import Planner
from auctions.planning.requested_legs import LegSketch
from tests.planning.network import GRID, at, chart, leg, site

TAXI = Performance(120, 2, top_speed=180, range_km=80, recharge_minutes=40, size_m=14)
NO_CHARGERS = {"chargers": False}


def fault(network, start, *legs, performance=TAXI):
    return Flyability(GRID, 200, "UTC", network).legs_fault(start, legs, performance)


def test_with_no_limits_set_anything_goes():
    legs = leg("EAST", 0, 0), leg(None, 0, 0), leg("WEST", None, 0)
    strict = chart(EAST={"max_size_m": 1, **NO_CHARGERS})
    assert fault(strict, at("WEST"), *legs, performance=Performance(120, 0)) is None


def test_a_flight_takes_at_least_its_time_at_top_speed():
    assert fault(chart(), at("WEST"), leg("EAST", 0, 20)) is None
    assert fault(chart(), at("WEST"), leg("EAST", 0, 19)) == (
        "the flight is too fast: 60 km in 19 min, which take 20 min at the top speed of 180 km/h"
    )


def test_a_detour_counts_for_speed_and_range():
    network = chart(site("NORTH", 29.9, 30))
    assert "too far: 85 km" in fault(network, at("WEST"), leg("EAST", 0, 60, ("NORTH", 9, 10)))
    far = replace(TAXI, range_km=100)
    assert "too fast" in fault(network, at("WEST"), leg("EAST", 0, 25, ("NORTH", 9, 10)), performance=far)


def test_range_counts_from_the_last_charger():
    there_and_back = leg("EAST", 0, 30), leg("MID", 60, 80)
    assert fault(chart(), at("WEST"), *there_and_back) is None
    assert fault(chart(EAST=NO_CHARGERS), at("WEST"), *there_and_back) == (
        "leg 2 is too far: 90 km since the last charger, and the aircraft's range is 80 km"
    )
    assert fault(chart(MID=NO_CHARGERS), at("MID", km=50), leg("EAST", 0, 15)) is None
    assert "too far" in fault(chart(MID=NO_CHARGERS), at("MID", km=51), leg("EAST", 0, 15))


def test_recharging_takes_its_share_of_the_full_time():
    assert fault(chart(), at("MID", km=40, landed=0), leg("EAST", 20, 35)) is None
    assert fault(chart(), at("MID", km=40, landed=0), leg("EAST", 19, 35)) == (
        "the flight leaves too soon: after 40 km, the aircraft is recharging until 09:20"
    )
    assert "leg 2 leaves too soon" in fault(chart(), at("WEST"), leg("MID", 0, 15), leg("EAST", 29, 45))
    assert fault(chart(MID=NO_CHARGERS), at("WEST"), leg("MID", 0, 15), leg("EAST", 17, 45)) is None


def test_an_aircraft_may_leave_a_vertiport_that_it_is_too_large_to_land_at():
    small = chart(MID={"max_size_m": 13.5}, EAST={"max_size_m": 14})
    assert fault(small, at("MID"), leg("EAST", 0, 15)) is None
    assert fault(small, at("WEST"), leg("MID", 0, 15)) == (
        "the flight cannot land at Mid: the aircraft is too large, at 14 m where 13.5 m fit"
    )
    assert "too large" in fault(small, at(None), leg("MID", None, 15))


@pytest.mark.parametrize(("arrives", "refused"), [(49, True), (50, False)])
def test_leaving_the_network_is_no_way_round_speed_or_range(arrives, refused):
    # 20 minutes at top speed, and 30 to put back 60 km.
    in_one_route = fault(chart(), at("WEST"), leg(None, 0, 1), leg("EAST", None, arrives))
    later = fault(chart(), at(None, landed=1, exit=Exit("WEST", GRID.time(0))), leg("EAST", None, arrives))
    for found in (in_one_route, later):
        assert ("cannot be here before 09:50" in (found or "")) == refused == bool(found)


def test_leaving_the_network_is_no_way_round_a_sector():
    network, any_speed = chart(site("BAY", 30, radius_km=5)), Performance(120, 0)
    out = leg(None, 0, 1)
    assert "avoided Bay" in fault(network, at("WEST"), out, leg("EAST", None, 29), performance=any_speed)
    assert fault(network, at("WEST"), out, leg("EAST", None, 30), performance=any_speed) is None
    assert fault(network, at("WEST"), out, leg("WEST", None, 5), performance=any_speed) is None


def test_a_flight_through_a_sector_cannot_take_no_time():
    found = fault(
        chart(site("BAY", 30, radius_km=5)), at("WEST"), leg("EAST", 3, 3), performance=Performance(120, 0)
    )
    assert found == "the flight passes through Bay, so it must last at least one slot"


def test_what_the_planner_fills_in_can_be_flown_and_no_sooner():
    network = chart(site("BAY", 15, radius_km=5), MID=NO_CHARGERS)
    planner, start = Planner(GRID, network), at("MID", km=10)
    legs = planner.complete("MID", [LegSketch("EAST", GRID.time(0)), LegSketch("WEST")], TAXI, start.km)
    assert [(GRID.slot(one.departs_at), GRID.slot(one.arrives_at)) for one in legs] == [(0, 17), (37, 69)]
    assert fault(network, start, *legs) is None
    assert "too soon" in fault(network, start, legs[0], leg("WEST", 36, 69))
    after = planner.after(start, legs, TAXI)
    assert (after.code, round(after.km), after.ready_slot(GRID)) == ("WEST", 60, 99)
