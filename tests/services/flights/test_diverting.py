from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Disruption, Flight, Market, Sector, Vertiport
from auctions.selectors.flights.landings import free_landings
from auctions.selectors.market.terms import get_market
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.fleet.aircraft_types import change_aircraft, save_type
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.diverting import divert_flight
from auctions.services.network import editing
from tests.fog import FogWorld

DECIDED = Decision.parse("efficiency")


def offers(world, aircraft):
    """By vertiport: the minutes from now."""
    landings = free_landings(get_market(), world.flight(aircraft), world.now)
    return {one.vertiport.code: (one.arrives_at - world.now) // timedelta(minutes=1) for one in landings}


def divert(world, user, aircraft, place, slot, **how):
    divert_flight(user, world.flight(aircraft).pk, place, world.time(slot), now=world.now, **how)


@pytest.fixture
def out_of_san_jose(db):
    """A3 is two minutes into its 20 to Pier, which is 63 km away and closed. Roof is 50 km away."""
    world = FogWorld(slot_minutes=1, horizon_slots=40, cadence_slots=3, clearing_seconds=30)
    place = {"name": "San Jose", "latitude": 37.36, "longitude": -121.93}
    editing.save_place(
        None, Vertiport, "SJC", place | {"arrivals": 1, "departures": 1, "stands": 2}, now=world.now
    )
    world.add_aircraft(world.alto, "SJC", "A3")
    world.bid(world.owner, "A3", 50, "PIER", 0, 20)
    world.clear()
    world.at = world.time(2)
    world.fog(world.pier, until=39)
    return world


def test_an_aircraft_two_minutes_out_is_offered_its_origin_within_minutes(out_of_san_jose):
    world = out_of_san_jose
    assert list(offers(world, "A3").items()) == [("SJC", 4), ("ROOF", 16), ("QUAY", 18), ("PIER", 37)]
    divert(world, world.owner, "A3", "SJC", 6)
    assert (round(world.flight("A3").km), world.alarm("A3").outcome) == (13, "diverted")


def test_a_landing_far_away_within_a_minute_is_refused(out_of_san_jose):
    world = out_of_san_jose
    with pytest.raises(RefusedError, match=r"too fast: 4\d km in 1 min"):
        divert(world, world.owner, "A3", "ROOF", 3)
    Market.objects.update(top_speed=300)
    with pytest.raises(RefusedError, match="top speed of 300"):
        divert(world, world.administrator, "A3", "ROOF", 3)


def test_neither_a_far_landing_nor_a_long_wait_is_offered_beyond_its_range(out_of_san_jose):
    world = out_of_san_jose
    kind = save_type(
        None, "HOP", {"name": "Hop", "cruise_speed": 200, "top_speed": 250, "range_km": 70}, now=world.now
    )
    change_aircraft(None, "A3", {"type": kind}, now=world.now)
    assert list(offers(world, "A3")) == ["SJC", "ROOF", "QUAY"]
    type(kind).objects.update(range_km=20)
    Flight.objects.update(km=20)
    assert list(offers(world, "A3")) == ["SJC"]


def test_a_flight_from_outside_cannot_be_further_than_it_could_have_come(foggy):
    Market.objects.update(top_speed=200)
    Vertiport.objects.filter(code="ROOF").update(latitude=37.0)
    foggy.add_aircraft(foggy.alto, None, "A3")
    foggy.file(foggy.owner, "A3", foggy.route(10, foggy.leg("QUAY", None, 2, ("NARROWS", 0, 1))))
    foggy.clear()
    foggy.at = foggy.time(1)
    with pytest.raises(RefusedError, match="too fast"):
        divert(foggy, None, "A3", "ROOF", 3)
    assert offers(foggy, "A3") == {"QUAY": 5, "PIER": 15, "ROOF": 35}


def test_offers_keep_clear_of_pads_rolling_limits_and_sectors_and_each_is_accepted(foggy):
    foggy.bid(foggy.rival, "B2", 10, "ROOF", 2, 4)
    foggy.bid(foggy.owner, "A1", 100, "QUAY", 0, 4)
    foggy.clear()
    foggy.at = foggy.time(1)
    foggy.fog(foggy.quay, until=12)
    assert offers(foggy, "A1")["ROOF"] == 10
    limit = {"name": "Noise", "movements": "arrivals", "window_minutes": 10, "maximum": 1}
    editing.save_limit(None, None, [foggy.roof], limit, now=foggy.now)
    assert offers(foggy, "A1")["ROOF"] == 25
    Sector.objects.update(latitude=37.70, longitude=-122.375, radius_km=3, traffic=0)
    assert "ROOF" not in offers(foggy, "A1")
    Sector.objects.update(traffic=1)
    divert(foggy, foggy.owner, "A1", "ROOF", 6)
    assert foggy.cancelled() == []


def test_a_flight_turns_away_from_a_closed_sector_that_it_named(foggy):
    foggy.file(foggy.owner, "A1", foggy.route(10, foggy.leg("QUAY", 0, 5, ("NARROWS", 3, 4))))
    foggy.clear()
    foggy.at = foggy.time(1)
    foggy.fog(foggy.narrows)
    assert (foggy.alarm("A1").due_at, list(offers(foggy, "A1"))) == (foggy.time(3), ["PIER", "ROOF"])
    divert(foggy, foggy.owner, "A1", "ROOF", 4)
    assert (foggy.flight("A1").crossings, foggy.alarm("A1").outcome) == ([], "diverted")


@pytest.mark.parametrize("forced", [False, True])
@pytest.mark.parametrize("departs", [0, 2], ids=["in the air", "still to leave"])
def test_an_operator_takes_neither_a_rivals_pad_nor_its_stand(foggy, forced, departs):
    foggy.add_aircraft(foggy.breeze, "QUAY", "B3")
    foggy.bid(foggy.owner, "A1", 1000, "ROOF", 0, 4)
    foggy.bid(foggy.rival, "B1", 1, "QUAY", departs, 5)
    foggy.clear()
    foggy.at = foggy.time(1)
    if forced:
        foggy.fog(foggy.roof)
    for slot in (4, 5):
        with pytest.raises(ConflictError, match=r"That is not free\. Quay"):
            divert(foggy, foggy.owner, "A1", "QUAY", slot, decision=DECIDED)
    assert (foggy.cancelled(), foggy.flight("A1").destination, foggy.alarm("B1")) == ([], foggy.roof, None)


@pytest.mark.parametrize(("forced", "owes"), [(False, 70), (True, 0)])
def test_what_an_operator_loses_by_diverting_is_refunded_only_if_it_was_forced(foggy, forced, owes):
    foggy.bid(foggy.owner, "A1", 10, "ROOF", 0, 3)
    foggy.clear()
    foggy.open()
    foggy.bid(foggy.owner, "A1", 120, "QUAY", 7, 8)
    foggy.bid(foggy.rival, "B1", 70, "QUAY", 7, 8)
    foggy.clear()
    foggy.at = foggy.time(1)
    if forced:
        foggy.fog(foggy.roof, until=5)
    assert (foggy.cancelled(), foggy.owes(foggy.alto)) == ([], 70)
    divert(foggy, foggy.teammate, "A1", "PIER", 3)
    lost = Flight.objects.cancelled().get()
    assert (lost.own_doing, foggy.owes(foggy.alto)) == (not forced, owes)
    assert Disruption.objects.first().caused_by == (None if forced else foggy.alto)


def test_an_alarm_of_its_own_making_does_not_force_an_operator(foggy):
    foggy.add_aircraft(foggy.alto, "QUAY", "A3", "A4")
    foggy.bid(foggy.owner, "A3", 10, "PIER", 3, 4)
    foggy.file(foggy.owner, "A1", foggy.route(30, foggy.leg("QUAY", 0, 3), foggy.leg("ROOF", 6, 8)))
    foggy.clear()
    foggy.at = foggy.time(1)
    foggy.give_back(foggy.owner, "A3")
    assert foggy.alarm("A1").outcome == ""
    divert(foggy, foggy.owner, "A1", "PIER", 3)
    assert list(Flight.objects.cancelled().values_list("own_doing", flat=True)) == [True, True]


def test_an_operator_cannot_use_a_diversion_to_take_what_rounds_are_selling(foggy):
    foggy.two_in_the_air()
    with pytest.raises(RefusedError, match="Choose a time up to 12:45"):
        divert(foggy, foggy.owner, "A1", "ROOF", 9)
    with pytest.raises(RefusedError, match="report a delay"):
        divert(foggy, foggy.owner, "A1", "QUAY", 5)
    foggy.open()
    foggy.bid(foggy.rival, "B2", 5, "ROOF")
    foggy.close()
    with pytest.raises(ConflictError, match="is giving out"):
        divert(foggy, foggy.owner, "A1", "ROOF", 4)
    foggy.fog(foggy.quay)
    divert(foggy, foggy.owner, "A1", "PIER", 3)
    assert foggy.flight("A1").destination == foggy.pier


def test_nobody_else_diverts_an_operators_flight(foggy):
    foggy.two_in_the_air()
    for user in (foggy.rival, foggy.regulator):
        with pytest.raises(PermissionDenied):
            divert(foggy, user, "A1", "PIER", 3)
