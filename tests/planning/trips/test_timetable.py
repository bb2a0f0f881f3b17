from datetime import UTC, date, datetime, time, timedelta
from itertools import islice
from zoneinfo import ZoneInfo

import pytest

from auctions.planning.trips.timetable import Pattern, pair_up

ZONE = ZoneInfo("America/Los_Angeles")
SPRING, AUTUMN = date(2027, 3, 14), date(2027, 11, 7)


def departures(day, count, first, last=None, every=None, weekdays="1234567", **more):
    clocks = time.fromisoformat(first), last and time.fromisoformat(last)
    pattern = Pattern(frozenset(map(int, weekdays)), *clocks, every, day, **more)
    found = islice(pattern.departures(ZONE, datetime.combine(day, time(), ZONE)), count)
    return [f"{moment.astimezone(ZONE):%d %H:%M %Z}" for moment in found]


@pytest.mark.parametrize(
    ("day", "first", "expected"),
    [
        (SPRING, "08:00", ["13 08:00 PST", "14 08:00 PDT", "15 08:00 PDT"]),
        (SPRING, "02:30", ["13 02:30 PST", "14 03:30 PDT", "15 02:30 PDT"]),
        (AUTUMN, "08:00", ["06 08:00 PDT", "07 08:00 PST", "08 08:00 PST"]),
        (AUTUMN, "01:30", ["06 01:30 PDT", "07 01:30 PDT", "08 01:30 PST"]),
    ],
)
def test_a_daily_flight_leaves_once_a_day_by_the_wall_clock(day, first, expected):
    assert departures(day - timedelta(days=1), 3, first) == expected


def test_a_shuttle_doubles_no_departure_when_the_clocks_change():
    assert departures(SPRING, 4, "01:30", "04:00", 30) == [
        "14 01:30 PST",
        *(f"14 {clock} PDT" for clock in ("03:00", "03:30", "04:00")),
    ]
    assert departures(AUTUMN, 4, "01:00", "02:30", 30) == [
        *(f"07 {clock} PDT" for clock in ("01:00", "01:30")),
        *(f"07 {clock} PST" for clock in ("02:00", "02:30")),
    ]


def test_a_night_service_belongs_to_the_day_on_which_it_starts():
    skipped = {"exceptions": frozenset({date(2027, 6, 11)}), "ends_on": date(2027, 6, 18)}
    found = departures(date(2027, 6, 1), 9, "23:00", "00:30", 60, "5", **skipped)
    assert found == ["04 23:00 PDT", "05 00:00 PDT", "18 23:00 PDT", "19 00:00 PDT"]


def test_with_no_last_departure_it_runs_until_midnight():
    assert departures(date(2027, 6, 1), 3, "22:00", None, 60) == [
        "01 22:00 PDT",
        "01 23:00 PDT",
        "02 22:00 PDT",
    ]


def test_old_departures_pair_up_with_the_nearest_new_ones():
    def at(*minutes):
        return [datetime(2027, 6, 1, tzinfo=UTC) + timedelta(minutes=each) for each in minutes]

    pairs = pair_up(at(0, 10, 20, 90), at(10, 16, 40), timedelta(minutes=20))
    assert pairs == dict(zip(at(10, 20), at(10, 16), strict=True))
