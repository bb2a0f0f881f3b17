from datetime import timedelta

import pytest

from auctions.models import Aircraft, Sector
from auctions.planning.grid import Grid
from auctions.planning.requested_legs import CrossingSketch, LegSketch
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.planning import load_planner
from auctions.services.errors import RefusedError
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.priority import Hop, LongWaitError, place_priority_flight, priority_legs
from auctions.services.network.closures import add_closure
from auctions.services.network.editing import save_place
from tests.audit import capacity_faults


@pytest.mark.parametrize(("destination", "minutes"), [("QUAY", 40), (None, 20)])
def test_a_priority_flight_takes_as_long_through_a_sector_as_a_bid(world, destination, minutes):
    fields = {"name": "Far", "latitude": 38.3, "longitude": -122.39}
    far = save_place(None, Sector, "FAR", fields, now=world.now)
    market, aircraft = get_market(), Aircraft.objects.get(registration="A1")
    grid = Grid.after(world.now, market.slot_minutes)
    hop = Hop(destination and world.quay, grid.time(1), sector=far)
    [leg] = priority_legs(market, aircraft, [hop], world.now)
    sketch = LegSketch(destination, grid.time(1), crossings=(CrossingSketch("FAR"),))
    assert (leg,) == load_planner(grid).complete("PIER", [sketch], aircraft.performance(market))
    assert (leg.arrives_at - leg.departs_at).total_seconds() == 60 * minutes


def close_quay(world, minutes):
    world.at = world.now
    world.open()
    ends_at = Grid.after(world.now, 5).starts_at + timedelta(minutes=minutes)
    return add_closure(None, [world.quay], {"reason": "Fog", "ends_at": ends_at}, now=world.now)


def to_quay(world, registration, through=False, departs_at=None):
    aircraft = Aircraft.objects.get(registration=registration)
    legs = priority_legs(get_market(), aircraft, [Hop(world.quay, departs_at)], world.now, through)
    decision = Decision.parse("efficiency")
    place_priority_flight(
        None, registration, legs, "Medical", now=world.now, decision=decision, through_closures=through
    )
    return legs[0]


def test_as_soon_as_possible_is_the_first_time_that_works(world):
    fog = close_quay(world, 45)
    with pytest.raises(LongWaitError, match="The first time that works is") as refusal:
        to_quay(world, "A1")
    [offer] = refusal.value.legs
    assert offer.arrives_at == fog.ends_at
    assert to_quay(world, "A1", departs_at=offer.departs_at) == offer


def test_a_short_wait_is_taken_without_asking(world):
    fog = close_quay(world, 20)
    assert to_quay(world, "A1").arrives_at == fog.ends_at


def test_a_flight_let_through_a_closure_keeps_to_the_usual_capacity(world):
    fog = close_quay(world, 90)
    first, second = to_quay(world, "A1", through=True), to_quay(world, "A2", through=True)
    assert first.arrives_at + timedelta(minutes=5) == second.arrives_at < fog.ends_at  # one landing a slot
    with pytest.raises(RefusedError):
        to_quay(world, "B1", through=True, departs_at=first.departs_at)
    assert list(capacity_faults(world.now)) == []


def test_a_closure_stays_closed_to_a_bid_for_the_slot_of_a_flight_let_through(world):
    close_quay(world, 90)
    time = world.round.grid.time
    leg = to_quay(world, "A1", through=True, departs_at=time(1))
    world.bid(world.rival, "B1", 900, arrives=world.round.grid.slot(leg.arrives_at))
    world.clear()
    assert world.grant("B1") is None
    with pytest.raises(RefusedError):
        to_quay(world, "B2", departs_at=time(1))
    assert (world.cancelled(), list(capacity_faults(world.now))) == ([], [])
