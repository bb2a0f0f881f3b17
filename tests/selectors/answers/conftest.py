from datetime import UTC, datetime

import pytest

from tests.answers import AskingWorld


@pytest.fixture
def world(db):
    """At 09:00 on a Tuesday. The open round closes at 09:05, and sells 09:15 to 10:10."""
    world = AskingWorld(datetime(2027, 6, 1, 16, tzinfo=UTC))
    world.open()
    return world
