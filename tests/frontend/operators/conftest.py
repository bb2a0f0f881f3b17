import pytest


@pytest.fixture
def world(world):
    """Its clock stands still, so that no test straddles the beat that decides a round's slots."""
    world.at = world.now
    return world
