"""The way from Pier to Quay passes 1.7 km from the middle of Narrows, which holds one aircraft."""

import json
from dataclasses import replace

import pytest

from auctions.formats.exports.maps import geojson
from auctions.formats.record.hashing import case_parts
from auctions.mechanism.case.geometry import Point, distance_km
from auctions.models import Flight, Menu, Notice, Sector, Vertiport
from auctions.selectors.rounds.records import unsealed_case
from auctions.services.errors import ConflictError
from auctions.services.flights.disruptions import Decision, NeedsDecision
from auctions.services.flights.diverting import divert_flight
from auctions.services.flights.priority import place_priority_flight
from auctions.services.network.editing import remove_place, save_place


@pytest.fixture
def world(noon):
    save_place(None, Vertiport, "QUAY", {"arrivals": 4, "stands": 4}, now=noon.now)
    noon.open()
    return noon


def set_radius(world, km):
    save_place(None, Sector, "NARROWS", {"radius_km": km}, now=world.now)


def granted():
    return list(Flight.objects.standing().values_list("aircraft__registration", flat=True))


@pytest.mark.parametrize("named", [(), [("NARROWS", 1, 1)], [("NARROWS", 1, 2)]])
def test_two_flights_through_a_sector_compete_for_it_whatever_they_name(world, named):
    set_radius(world, 2)
    world.file(world.owner, "A1", world.route(120, world.leg("QUAY", 1, 2, *named)))
    world.bid(world.rival, "B1", 70)
    world.clear()
    assert (granted(), world.owes(world.alto)) == (["A1"], 70)


def test_a_grant_holds_the_sector_against_later_rounds_and_gives_way_to_a_priority_flight(world):
    set_radius(world, 2)
    world.bid(world.owner, "A1", 10, "QUAY", 5, 6)
    world.clear()
    world.open()
    slot = world.round.grid.slot(Flight.objects.get().begins_at)
    world.bid(world.rival, "B1", 999, "QUAY", slot, slot + 1)
    world.clear()
    assert granted() == ["A1"]
    with pytest.raises(NeedsDecision):
        place_priority_flight(None, "B2", [world.leg("QUAY", slot, slot + 1)], "Medical", now=world.now)
    with pytest.raises(ConflictError, match="has been used"):
        remove_place(None, Sector, "NARROWS", now=world.now)


def test_a_flight_in_the_air_holds_what_is_left_of_its_sector(world):
    set_radius(world, 2)
    world.bid(world.owner, "A1", 10, "QUAY", 0, 11)
    world.clear()
    world.at = Flight.objects.get().begins_at
    world.open()
    world.clear()
    world.open()
    world.bid(world.rival, "B1", 999, "QUAY", 0, 1)
    world.clear()
    assert granted() == ["A1"]


def test_a_new_radius_reaches_open_menus_and_leaves_granted_flights(world):
    world.bid(world.owner, "A1", 10)
    world.bid(world.rival, "B1", 10)
    world.clear()
    world.open()
    first = world.bid(world.owner, "A2", 10, "QUAY", 5, 6)
    set_radius(world, 2)
    revised = Menu.objects.get(round=world.round, latest=True)
    assert [held.sector for held in revised.timed_routes[0].legs[0].passes] == ["NARROWS"]
    assert (revised.version, revised.receipt != first.receipt, granted()) == (2, True, ["A1", "B1"])
    assert "hold exactly the sectors" in Notice.objects.get(kind=Notice.Kind.MENU).text
    assert world.bid(world.owner, "A2", 10, "QUAY", 5, 6) == revised
    set_radius(world, None)
    assert Menu.objects.get(round=world.round, latest=True).timed_routes == first.timed_routes


def test_a_record_keeps_and_seals_the_radius_and_the_holds(world):
    set_radius(world, 2)
    world.bid(world.owner, "A1", 10)
    case = unsealed_case(world.clear())
    sector, aircraft = case.sectors["NARROWS"], case.aircraft["A1"]
    [route] = aircraft.routes
    assert (sector.radius_km, len(route.legs[0].passes)) == (2, 1)
    bare = replace(aircraft, routes=(replace(route, legs=(replace(route.legs[0], passes=()),)),))
    forged = (
        replace(case, sectors={"NARROWS": replace(sector, radius_km=1.9)}),
        replace(case, sectors={"NARROWS": replace(sector, radius_km=None)}),
        replace(case, aircraft={**case.aircraft, "A1": bare}),
    )
    assert all(dict(case_parts(other)) != dict(case_parts(case)) for other in forged)
    [area] = [f for f in json.loads(geojson(case, {}))["features"] if f["geometry"]["type"] == "Polygon"]
    ring = area["geometry"]["coordinates"][0]
    assert {round(distance_km(Point(north, east), sector), 3) for east, north in ring} == {2}
    assert (ring[0] == ring[-1], ring[1][0] < ring[0][0]) == (True, True)


def test_a_filing_repeated_after_its_round_has_cleared_is_still_a_repeat(world):
    set_radius(world, 2)
    filed = world.bid(world.owner, "A1", 10)
    world.clear()
    assert world.bid(world.owner, "A1", 10) == filed


def test_a_diversion_holds_the_sector_on_its_new_way(world):
    set_radius(world, 2)
    world.bid(world.owner, "A1", 10, "ROOF", 1, 5)
    world.bid(world.rival, "B1", 10, "QUAY", 2, 3)
    time = world.clear().grid.time
    world.at = time(1)
    flight = world.grant("A1").flights.get()
    assert flight.passes == []
    divert_flight(None, flight.pk, "QUAY", time(3), now=world.now, decision=Decision.parse("efficiency"))
    assert "Narrows" in world.grant("B1").flights.cancelled().get().cancel_reason
