import random
from dataclasses import replace

import pytest

from auctions.mechanism.case.geometry import bearing, destination_point, distance_km
from auctions.planning.chart import Chart, Site
from auctions.planning.diversion import Airborne
from auctions.planning.passing import with_passes
from auctions.planning.performance import Performance
from auctions.planning.planner import Planner
from auctions.planning.requested_legs import LegSketch
from tests.planning.network import GRID, chart, leg, site

TAXI = Performance(120, 0, top_speed=180)  # 2 km a slot
BAY = site("BAY", 30, radius_km=5)
NORTH = site("NORTH", 30, 20, radius_km=3)


def slots(passes):
    return [(held.sector, GRID.slot(held.enters_at), GRID.slot(held.leaves_at)) for held in passes]


def held(network, origin, flown, performance=TAXI):
    [once] = with_passes(network, GRID, origin, [flown], performance)
    assert with_passes(network, GRID, origin, [once], performance) == (once,)
    return slots(once.passes)


def test_a_leg_holds_a_sector_while_it_is_inside():
    assert held(chart(BAY, NORTH), "WEST", leg("EAST", 0, 30)) == [("BAY", 12, 18)]
    assert held(chart(replace(BAY, radius_km=None)), "WEST", leg("EAST", 0, 30)) == []


@pytest.mark.parametrize("named", [("BAY", 0, 0), ("BAY", 0, 1), ("BAY", 29, 30), ("NORTH", 15, 15)])
def test_naming_a_sector_for_no_time_or_the_wrong_time_changes_nothing(named):
    assert held(chart(BAY, NORTH), "WEST", leg("EAST", 0, 30, named)) == [("BAY", 12, 18)]


def test_holds_that_a_bidder_makes_up_are_dropped():
    forged = replace(leg("EAST", 0, 30), passes=leg("EAST", 0, 30, ("NORTH", 0, 30)).crossings)
    assert held(chart(BAY, NORTH), "WEST", forged) == [("BAY", 12, 18)]


def test_time_to_spare_lengthens_the_hold_and_does_not_move_it():
    assert held(chart(BAY), "WEST", leg("EAST", 0, 90)) == [("BAY", 12, 78)]


def test_a_detour_holds_the_sector_that_it_goes_through_instead():
    assert held(chart(BAY, NORTH), "WEST", leg("EAST", 0, 36, ("NORTH", 0, 1))) == [("NORTH", 16, 20)]


def test_with_no_top_speed_a_detour_that_there_is_no_time_for_frees_nothing():
    found = held(chart(BAY, NORTH), "WEST", leg("EAST", 0, 30, ("NORTH", 0, 1)), Performance(120, 0))
    assert [sector for sector, _, _ in found] == ["BAY", "NORTH"]


def test_sectors_that_overlap_are_all_held():
    wide = site("WIDE", 32, radius_km=9)
    assert held(chart(BAY, wide), "WEST", leg("EAST", 0, 30)) == [("WIDE", 11, 21), ("BAY", 12, 18)]


def test_flights_to_from_and_round_a_vertiport_hold_the_sector_that_it_lies_in():
    network = chart(BAY)
    assert held(network, None, leg("MID", None, 10)) == [("BAY", 7, 10)]
    assert held(network, "MID", leg(None, 10, 13)) == [("BAY", 10, 13)]
    assert held(network, "MID", leg("MID", 10, 20)) == [("BAY", 10, 20)]
    assert held(network, None, leg("EAST", None, 10)) == []


def test_a_flight_from_outside_holds_what_lies_between_its_sector_and_its_vertiport():
    network = chart(BAY, site("GATE", 10))
    assert held(network, None, leg("EAST", None, 40, ("GATE", 39, 40))) == [("BAY", 22, 28)]


def test_a_flight_from_outside_is_planned_to_enter_no_sooner_than_it_is_ready():
    planned = Planner(GRID, chart(BAY)).leg(None, LegSketch("MID"), TAXI, GRID.time(5))
    assert (planned.begins_at, planned.arrives_at) == (GRID.time(5), GRID.time(8))


@pytest.mark.parametrize("centre", [(37, -122), (-17, 179.95), (78, 15)])
def test_wherever_a_flight_at_even_speed_is_inside_a_sector_it_holds_it(centre):
    rng, middle, inside = random.Random(5), Site("", "", *centre), 0

    def anywhere(code, **more):
        return Site(code, code, *destination_point(middle, rng.uniform(0, 360), rng.uniform(0, 30)), **more)

    for _ in range(60):
        a, b, sector = anywhere("A"), anywhere("B"), anywhere("S", radius_km=rng.uniform(1, 15))
        taken = rng.randint(1, 40)
        found = held(Chart({"A": a, "B": b}, {"S": sector}), "A", leg("B", 0, taken))
        shares = [step / 200 for step in range(200)]
        away = {
            s: distance_km(destination_point(a, bearing(a, b), s * distance_km(a, b)), sector) for s in shares
        }
        for share in (share for share in shares if away[share] < sector.radius_km):
            assert any(enters <= share * taken < leaves for _, enters, leaves in found)
            inside += 1
        assert not found or min(away.values()) < sector.radius_km + 0.4
    assert inside > 500


def flying(network, minute, performance=TAXI, before=0):
    [flown] = with_passes(network, GRID, "WEST", [leg("EAST", 0, 30)], performance)
    return Airborne(network, GRID, GRID.time(minute), performance, "WEST", flown, 59.8, before)


def test_a_diversion_starts_from_where_the_aircraft_is():
    flight = flying(chart(BAY), 25)  # 50 km out, and past the sector
    back = flight.divert("WEST", GRID.time(50))
    assert (round(back.km), back.fault) == (100, None)
    assert slots(back.passes) == [("BAY", 12, 18), ("BAY", 32, 38)]
    assert "too fast: 50 km in 16 min" in flight.divert("WEST", GRID.time(41)).fault
    again = replace(flight, now=GRID.time(30), leg=leg("WEST", 0, 50), km=back.km, turn=back.turn)
    assert round(again.divert("MID", GRID.time(40)).km) == 70


def test_a_diversion_is_refused_only_for_what_is_worse_than_flying_on():
    short = replace(TAXI, range_km=50, size_m=14)
    flight = flying(chart(EAST={"max_size_m": 10}, WEST={"max_size_m": 10}), 10, short)
    assert flight.divert("EAST", GRID.time(35)).fault is None
    assert flight.divert("MID", GRID.time(20)).fault is None
    assert "too large" in flight.divert("WEST", GRID.time(20)).fault
    assert "too far: 70 km" in flying(chart(), 25, short).divert("MID", GRID.time(50)).fault
