from datetime import UTC, date, datetime, time, timedelta
from importlib import import_module

import pytest
from django.apps import apps

from auctions.mechanism.case import Resource
from auctions.models import CapacityRule, Closure, Event
from auctions.models.events import OVERSEERS
from auctions.planning.grid import Grid
from auctions.selectors.network.by_slot import network_case
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.flights.disruptions import Decision, NeedsDecision
from auctions.services.network import editing
from auctions.services.network.closures import add_closure, change_closure, lift_closure

HOUR = timedelta(hours=1)
THURSDAY = datetime(2027, 3, 4, 16, tzinfo=UTC)  # 08:00 in the market's zone


@pytest.fixture
def fog(world):
    world.at = THURSDAY
    places = [world.quay, world.roof, world.narrows]
    return add_closure(None, places, {"reason": "Fog", "ends_at": THURSDAY + HOUR}, now=world.now)


def closed_hours(code, hours=4, start=THURSDAY):
    case = network_case(Grid(start, 60), hours, "America/Los_Angeles")
    capacity = case.profile(Resource.SECTOR if code in case.sectors else Resource.ARRIVAL, code).capacity
    return [hour for hour, room in enumerate(capacity) if room == 0]


def told():
    events = Event.objects.filter(feed=OVERSEERS, type__startswith="closure")
    return [(event.type, sorted(event.data["places"])) for event in events]


def test_a_closure_is_extended_and_lifted_as_one(world, fog):
    change_closure(None, fog.pk, {"ends_at": THURSDAY + 3 * HOUR}, now=world.now)
    assert [closed_hours(code) for code in ("QUAY", "ROOF", "NARROWS", "PIER")] == [[0, 1, 2]] * 3 + [[]]
    world.wait(hours=2)
    lift_closure(None, fog.pk, now=world.now)
    assert [closed_hours(code) for code in ("QUAY", "ROOF", "NARROWS")] == [[0, 1]] * 3
    assert told() == [
        (f"closure.{what}", ["NARROWS", "QUAY", "ROOF"]) for what in ("added", "changed", "lifted")
    ]
    with pytest.raises(ConflictError, match="has ended"):
        change_closure(None, fog.pk, {"ends_at": THURSDAY + 9 * HOUR}, now=world.now)


def test_a_change_of_places_leaves_the_past_as_it_was(world, fog):
    change_closure(None, fog.pk, {"ends_at": THURSDAY + 3 * HOUR}, now=world.now)
    world.wait(hours=1)
    edits = {"places": [world.pier, world.quay], "ends_at": THURSDAY + 4 * HOUR, "reason": "Thick fog"}
    changed = change_closure(None, fog.pk, edits, now=world.now)
    assert changed.places == [world.pier, world.quay]
    assert [closed_hours(code) for code in ("PIER", "QUAY", "ROOF")] == [[1, 2, 3], [0, 1, 2, 3], [0]]
    with pytest.raises(RefusedError, match="has begun"):
        change_closure(None, fog.pk, {"starts_at": THURSDAY + 2 * HOUR}, now=world.now)


def test_a_place_that_was_reopened_can_be_closed_again(world, fog):
    change_closure(None, fog.pk, {"ends_at": THURSDAY + 4 * HOUR}, now=world.now)
    for places in ([world.quay], [world.quay, world.roof]):
        world.wait(hours=1)
        change_closure(None, fog.pk, {"places": places}, now=world.now)
    assert closed_hours("ROOF") == [0, 2, 3]


def test_one_that_has_not_begun_moves_or_goes_whole(world):
    world.at = THURSDAY
    terms = {"reason": "Race", "starts_at": THURSDAY + HOUR, "ends_at": THURSDAY + 3 * HOUR}
    race = add_closure(None, [world.quay, world.roof], terms, now=world.now)
    assert add_closure(None, [world.quay, world.roof], terms, now=world.now) == race  # sent twice
    change_closure(None, race.pk, {"starts_at": THURSDAY + 2 * HOUR}, now=world.now)
    assert closed_hours("QUAY") == closed_hours("ROOF") == [2]
    with pytest.raises(RefusedError, match="later than the start"):
        change_closure(None, race.pk, {"ends_at": THURSDAY + HOUR}, now=world.now)
    lift_closure(None, race.pk, now=world.now)
    assert (Closure.objects.count(), CapacityRule.objects.count()) == (0, 0)


