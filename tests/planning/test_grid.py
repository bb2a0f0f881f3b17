from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from auctions.planning.grid import Grid
from tests.world import World

MOMENT = datetime(2027, 3, 2, 18, 0, 10, tzinfo=UTC)


@pytest.mark.parametrize(
    ("zone", "minutes", "first"),
    [
        ("America/Los_Angeles", 60, "11:00"),
        ("Asia/Kolkata", 60, "00:00"),
        ("Asia/Kathmandu", 20, "00:00"),
        ("America/St_Johns", 20, "14:40"),
    ],
)
def test_slots_start_on_the_local_hour(zone, minutes, first):
    grid = Grid.after(MOMENT, minutes, ZoneInfo(zone))
    assert f"{grid.starts_at.astimezone(ZoneInfo(zone)):%H:%M}" == first


def test_half_an_hour_of_summer_time_moves_no_slot():
    zone = ZoneInfo("Australia/Lord_Howe")
    summer, winter = (Grid.after(MOMENT.replace(month=month), 60, zone) for month in (1, 7))
    assert summer.starts_at.minute == winter.starts_at.minute == 30


def test_a_market_on_the_half_hour_sells_and_grants_whole_local_hours(db):
    world = World(MOMENT, time_zone="Asia/Kolkata", slot_minutes=60)
    round = world.contest()
    assert round.closes_at.astimezone(round.zone).minute == round.starts_at.astimezone(round.zone).minute == 0
    assert round.reservations.get().flights.get().begins_at == round.grid.time(1)
