from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Aircraft, AircraftType, Notice, Timetable, Trip, Vertiport
from auctions.selectors.trips.board import board, count_states, last_change
from auctions.selectors.trips.free_times import outlook
from auctions.services.edit_conflicts import StaleError, edited, fingerprints
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.fleet.aircraft_types import remove_type
from auctions.services.network.editing import remove_place, save_place
from auctions.services.trips import editing

MINUTE = timedelta(minutes=1)


def fields(world, departs=1, **more):
    times = {"departs_at": world.round.grid.time(departs)}
    return {"origin": world.pier, "destination": world.quay, "bid": Decimal(200), **times, **more}


def test_all_but_from_to_when_and_worth_has_a_default(world):
    usual, long = editing.add_trips(
        world.owner, [fields(world), fields(world, latest_at=world.round.grid.time(41))], now=world.now
    )
    assert (usual.latest_at - usual.departs_at, usual.loss_per_minute) == (30 * MINUTE, 2)
    assert long.loss_per_minute * 200 == long.bid / 2


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        (lambda w: {"destination": w.pier}, "destination: Choose another"),
        (lambda w: {"origin": None}, "origin: Choose a vertiport"),
        (lambda w: {"bid": 0}, "bid: Ensure this value"),
        (lambda w: {"bid": Decimal("1.001")}, "bid: Ensure that there are no more than 2"),
        (lambda w: {"departs_at": None}, "departs_at: This field cannot be null"),
        (lambda w: {"departs_at": w.now - 20 * MINUTE}, "earliest time on sale is 09:15 on 1 Jun"),
        (lambda w: {"departs_at": w.now + timedelta(days=400)}, "departs_at: Give a time within"),
        (lambda w: {"latest_at": w.now}, "latest_at: Give a time from the departure"),
        (lambda w: {"departs_at": w.now + 21 * MINUTE, "latest_at": w.now + 23 * MINUTE}, "until 09:25"),
        (lambda w: {"aircraft": Aircraft.objects.get(registration="B1")}, "B1 is not in your fleet"),
        (lambda w: {"reference": "A\nB"}, "reference: Use one line"),
        (lambda w: {"operator": w.breeze}, "operator: This cannot be set"),
    ],
)
def test_one_wrong_trip_stores_none_and_is_named(world, wrong, said):
    with pytest.raises(RefusedError, match=said) as refusal:
        editing.add_trips(world.owner, [fields(world), fields(world) | wrong(world)], now=world.now)
    assert refusal.value.problems[0].place.startswith("trip 2, ")
    assert not Trip.objects.exists()


def test_a_numbered_trip_that_is_sent_twice_is_added_once(world):
    world.trip(world.owner, reference="AL1")
    world.trip(world.rival, reference="AL1")
    with pytest.raises(ConflictError, match="AL1 already leaves Pier"):
        world.trip(world.owner, reference="AL1")


def test_many_are_moved_with_their_windows_and_a_withdrawn_one_bids_again(world):
    first, second = world.trip(world.owner, latest=2), world.trip(world.owner, departs=3, lead_minutes=60)
    assert editing.withdraw_trips(world.owner, [first.pk], now=world.now) == 1
    stamp = last_change(world.owner)
    editing.change_trips(world.owner, [first.pk, second.pk], {"bid": 70}, now=world.now, later_by=10)
    slot = world.round.grid.slot
    assert [
        (t.state, t.bid, slot(t.departs_at), slot(t.latest_at)) for t in board(world.owner, world.now)
    ] == [
        ("bidding", 70, 3, 4),
        ("bidding", 70, 5, 11),
    ]
    assert last_change(world.owner) > stamp
    assert last_change(world.rival) is None


def test_an_edit_from_an_old_view_undoes_no_newer_one(world):
    trip = world.trip(world.owner)
    seen = fingerprints(trip, ["departs_at"])
    editing.change_trips(world.teammate, [trip.pk], {}, now=world.now, later_by=5)
    stale = edited({"departs_at": world.round.grid.time(6)}, seen)
    with pytest.raises(StaleError):
        editing.change_trips(world.owner, [trip.pk], stale, now=world.now)


