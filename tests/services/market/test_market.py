from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from auctions.models import Change, Flight, Round
from auctions.selectors.flights.schedule import committed_case
from auctions.selectors.market.terms import get_market, weights
from auctions.selectors.rounds.lookup import open_round
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.fleet import registry
from auctions.services.market import configuration
from auctions.services.network import editing
from auctions.services.rounds import lifecycle, scheduler
from frontend.forms import slot_choices
from tests.world import World

NOON = datetime(2027, 6, 1, 19, tzinfo=UTC)


@pytest.fixture
def world(db):
    return World(at=NOON, paused=False)


def minutes(moment):
    return (moment - NOON) / timedelta(minutes=1)


def test_rounds_open_and_close_on_the_cadence_and_twice_at_once_is_once(world):
    for seconds in (0, 299, 300, 300):
        scheduler.keep_time(NOON + timedelta(seconds=seconds))
    second, first = Round.objects.all()
    assert (first.status, minutes(first.closed_at), minutes(first.deadline), minutes(first.starts_at)) == (
        "closed",
        5,
        7,
        15,
    )
    assert (second.status, minutes(second.closes_at)) == ("open", 10)


def test_after_a_short_downtime_the_overdue_round_still_clears(world):
    world.open()
    world.bid(world.owner, "A1", 5)
    world.wait(minutes=9)
    scheduler.keep_time(world.now)
    assert (world.clear().status, minutes(open_round().closes_at)) == ("cleared", 15)


def test_after_a_long_downtime_the_overdue_round_fails_and_missed_ones_are_not_made_up(world):
    world.open()
    world.bid(world.owner, "A1", 5)
    scheduler.keep_time(NOON + timedelta(hours=3))
    assert [(r.status, minutes(r.closes_at)) for r in Round.objects.all()] == [("open", 185), ("failed", 5)]
    assert not Flight.objects.exists()


def test_a_pause_lets_the_open_round_close_and_opens_no_other(world):
    world.open()
    configuration.update_market(world.administrator, {"paused": True}, now=NOON)
    scheduler.keep_time(NOON + timedelta(minutes=5))
    assert Round.objects.get().status == "closed"
    change = Change.objects.filter(action="market changed").first()
    assert (change.actor, change.before, change.after) == (
        world.administrator,
        {"paused": False},
        {"paused": True},
    )


def test_rounds_clear_in_order(world):
    world.open()
    world.close()
    world.open()
    with pytest.raises(ConflictError, match="is still clearing"):
        world.close()


@pytest.mark.parametrize("role", ["owner", "regulator"])
def test_only_the_administrator_runs_the_market(world, role):
    user, round = getattr(world, role), world.open()
    for action in (lifecycle.close_round, lifecycle.cancel_round, lifecycle.retry_round):
        with pytest.raises(PermissionDenied):
            action(user, round.pk, now=NOON)
    with pytest.raises(PermissionDenied):
        configuration.update_market(user, {"paused": True}, now=NOON)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"time_zone": "Mars/Olympus"}, "time_zone: Name a time zone"),
        ({"clearing_seconds": 301}, "clearing_seconds: A round must clear before the next"),
        ({"congestion_weight": Decimal(-1)}, "congestion_weight"),
        ({"slot_minutes": 10}, "slot_minutes: Pause the market"),
    ],
)
def test_bad_settings_are_refused_by_name(world, fields, message):
    world.open()
    with pytest.raises(RefusedError, match=message):
        configuration.update_market(None, fields, now=NOON)


def test_the_weight_of_a_fleet_of_one_is_above_zero(world):
    registry.retire_aircraft(None, "B2", now=NOON)
    configuration.update_market(None, {"weighting": "fleet-size"}, now=NOON)
    assert weights(get_market()) == {"ALTO": Decimal("1.0986"), "BREEZE": Decimal("0.6931")}


@pytest.mark.parametrize(
    ("start", "labels", "curfew"),
    [
        (datetime(2027, 3, 14, 9, 15, tzinfo=UTC), ["01:50", "01:55", "03:00", "03:05"], [3, 4, 5]),
        (
            datetime(2027, 11, 7, 8, 15, tzinfo=UTC),
            ["01:50 PDT", "01:55 PDT", "01:00 PST", "01:05 PST"],
            [3, 4, 5, 15, 16, 17],
        ),
    ],
    ids=["spring", "autumn"],
)
def test_a_flight_across_a_change_of_the_clocks(db, start, labels, curfew):
    world = World(at=start, horizon_slots=24)
    quiet = {"vertiport": world.roof, "arrivals": 0, "daily_from": time(1, 45), "daily_until": time(2, 30)}
    editing.add_rule(None, {**quiet, "reason": "Quiet"}, now=start)
    round = world.open()
    with timezone.override(round.zone):
        assert [label for _, label in slot_choices(round.grid, 8)][4:] == labels
    capacity = committed_case(round).vertiports["ROOF"].arrivals.capacity
    assert [slot for slot, most in enumerate(capacity) if most == 0 and slot < 18] == curfew
    leg = world.leg("QUAY", 5, 7)
    local = type(leg)("QUAY", leg.departs_at.astimezone(round.zone), leg.arrives_at.astimezone(round.zone))
    world.file(world.owner, "A1", world.route(9, local))
    world.clear()
    flight = Flight.objects.get()
    assert (flight.begins_at - start, flight.arrives_at - flight.begins_at) == (
        timedelta(minutes=40),
        timedelta(minutes=10),
    )


def test_a_daily_cadence_opens_a_round(world):
    configuration.update_market(
        None, {"slot_minutes": 60, "horizon_slots": 24, "cadence_slots": 24}, now=NOON
    )
    scheduler.keep_time(NOON)
    assert open_round().closes_at == datetime(2027, 6, 3, tzinfo=UTC)


def test_a_step_that_fails_does_not_hold_up_the_others(world, monkeypatch):
    monkeypatch.setattr(scheduler, "supervise", lambda now: 1 / 0)
    scheduler.keep_time(NOON)
    assert open_round()


def test_the_time_zone_cannot_move_a_curfew_over_granted_flights(world):
    world.contest()
    curfew = {"vertiport": world.quay, "arrivals": 0, "daily_from": time(19), "daily_until": time(23)}
    editing.add_rule(None, {**curfew, "reason": "Curfew"}, now=NOON)
    with pytest.raises(ConflictError, match="time_zone: Pause the market"):
        configuration.update_market(None, {"time_zone": "UTC"}, now=NOON)