def test_an_extension_over_a_granted_flight_waits_for_a_decision(world):
    world.contest()
    lands = world.round.grid.time(2)
    fog = add_closure(None, [world.quay], {"reason": "Fog", "ends_at": lands}, now=world.now)
    with pytest.raises(NeedsDecision):
        change_closure(None, fog.pk, {"ends_at": lands + HOUR}, now=world.now)
    assert (Closure.objects.get().ends_at, len(told())) == (lands, 1)
    change_closure(
        None, fog.pk, {"ends_at": lands + HOUR}, now=world.now, decision=Decision.parse("efficiency")
    )
    assert world.cancelled() == ["A1"]


def test_lifting_its_last_rule_lifts_a_closure(world, fog):
    world.wait(minutes=10)
    for rule in fog.rules.all():
        editing.remove_rule(None, rule.pk, now=world.now)
    assert Closure.objects.get().ends_at == world.now
    assert [type for type, _ in told()] == ["closure.added", *["closure.changed"] * 2, "closure.lifted"]


def test_the_migration_gathers_the_closures_of_the_release(world):
    span = {"starts_at": world.now, "ends_at": world.now + HOUR}
    shut = {"arrivals": 0, "departures": 0, **span}
    CapacityRule.objects.bulk_create(
        [
            CapacityRule(vertiport=world.quay, reason="Fog", **shut),
            CapacityRule(sector=world.narrows, reason="Fog", traffic=0, **span),
            CapacityRule(vertiport=world.roof, reason="Fire", **shut),
            CapacityRule(vertiport=world.pier, reason="Fog", arrivals=0, **span),
        ]
    )
    import_module("auctions.migrations.0012_gather_closures").gather(apps, None)
    assert {closure.reason: closure.places for closure in Closure.objects.all()} == {
        "Fog": [world.narrows, world.quay],
        "Fire": [world.roof],
    }


@pytest.mark.parametrize(
    ("terms", "hours"),
    [
        ({"weekdays": "5"}, [38, 39, 40, 41]),  # Friday 22:00 to Saturday 02:00
        ({"weekdays": "4"}, [14, 15, 16, 17]),
        ({"starts_on": date(2027, 3, 6)}, [62, 63, 64, 65]),
        ({"ends_on": date(2027, 3, 4)}, [14, 15, 16, 17]),
        ({"weekdays": "6", "daily_from": time(0), "daily_until": time(0)}, list(range(40, 64))),
    ],
)
def test_a_pattern_holds_on_its_days_and_past_their_midnight(world, terms, hours):
    night = {"vertiport": world.quay, "arrivals": 0, "daily_from": time(22), "daily_until": time(2)}
    editing.add_rule(None, {**night, "reason": "Curfew", **terms}, now=THURSDAY)
    assert closed_hours("QUAY", 72) == hours
    assert closed_hours("QUAY", 1, THURSDAY + hours[-1] * HOUR) == [0]


@pytest.mark.parametrize(
    ("terms", "problem"),
    [
        ({"starts_on": date(2027, 3, 6), "ends_on": date(2027, 3, 5)}, "before the first day"),
        ({"daily_until": time(22)}, "change the usual capacity"),
        ({"weekdays": "81"}, "from 1 for Monday"),
    ],
)
def test_a_pattern_that_cannot_be_meant_is_refused(world, terms, problem):
    night = {"vertiport": world.quay, "arrivals": 0, "daily_from": time(22), "daily_until": time(2)}
    with pytest.raises(RefusedError, match=problem):
        editing.add_rule(None, {**night, "reason": "Curfew", **terms}, now=THURSDAY)
