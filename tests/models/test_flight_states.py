from datetime import timedelta

import pytest

from auctions.models import Flight
from auctions.models.flight_states import State


@pytest.mark.parametrize("cancelled", [False, True])
@pytest.mark.parametrize(
    ("edge", "microseconds", "state"),
    [
        ("begins_at", -1, State.WAITING),
        ("begins_at", 0, State.AIRBORNE),
        ("arrives_at", -1, State.AIRBORNE),
        ("arrives_at", 0, State.LANDED),
    ],
)
def test_a_flight_and_the_database_agree_on_its_state(world, cancelled, edge, microseconds, state):
    world.contest()
    if cancelled:
        Flight.objects.update(cancelled_at=world.now)
        state = State.CANCELLED
    flight = Flight.objects.get()
    now = getattr(flight, edge) + timedelta(microseconds=microseconds)
    assert flight.state(now) is state
    assert Flight.objects.waiting(now).exists() == (state is State.WAITING)
    assert Flight.objects.airborne(now).exists() == (state is State.AIRBORNE)
    assert Flight.objects.unfinished(now).exists() == (state in (State.WAITING, State.AIRBORNE))
    assert Flight.objects.cancelled().exists() == cancelled
