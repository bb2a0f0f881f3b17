import pytest

from auctions.planning.performance import Performance
from auctions.planning.planner import UntimedError
from auctions.planning.requested_legs import CrossingSketch, LegSketch
from auctions.selectors.network.planning import load_planner

NARROWS = (CrossingSketch("NARROWS"),)


@pytest.fixture
def complete(world):
    planner = load_planner(world.open().grid)
    return lambda origin, sketches, turnaround: planner.complete(
        origin, sketches, Performance(200, turnaround)
    )


def test_a_later_leg_leaves_in_the_first_slot_after_the_turnaround(world, complete):
    sketches = [LegSketch("QUAY", world.round.grid.time(1)), LegSketch("PIER")]
    assert complete("PIER", sketches, 6) == (world.leg("QUAY", 1, 3), world.leg("PIER", 5, 7))


def test_sectors_share_the_flight_and_given_times_stand(world, complete):
    time = world.round.grid.time
    via = (*NARROWS, CrossingSketch("NARROWS", leaves_at=time(5)))
    assert complete("PIER", [LegSketch("QUAY", time(0), time(6), via)], 0) == (
        world.leg("QUAY", 0, 6, ("NARROWS", 0, 3), ("NARROWS", 3, 5)),
    )


def test_each_sector_is_held_for_a_slot_at_least(world, complete):
    [leg] = complete("PIER", [LegSketch("QUAY", world.round.grid.time(0), None, NARROWS * 4)], 0)
    assert leg == world.leg("QUAY", 0, 4, *(("NARROWS", slot, slot + 1) for slot in range(4)))


def test_a_flight_from_outside_counts_back_from_its_arrival(world, complete):
    sketch = LegSketch("QUAY", None, world.round.grid.time(4), NARROWS)
    assert complete(None, [sketch], 0) == (world.leg("QUAY", None, 4, ("NARROWS", 3, 4)),)


@pytest.mark.parametrize(("origin", "needed"), [("PIER", "departure"), (None, "arrival")])
def test_something_must_say_when_a_route_begins(complete, origin, needed):
    with pytest.raises(UntimedError, match=f"needs a time of {needed}"):
        complete(origin, [LegSketch("QUAY")], 0)
