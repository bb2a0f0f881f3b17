"""Between North, South and West a flight takes two slots, and a turnaround one."""

import random
from datetime import UTC, datetime
from decimal import Decimal
from itertools import count

import pytest

from auctions.mechanism.feasibility.validity import MAX_ROUTES
from auctions.planning.chart import Chart, Site
from auctions.planning.flyability import Flyability
from auctions.planning.grid import Grid
from auctions.planning.performance import Performance
from auctions.planning.planner import Planner
from auctions.planning.trips.dispatch import MAX_TIMES, MAX_TRIPS, NO_TIME, USUAL_ROUTES, Airframe, dispatch
from auctions.planning.trips.routing import Router, Standing, Wish

GRID = Grid(datetime(2027, 6, 1, 9, tzinfo=UTC), 5)
SITES = [
    Site("N", "North", 0.15, 0),
    Site("S", "South", 0, 0),
    Site("W", "West", 0.07, -0.13, chargers=False),
]
CHART = Chart({site.code: site for site in SITES}, {})
FLYABILITY = Flyability(GRID, 60, "UTC", CHART)
USUAL = Performance(200, 5)


class Pads:
    def __init__(self, taken=()):
        self.taken = {GRID.time(slot) for slot in taken}

    def bar_in_flight(self, origin, legs):
        return "Taken." if any(leg.departs_at in self.taken for leg in legs) else None

    def bar_on_the_ground(self, origin, legs):
        return None


def aircraft(name, at="N", ready=0, type=None, performance=USUAL):
    return Airframe(name, type, performance, Standing(at, ready))


def trip(id, route="NS", departs=0, window=2, bid=100, loss=1, **more):
    times = GRID.time(departs), GRID.time(departs + window)
    return Wish(id, f"T{id}", *route, *times, Decimal(bid), Decimal(loss), **more)


def run(fleet, trips, cadence=1, taken=(), **more):
    return dispatch(Router(Planner(GRID, CHART), FLYABILITY, Pads(taken)), fleet, trips, cadence, **more)


def menus(fleet, trips, **more):
    return {name: [each.id for each in menu] for name, menu in run(fleet, trips, **more).menus.items()}


def test_an_aircraft_bids_only_for_the_first_of_the_trips_that_it_can_fly_in_turn():
    trips = [trip(1), trip(2, "SN", 3), trip(3, "NS", 6, bid=500)]
    done = run([aircraft("X")], trips)
    assert list(done.menus["X"]) == trips[:1]
    assert [GRID.slot(option.departs_at) for _, option in done.planned.values()] == [0, 3, 6]
    assert done.causes[3] == "X is to fly it, but has T1 to fly first."


def test_a_plan_allows_for_one_win_a_round():
    planned = run([aircraft("X")], [trip(1), trip(2, "SN", 3, window=9)], cadence=6).planned
    assert planned[2][1].departs_at == GRID.time(6)


def test_a_later_trip_joins_the_menu_only_if_it_is_worth_idling_for_or_a_mere_fallback():
    def joins(bid):
        return menus([aircraft("X")], [trip(1), trip(2, "NW", 20, bid=bid)])["X"] == [1, 2]

    assert [joins(bid) for bid in (50, 95, 100, 101)] == [True, False, False, True]


def test_a_trip_that_loses_more_by_waiting_than_the_first_is_worth_joins_the_menu():
    first = trip(1, bid=10, return_after_minutes=0)
    assert menus([aircraft("X")], [first, trip(2, "NW", 1, window=9, bid=900, loss=9)]) == {"X": [1, 2]}


def test_spare_trips_go_to_the_weakest_menus():
    trips = [trip(1, bid=10), trip(2, bid=10), trip(3, "NW", 1, 0, 300), trip(4, "NW", 1, 0, 200)]
    assert menus([aircraft("X"), aircraft("Y")], trips) == {"X": [1, 3], "Y": [2, 4]}


@pytest.mark.parametrize("asks", [{"aircraft": "X"}, {"aircraft_type": "BIG"}])
def test_an_aircraft_that_a_later_trip_asks_for_is_kept_for_it(asks):
    fleet = [aircraft("X", type="BIG"), aircraft("Y", ready=1)]
    assert menus(fleet, [trip(1), trip(2, "NW", 1, **asks)]) == {"X": [2], "Y": [1]}