def test_a_bid_that_is_being_cleared_or_has_won_stands(world):
    trip, other = world.trip(world.owner), world.trip(world.owner, departs=30)
    world.close()
    for said in ("is being cleared", "has been granted"):
        with pytest.raises(ConflictError, match=said):
            editing.withdraw_trips(world.owner, [other.pk, trip.pk], now=world.now)
        with pytest.raises(ConflictError, match=said):
            editing.change_trips(world.owner, [trip.pk], {"bid": 1}, now=world.now)
        world.clear()
    counts = count_states(board(world.owner, world.now))
    assert (counts["granted"], counts["waiting"], counts["withdrawn"]) == (1, 1, 0)


def test_nobody_else_sees_or_touches_a_trip(world):
    trip = world.trip(world.owner)
    assert not any(board(user, world.now) for user in (world.rival, world.regulator, world.administrator))
    for pk in (trip.pk, trip.pk + 1):
        with pytest.raises(RefusedError, match=f"^You have no trip {pk}.$"):
            editing.withdraw_trips(world.rival, [pk], now=world.now)
    with pytest.raises(PermissionDenied):
        editing.withdraw_trips(world.administrator, [trip.pk], now=world.now)


def test_removing_a_vertiport_or_a_type_tells_only_the_owner_of_its_trips(world):
    save_place(None, Vertiport, "NEW", {"name": "New", "latitude": 37.7, "longitude": -122.3}, now=world.now)
    kind = AircraftType.objects.create(code="T", name="Tern", cruise_speed=99, top_speed=99, range_km=99)
    world.trip(world.owner, destination="NEW", reference="AL1")
    world.timetable(world.owner, origin="NEW", reference="AL2")
    typed = world.trip(world.owner, aircraft_type=kind, reference="AL3")
    world.timetable(world.owner, aircraft_type=kind, reference="AL4")
    remove_place(world.administrator, Vertiport, "NEW", now=world.now)
    remove_type(world.administrator, "T", now=world.now)
    assert list(Notice.objects.filter(text__contains="AL").values_list("operator", "text")) == [
        (world.alto.pk, "Tern was removed from the market, and with it: AL4, AL3."),
        (world.alto.pk, "New was removed from the market, and with it: AL2, AL1."),
    ]
    assert set(Trip.objects.values_list("reference", "status")) == {
        ("AL3", "withdrawn"),
        ("AL4", "withdrawn"),
    }
    assert world.row(typed).reason == "Its aircraft type, Tern, was removed from the market."
    assert Timetable.objects.get().ended_at == world.now


def free(world, **given):
    found = outlook(
        world.owner, editing.draft_trip(world.owner, fields(world, **given), now=world.now), world.now
    )
    return found, {world.round.grid.slot(time.departs_at): time.free or time.note for time in found.times}


def test_an_unsaved_trip_is_shown_its_free_times_which_no_open_bid_moves(world):
    world.cut(world.quay, 4, 5, arrivals=0)
    alone, times = free(world, departs=-1, latest_at=world.round.grid.time(3))
    assert times == {0: True, 1: True, 2: "Quay is closed to landings at 09:35.", 3: True}
    assert (alone.aircraft, alone.warning, alone.times[0].worth) == ("A1", "", 190)
    world.trip(world.rival, 999)
    world.bid(world.rival, "B2", 999, departs=1, arrives=3)
    assert free(world, departs=-1, latest_at=world.round.grid.time(3))[0] == alone
    assert not world.alto.trips.exists()


def test_free_times_know_of_the_operators_other_trips_and_of_tomorrow(world):
    back = {"origin": world.quay, "destination": world.pier, "latest_at": world.round.grid.time(4)}
    assert "No aircraft for it will be at Quay" in free(world, departs=3, **back)[0].warning
    world.trip(world.owner)
    assert free(world, departs=3, **back)[1] == {3: "No aircraft is ready yet.", 4: True}
    world.cut(world.pier, 288, 289, departures=0)
    tomorrow, times = free(world, departs=288)
    assert (tomorrow.aircraft, times[288], times[289]) == (
        None,
        "Pier is closed to take-offs at 09:15.",
        True,
    )
