from datetime import UTC, datetime, time, timedelta

import pytest

from auctions.models import Aircraft, CapacityRule, Notice, Sector, Vertiport
from auctions.selectors.flights.schedule import committed_case
from auctions.selectors.rounds.records import unsealed_case
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.fleet import registry
from auctions.services.network import editing
from tests.world import World


@pytest.fixture
def world(db):
    world = World(at=datetime(2027, 6, 2, 6, 15, tzinfo=UTC))  # the first slot starts at 23:30
    world.open()
    return world


def rule(world, **fields):
    return editing.add_rule(None, {"vertiport": world.roof, "reason": "Test", **fields}, now=world.now)


def test_overrides_beat_patterns_and_the_lowest_of_a_kind_holds(world):
    at = world.round.grid.time
    rule(world, arrivals=0, daily_from=time(23, 42), daily_until=time(0, 20))
    rule(world, arrivals=5, starts_at=at(4), ends_at=at(8))
    rule(world, arrivals=3, starts_at=at(6) + timedelta(minutes=1), ends_at=at(7) + timedelta(minutes=1))
    roof = committed_case(world.round).vertiports["ROOF"]
    assert roof.arrivals.capacity == (2, 2, 0, 0, 5, 5, 3, 3, 0, 0, 2, 2)
    assert set(roof.departures.capacity) == {2}


def test_lifting_an_override_keeps_the_part_that_has_passed(world):
    begun = rule(world, stands=1, starts_at=world.now, ends_at=world.now + timedelta(hours=1))
    world.wait(minutes=2)
    editing.remove_rule(None, begun.pk, now=world.now)
    assert CapacityRule.objects.get().ends_at == world.now


def test_only_operators_whose_routes_are_touched_are_told(world):
    world.bid(world.owner, "A1", 5, "ROOF", 1, 2)
    world.bid(world.rival, "B1", 5, "ROOF", 4, 5)
    rule(world, arrivals=0, starts_at=world.round.grid.time(2), ends_at=world.round.grid.time(3))
    notice = Notice.objects.get()
    assert (notice.operator, notice.text.endswith("for A1.")) == (world.alto, True)


def test_a_rolling_limit_counts_movements_from_before_the_first_slot(world):
    limit = {"name": "Pad", "movements": "arrivals", "window_minutes": 20, "maximum": 1}
    editing.save_limit(None, None, [world.roof], limit, now=world.now)
    world.bid(world.owner, "A1", 5, "ROOF", 0, 1)
    world.clear()
    world.wait(minutes=10)
    world.open()  # A1 lands one slot before this round's first
    legs = [world.leg("ROOF", slot, slot + 1) for slot in (0, 1, 2)]
    world.file(world.rival, "B1", *(world.route(9 - n, leg) for n, leg in enumerate(legs)))
    round = world.clear()
    assert unsealed_case(round).limits[0].earlier == (0, 0, 1)
    assert round.reservations.get().route.number == 3


def test_a_flight_in_the_air_enters_the_next_round_with_the_rest_of_its_path(world):
    world.file(world.owner, "A1", world.route(5, world.leg("QUAY", 0, 5, ("NARROWS", 1, 4))))
    world.clear()
    world.wait(minutes=10)
    world.open()
    world.file(world.rival, "B1", world.route(5, world.leg("ROOF", 0, 2, ("NARROWS", 1, 2))))
    round = world.clear()
    airborne = unsealed_case(round).aircraft["A1"]
    (crossing,) = airborne.committed[0].crossings
    assert (airborne.origin, airborne.inbound.origin, crossing.enters, crossing.leaves) == (
        None,
        "PIER",
        0,
        2,
    )
    assert round.flights == 0


@pytest.mark.parametrize(
    ("code", "fields", "message"),
    [
        ("narrows", {}, "code: A vertiport or sector already has this code"),
        ("A B", {}, "code: Use letters"),
        ("NEW", {"name": "pier"}, "This name is taken"),
        ("NEW", {"name": "a\nb"}, "name: Use one line"),
        ("NEW", {"latitude": float("nan")}, "latitude"),
        ("NEW", {"stands": -1}, "stands"),
        ("NEW", {"stand_congestion": [0, 2, 3]}, "stand_congestion: .*convex"),
        ("NEW", {"stand_congestion": [0, "NaN"]}, "stand_congestion: Each entry is a number"),
    ],
)
def test_a_bad_place_is_refused_and_nothing_is_stored(world, code, fields, message):
    good = {"name": "New", "latitude": 37, "longitude": -122}
    places = [(Vertiport, "GOOD", {**good, "name": "Good"}), (Vertiport, code, good | fields)]
    with pytest.raises(RefusedError, match=message):
        editing.save_places(None, places, now=world.now)
    assert Vertiport.objects.count() == 3


def test_only_an_unused_place_can_be_removed(world):
    world.file(world.owner, "A1", world.route(5, world.leg("QUAY", 0, 2, ("NARROWS", 1, 2))))
    world.clear()
    for kind, code in ((Vertiport, "QUAY"), (Sector, "NARROWS")):
        with pytest.raises(ConflictError, match="has been used"):
            editing.remove_place(None, kind, code, now=world.now)
    world.open()
    world.file(world.rival, "B1", *(world.route(5, world.leg(code, 4, 5)) for code in ("ROOF", "QUAY")))
    editing.remove_place(None, Vertiport, "ROOF", now=world.now)
    assert world.clear().reservations.get().flights.get().destination == world.quay


def test_a_new_aircraft_needs_a_stand_that_no_grant_counts_on(world):
    world.contest()
    with pytest.raises(RefusedError, match=r"^N2: Quay has no free stand at 23:40$"):
        world.add_aircraft(world.alto, "QUAY", "N1", "N2")
    with pytest.raises(RefusedError, match=r"b1: .*already has this registration"):
        world.add_aircraft(world.alto, None, "N1", "b1")
    assert Aircraft.objects.count() == 4


def test_fleets_cannot_change_under_a_round_that_is_clearing(world):
    world.bid(world.owner, "A1", 5)
    world.close()
    with pytest.raises(ConflictError, match="giving out the free stands"):
        world.add_aircraft(world.breeze, "QUAY", "N1")
    with pytest.raises(ConflictError, match="being cleared"):
        registry.retire_aircraft(world.owner, "A1", now=world.now)
    world.clear()
    with pytest.raises(ConflictError, match="still has a flight"):
        registry.retire_aircraft(world.owner, "A1", now=world.now)


def test_a_rule_sent_twice_is_stored_once(world):
    closure = {"arrivals": 0, "starts_at": world.now, "ends_at": world.now + timedelta(hours=1)}
    curfew = {"arrivals": 0, "daily_from": time(22), "daily_until": time(6)}
    first = [rule(world, **closure), rule(world, **curfew)]
    world.wait(seconds=2)
    assert [rule(world, **closure), rule(world, **curfew)] == first
    assert rule(world, **closure, stands=1) not in first


def test_a_rolling_limit_sent_twice_is_refused(world):
    limit = {"name": "Pad", "window_minutes": 5, "maximum": 1}
    editing.save_limit(None, None, [world.roof], limit, now=world.now)
    with pytest.raises(RefusedError, match="This name is taken"):
        editing.save_limit(None, None, [world.roof], limit, now=world.now)