def test_an_aircraft_is_kept_for_an_earlier_trip_that_is_not_bid_yet():
    assert menus([aircraft("X")], [trip(1, departs=9, due=False), trip(2, departs=20)]) == {}


def test_an_empty_flight_takes_an_aircraft_that_is_not_needed_where_it_is():
    fleet = [aircraft("X", "S"), aircraft("Y", "W")]
    assert menus(fleet, [trip(1, departs=5, may_fetch=True), trip(2, "SW", 6)]) == {"X": [2], "Y": [1]}


def test_the_charge_is_followed_through_a_vertiport_with_no_chargers():
    short = aircraft("X", performance=Performance(200, 5, 250, range_km=25))
    assert list(run([short], [trip(1, "NW"), trip(2, "WS", 4)]).planned) == [1]
    assert list(run([short], [trip(1, "NS"), trip(2, "SW", 4)]).planned) == [1, 2]


def test_a_long_window_is_offered_closely_at_first_and_then_up_to_its_end():
    (times,) = run([aircraft("X")], [trip(1, window=50, bid=999)], taken=[1]).menus["X"].values()
    slots = [GRID.slot(option.departs_at) for option in times]
    assert (slots[:4], slots[-1], len(set(slots))) == ([0, 2, 3, 4], 50, MAX_TIMES)
    assert MAX_TIMES * MAX_TRIPS <= MAX_ROUTES


def test_a_large_fleet_gets_fewer_times_for_each_trip():
    done = run([aircraft(str(n)) for n in range(400)], [trip(n, window=30, bid=999) for n in range(400)])
    assert sum(len(times) for menu in done.menus.values() for times in menu.values()) == USUAL_ROUTES


def test_when_time_runs_out_the_earliest_trips_still_bid_and_the_rest_are_told():
    clock = (tick / 20 for tick in count())
    done = run(
        [aircraft(name) for name in "UVWXYZ"], [trip(n, departs=n) for n in range(40)], spent=clock.__next__
    )
    assert sorted(next(iter(menu)).id for menu in done.menus.values()) == [0, 1, 2, 3, 4]
    assert done.causes[39] == NO_TIME


@pytest.mark.parametrize("seed", range(30))
def test_each_trip_is_on_one_menu_or_has_a_cause_and_each_route_is_flyable_at_its_true_worth(seed):
    rng, performances = random.Random(seed), [USUAL, Performance(150, 10, 180, 40, 30)]
    fleet = {
        name: aircraft(name, rng.choice([*"NSW", None]), rng.randint(0, 9), None, rng.choice(performances))
        for name in "XYZ"
    }
    trips = [
        trip(
            *(number, rng.sample("NSW", 2), rng.randint(-2, 55), rng.randint(2, 9), rng.randint(5, 200)),
            may_fetch=rng.random() < 0.5,
            return_after_minutes=rng.choice([None, None, 0, 25]),
            aircraft=rng.choice([None, None, None, "X"]),
        )
        for number in range(20)
    ]
    taken = rng.sample(range(60), 15)
    done = run(fleet.values(), trips, taken=taken)
    offered = [
        (fleet[name], wish, times) for name, menu in done.menus.items() for wish, times in menu.items()
    ]
    assert sorted([*(wish.id for _, wish, _ in offered), *done.causes]) == list(range(20))
    for plane, wish, times in offered:
        assert wish.aircraft in (None, plane.registration)
        assert wish.may_fetch or plane.start.code == wish.origin
        for option in times:
            late = (option.departs_at - wish.departs_at).total_seconds() / 60
            assert FLYABILITY.route_fault(plane.start, option.route, plane.performance) is None
            assert not Pads(taken).bar_in_flight(None, option.route.legs)
            assert wish.departs_at <= option.departs_at <= wish.latest_at
            assert 0 < option.route.bid <= wish.bid - int(late)
            assert option.route.bid == wish.bid - int(late) or wish.return_after_minutes is not None
