from datetime import UTC, datetime

import pytest

from tests.trips import TripWorld


@pytest.fixture
def world(db, time_machine):
    """At 09:00 on Tuesday 1 June. The open round closes at 09:05, and sells 09:15 to 10:10."""
    world = TripWorld(datetime(2027, 6, 1, 16, tzinfo=UTC))
    world.open()
    time_machine.move_to(world.now, tick=False)
    return world


@pytest.fixture
def client(world, client_for):
    return client_for(world.owner)


@pytest.fixture
def next_round(world, time_machine):
    def turn():
        world.next_round()
        time_machine.move_to(world.now, tick=False)

    return turn
