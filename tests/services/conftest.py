from datetime import UTC, datetime

import pytest

from tests.world import World


@pytest.fixture
def noon(db):
    """A world on a stopped clock, at 12:00 in Los Angeles, with a round open from 12:15."""
    world = World(at=datetime(2027, 6, 1, 19, tzinfo=UTC))
    world.open()
    return world
