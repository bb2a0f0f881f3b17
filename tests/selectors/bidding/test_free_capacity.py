from datetime import timedelta

import pytest

from auctions.mechanism.case import Resource
from auctions.models import RollingLimit, Vertiport
from auctions.selectors.bidding.free_capacity import FreeCapacity


@pytest.fixture
def world(world):
    """Its clock stands still, so that no test straddles the beat that decides a round's slots."""
    world.at = world.now
    return world


def test_grants_and_parked_aircraft_are_taken_off_and_bids_are_not(world):
    world.contest()
    world.open()
    world.bid(world.rival, "B1", 9, departs=2, arrives=3)
    capacity = FreeCapacity(world.round)
    assert capacity.by_slot(Resource.ARRIVAL, "QUAY")[:4] == [1, 1, 0, 1]
    assert capacity.by_slot(Resource.STAND, "PIER")[:3] == [2, 3, 3]
    assert capacity.obstacle("PIER", [world.leg("QUAY", 2, 3)]) is None


def test_a_route_that_is_certain_to_fail_does_fail_at_any_bid(world):
    world.contest()
    world.open()
    obstacle = FreeCapacity(world.round).obstacle("PIER", [world.leg("QUAY", 1, 2)])
    assert obstacle.certain
    assert "Quay has no free pad for a landing" in obstacle.reason
    assert FreeCapacity(world.round).delay("PIER", [world.leg("QUAY", 1, 2)]) == timedelta(minutes=5)
    world.bid(world.rival, "B1", 10_000_000)
    assert world.clear().flights == 0


def test_full_stands_are_no_certain_obstacle_because_an_aircraft_may_leave(world):
    world.add_aircraft(world.breeze, "ROOF", "B3", "B4")
    world.open()
    obstacle = FreeCapacity(world.round).obstacle("PIER", [world.leg("ROOF", 1, 2)])
    assert not obstacle.certain
    world.bid(world.owner, "A1", 5, "ROOF")
    world.bid(world.rival, "B3", 5, "PIER")
    assert world.clear().flights == 2


def test_no_stands_and_a_used_up_rolling_limit_are_certain(world):
    Vertiport.objects.filter(code="ROOF").update(stands=0, departures=None)
    RollingLimit.objects.create(name="Quiet", window_minutes=10, maximum=0).vertiports.add(world.quay)
    capacity = FreeCapacity(world.open())
    found = [capacity.obstacle("PIER", [world.leg(place, 1, 2)]) for place in ("ROOF", "QUAY")]
    assert [obstacle.certain for obstacle in found] == [True, True]
    assert "limit on movements at Quay (0 in 10 minutes)" in found[1].reason
    assert [capacity.free(Resource.DEPARTURE, place, 0) for place in ("ROOF", "QUAY")] == [None, 0]
    assert capacity.delay("PIER", [world.leg("QUAY", 1, 2)]) is None


def test_a_stand_that_is_lacking_after_the_landing_says_why_it_is_needed(world):
    world.add_aircraft(world.breeze, "ROOF", "B3")
    world.open()
    world.bid(world.rival, "B1", 5, "ROOF", 5, 6)
    world.clear()
    capacity, time = FreeCapacity(world.open()), world.round.grid.time
    lands, leaves = (f"{time(slot).astimezone(world.round.zone):%H:%M}" for slot in (2, 8))
    out = world.leg("ROOF", 1, 2)
    assert f"lands at {lands} and would still be parked then" in capacity.obstacle("PIER", [out]).reason
    late, early = (capacity.obstacle("PIER", [out, world.leg("PIER", back, 9)]) for back in (8, 6))
    assert (late.reason.endswith(f"until it leaves at {leaves}."), early) == (True, None)
