from datetime import UTC, datetime, time

import pytest

from auctions.selectors.fees.loopholes import loopholes
from auctions.selectors.fees.tariff import Tariff
from auctions.selectors.market.terms import get_market
from auctions.selectors.trips.free_times import quote_trip
from auctions.services.trips.editing import change_trips
from tests.fees import pass_time, post
from tests.trips import TripWorld


@pytest.fixture
def world(db):
    """The open round closes at 12:05, and sells 12:15 to 13:10."""
    world = TripWorld(datetime(2027, 6, 1, 19, tzinfo=UTC))
    post(world, "landing", 10)
    post(world, "landing", 25, vertiport=world.quay, daily_from=time(13), daily_until=time(14))
    post(world, "early-booking", 2, free_minutes=15)
    world.open()
    return world


def paid(world, trip):
    while not trip.flights.exists():
        world.next_round()
    pass_time(world, hours=2)
    return world.owes(world.alto)


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"departs": 1}, 10),
        ({"departs": 8}, 25 + 70),
        ({"departs": 11}, 25 + 80),  # it comes on sale two rounds on
        ({"departs": 5, "lead_minutes": 22}, 10 + 10),
        ({"departs": 3, "lead_minutes": 0}, 10),
        ({"departs": 2, "return_after_minutes": 5}, 10 + 10 + 10),
        ({"departs": 5, "origin": "QUAY", "destination": "PIER", "may_fetch": True}, 10 + 10 + 10),
    ],
)
def test_a_trip_that_wins_at_once_pays_what_it_was_quoted(world, terms, expected):
    trip = world.trip(world.owner, **terms)
    assert quote_trip(world.owner, trip, world.now).total == paid(world, trip) == expected
    trip.refresh_from_db()
    assert quote_trip(world.owner, trip, world.now).items == ()


def test_the_advice_to_start_later_saves_the_fee(world):
    trip = world.trip(world.owner, departs=4)
    lead = quote_trip(world.owner, trip, world.now).later_start
    [trip] = change_trips(world.owner, [trip.pk], {"lead_minutes": lead}, now=world.now)
    assert quote_trip(world.owner, trip, world.now).later_start is None
    assert paid(world, trip) == 10


def test_a_new_fee_is_quoted_only_for_later_rounds(world):
    post(world, "landing", 99)
    soon, later = (world.trip(world.owner, departs=slot, lead_minutes=15) for slot in (1, 3))
    assert [quote_trip(world.owner, trip, world.now).total for trip in (soon, later)] == [10, 99]


def test_the_administrator_hears_of_fees_that_reward_a_dodge(world):
    def found():
        return loopholes(Tariff.posted(get_market()))

    assert found() == []
    post(world, "parking", 1, free_minutes=11, vertiport=world.roof)
    post(world, "give-back", 40, late_minutes=10, late_amount=10)
    post(world, "no-show", 45)
    silence, hopping = found()
    assert "no-show costs less than a late give-back," in silence
    assert "a landing costs at Roof" in hopping
    post(world, "parking", 1, free_minutes=10, vertiport=world.roof)
    post(world, "no-show", 50)
    assert found() == []
