import pytest

from auctions.models import Aircraft, Sector
from auctions.planning.grid import Grid
from auctions.planning.requested_legs import CrossingSketch, LegSketch
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.planning import load_planner
from auctions.services.flights.priority import Hop, priority_legs
from auctions.services.network.editing import save_place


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
