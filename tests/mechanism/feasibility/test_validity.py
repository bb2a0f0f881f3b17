from datetime import UTC, datetime
from decimal import Decimal

import pytest

from auctions.mechanism.case import Clock, Crossing, Leg, Timeline
from auctions.mechanism.case.labels import slot_label
from auctions.mechanism.feasibility.validity import route_fault, table_fault


def fault(*legs, origin="P", ready=0, timeline=None):
    timeline = timeline or Timeline(6, start=10, step=10)
    return route_fault(
        legs, origin=origin, ready=ready, timeline=timeline, vertiports={"P", "Q"}, sectors={"X"}
    )


def test_routes_that_can_be_flown():
    assert fault(Leg("Q", 1, 1), Leg(None, 1, 3), Leg("P", None, 5)) is None
    assert fault(Leg("Q", None, 2, (Crossing("X", 0, 1), Crossing("Q", 1, 3))), origin=None) is None


@pytest.mark.parametrize(
    ("found", "cause"),
    [
        (fault(), "at least one leg"),
        (fault(*[Leg("P", 1, 1)] * 21), "21 legs, and the limit is 20"),
        (fault(Leg("Roof", 0, 1)), "lands at the unknown vertiport Roof"),
        (fault(Leg("Q", 0, 1), origin=None), "comes from outside"),
        (fault(Leg("Q", None, 1)), "needs a time of departure from P"),
        (fault(Leg("Q", 0, 6)), "arrives at time 70, outside the horizon from time 10 to time 60"),
        (fault(Leg("Q", -1, 1)), "departs at time 0, outside the horizon"),
        (fault(Leg("Q", 2, 1)), "arrives at time 20, before it departs at time 30"),
        (fault(Leg("Q", 1, 3), ready=2), "departs at time 20, before its commitments end"),
        (fault(Leg("Q", None, 1), origin=None, ready=2), "arrives at time 20, before its commitments end"),
        (fault(Leg("Q", 0, 3), Leg("P", 2, 4)), "leg 2 departs at time 30, before the leg before it lands"),
        (fault(Leg("Q", 0, 1, (Crossing("Y", 0, 1),))), "unknown sector Y"),
        (fault(Leg("Q", 1, 2, (Crossing("X", 0, 2),))), "enters sector X at time 10"),
        (fault(Leg("Q", 0, 3, (Crossing("X", 0, 2), Crossing("X", 1, 3)))), "cannot be there before time 30"),
        (fault(Leg("Q", 0, 3, (Crossing("X", 2, 1),))), "before it enters"),
        (fault(Leg("Q", 0, 1, (Crossing("X", 0, 3),))), "after it arrives"),
    ],
)
def test_routes_that_cannot(found, cause):
    assert cause in found


def test_times_are_clock_times_and_the_repeated_hour_is_unambiguous():
    autumn = Timeline(4, clock=Clock(datetime(2026, 11, 1, 7, 30, tzinfo=UTC), 60, "America/Los_Angeles"))
    assert [slot_label(autumn, slot) for slot in range(4)] == ["00:30", "01:30 PDT", "01:30 PST", "02:30"]
    assert "arrives at 00:30, before it departs at 02:30" in fault(Leg("Q", 3, 0), timeline=autumn)


@pytest.mark.parametrize("table", ["", "0", "0 0 1 3", "0 0.1 0.2 0.30000000000000004 0.4"])
def test_congestion_tables(table):
    assert table_fault(tuple(map(Decimal, table.split()))) is None


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("1 2", "start at 0"),
        ("0 -1", "never fall"),
        ("0 5 6", "convex"),
        ("0 1e-10 1e-10", "convex"),
        ("0 0.02 0.03 1e30", "convex"),
        ("0 NaN", "finite"),
    ],
)
def test_what_is_no_congestion_table(table, cause):
    assert cause in table_fault(tuple(map(Decimal, table.split())))
