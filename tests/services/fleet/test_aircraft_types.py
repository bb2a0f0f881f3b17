"""Pier is 10.6 km from Quay and 18.9 km from Roof. Quay is 22.6 km from Roof."""

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Aircraft, AircraftType, Flight, Menu, Notice, Vertiport
from auctions.planning.legs import TimedLeg
from auctions.selectors.bidding.desk import own_fleet
from auctions.selectors.fleet.whereabouts import position, positions
from auctions.selectors.flights.landings import free_landings
from auctions.selectors.market.terms import get_market
from auctions.selectors.studies.explanations import explain_menus
from auctions.services.bidding.drafts import Draft
from auctions.services.bidding.fitting import Fit
from auctions.services.bidding.rebidding import carry_menus
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.fleet import registry
from auctions.services.fleet.aircraft_types import change_aircraft, remove_type, save_type
from auctions.services.fleet.fleet_sheets import change_fleet, read_fleet_change
from auctions.services.flights import give_backs
from auctions.services.flights.disruptions import Decision, NeedsDecision
from auctions.services.flights.diverting import divert_flight
from auctions.services.flights.priority import Hop, place_priority_flight, priority_legs
from auctions.services.market.configuration import update_market
from auctions.services.network.editing import add_rule, save_place
from auctions.services.rounds import lifecycle

DECIDED = Decision.parse("efficiency")
TAXI = {"name": "Taxi", "cruise_speed": 240, "top_speed": 300, "range_km": 25, "size_m": 14}


@pytest.fixture
def world(noon):
    """A1 is a Taxi, and a round is open."""
    world = noon
    update_market(None, {"horizon_slots": 24}, now=world.now)
    world.taxi = save_type(None, "TAXI", TAXI, now=world.now)
    retype(world, world.owner, world.taxi)
    world.open()
    return world


def retype(world, actor, type, name="A1", **more):
    change_aircraft(actor, name, {"type": type}, now=world.now, **more)


def alter(world, code, **fields):
    save_place(None, Vertiport, code, fields, now=world.now, decision=DECIDED)


def alter_type(world, decision=DECIDED, **fields):
    save_type(None, "TAXI", fields, now=world.now, decision=decision)


def fly(world, *legs):
    """Have A1 granted one route, and open the next round."""
    world.file(world.owner, "A1", world.route(50, *(world.leg(*leg) for leg in legs)))
    world.clear()
    world.open()
    return world.grant("A1")


def a1():
    return Aircraft.objects.get(registration="A1", retired_at=None)


def on_file():
    return [route.legs[0].destination for route in Menu.objects.filter(latest=True).first().timed_routes]


def test_the_markets_top_speed_covers_aircraft_with_no_type_and_reaches_open_menus(world):
    fast, fine = world.route(9, world.leg("ROOF", 1, 2)), world.route(5, world.leg("QUAY", 1, 2))
    world.file(world.rival, "B1", fast, fine)
    update_market(None, {"top_speed": 200}, now=world.now)
    assert on_file() == ["QUAY"]
    with pytest.raises(RefusedError, match="too fast: 19 km in 5 min"):
        world.file(world.rival, "B2", fast)
    assert world.file(world.owner, "A1", fast).version == 1


def test_a_market_that_requires_types_still_places_priority_flights_without_one(world):
    update_market(None, {"types_required": True}, now=world.now)
    with pytest.raises(RefusedError, match="has no type"):
        world.bid(world.rival, "B1", 10)
    assert place_priority_flight(None, "B1", [world.leg("QUAY", 1, 2)], "Medical", now=world.now)


def test_range_counts_flights_that_are_granted_or_flown(world):
    alter(world, "QUAY", chargers=False)
    alter(world, "PIER", chargers=False)
    fly(world, ("QUAY", 1, 2))
    fly(world, ("PIER", 4, 5))
    for _ in ("granted", "flown"):
        with pytest.raises(RefusedError, match="too far: 32 km since the last charger"):
            world.bid(world.owner, "A1", 10, "QUAY", 8, 9)
        world.wait(hours=1)
        world.clear()
        world.open()
    alter(world, "PIER", chargers=True)
    fly(world, ("QUAY", 8, 9))
    assert round(position(a1()).km, 1) == 10.6


def test_recharging_puts_off_the_next_menu_and_rebidding_waits_for_it(world):
    alter_type(world, recharge_minutes=50)
    lands_at = fly(world, ("QUAY", 1, 2)).flights.get().arrives_at
    lands = world.round.grid.slot(lands_at)
    assert (position(a1()).ready_at - lands_at).seconds == 22 * 60
    hurried = world.route(10, world.leg("PIER", lands + 4, lands + 5))
    with pytest.raises(RefusedError, match="leaves too soon: after 11 km, the aircraft is recharging"):
        world.file(world.owner, "A1", hurried)
    carried = carry_menus(world.owner, world.round, [Draft("A1", (hurried,))], Fit.MOVE, now=world.now)
    assert carried.drafts[0].routes[0].legs == (world.leg("PIER", lands + 5, lands + 6),)


def test_positions_take_the_same_few_queries_for_any_fleet(world, django_assert_num_queries):
    fly(world, ("QUAY", 1, 2))
    with django_assert_num_queries(2):
        positions(own_fleet(world.owner))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda world: alter_type(world, range_km=15), "too far"),
        (lambda world: alter(world, "ROOF", max_size_m=12), "too large"),
        (lambda world: alter_type(world, cruise_speed=100, top_speed=200), "too fast"),
    ],
)
def test_a_change_takes_out_of_open_menus_what_cannot_be_flown(world, change, cause):
    world.file(
        world.owner, "A1", world.route(9, world.leg("ROOF", 1, 2)), world.route(5, world.leg("QUAY", 1, 2))
    )
    change(world)
    assert on_file() == ["QUAY"]
    assert cause in Notice.objects.get(kind=Notice.Kind.MENU).text


def test_granted_flights_stand_at_a_lower_speed_and_give_way_to_a_shorter_range(world):
    fly(world, ("ROOF", 1, 2))
    alter_type(world, None, cruise_speed=50, top_speed=50)
    with pytest.raises(NeedsDecision) as needed:
        alter_type(world, None, range_km=15)
    assert "too far" in next(iter(needed.value.preview.broken.values()))
    assert (world.cancelled(), AircraftType.objects.get(code="TAXI").range_km) == ([], 25)
    alter_type(world, range_km=15)
    flight = Flight.objects.get()
    assert ("is too far: 19 km" in flight.cancel_reason, flight.own_doing) == (True, False)


def test_losing_chargers_cancels_the_flight_that_needed_them_and_gaining_them_cancels_none(world):
    fly(world, ("QUAY", 1, 2))
    back = fly(world, ("PIER", 4, 5))
    alter(world, "QUAY", chargers=False)
    alter_type(world, recharge_minutes=100)
    alter(world, "QUAY", chargers=True)
    assert world.cancelled() == []
    alter_type(world, recharge_minutes=0)
    onward = fly(world, ("ROOF", 8, 9))
    alter(world, "PIER", chargers=False)
    assert [flight.reservation for flight in Flight.objects.cancelled()] == [onward]
    assert position(a1()).lands_at == back.flights.get().arrives_at


def test_a_change_while_a_round_clears_cancels_what_it_then_grants(world):
    world.bid(world.owner, "A1", 10, "ROOF")
    world.close()
    alter(world, "ROOF", max_size_m=12)
    world.clear()
    assert "too large" in Flight.objects.cancelled().get().cancel_reason


def test_a_type_cannot_undo_a_bid_that_a_retry_may_yet_grant(world):
    hopper = save_type(None, "HOPPER", TAXI | {"name": "Hopper", "range_km": 5}, now=world.now)
    world.bid(world.owner, "A2", 9000, "ROOF")
    lifecycle.fail_round(world.close(), "Its worker gave up.", now=world.now)
    with pytest.raises(ConflictError, match="may yet be granted"):
        retype(world, world.owner, hopper, "A2")
    lifecycle.cancel_round(None, world.round.pk, now=world.now)
    retype(world, world.owner, hopper, "A2")
    assert hopper.aircraft.get().registration == "A2"


@pytest.fixture
def dependent(world):
    """A1 flies from Roof to Quay, and can fly back only thanks to a visit to Pier's chargers."""
    alter_type(world, range_km=34)
    alter(world, "QUAY", chargers=False)
    fly(world, ("ROOF", 0, 1), ("QUAY", 2, 3))
    return fly(world, ("PIER", 6, 7), ("QUAY", 9, 10)), fly(world, ("ROOF", 13, 14))


@pytest.mark.parametrize("policy", ["efficiency", "congestion", "random"])
def test_a_policy_that_cancels_the_visit_to_the_charger_cancels_what_needed_it(world, dependent, policy):
    charging, onward = dependent
    lands_at = charging.flights.first().arrives_at
    closure = {"vertiport": world.pier, "arrivals": 0, "reason": "Fog", "starts_at": lands_at}
    add_rule(
        None,
        {**closure, "ends_at": lands_at + world.round.grid.length},
        now=world.now,
        decision=Decision.parse(policy),
    )
    assert {flight.reservation for flight in Flight.objects.cancelled()} == {charging, onward}
    assert "too far: 46 km since the last charger" in onward.flights.get().cancel_reason


def test_giving_back_the_visit_to_the_charger_wins_no_refund_for_what_needed_it(world, dependent):
    charging, onward = dependent
    give_backs.give_back(world.owner, charging.pk, now=world.now)
    assert onward.flights.cancelled().get().own_doing
    # Roof is still free, but no longer within range.
    offered = [notice.alternative for notice in Notice.objects.filter(text__contains="to Roof is cancelled")]
    assert [TimedLeg.from_json(legs[-1]).destination for legs in offered if legs] == ["PIER"]


def test_an_explanation_offers_no_vertiport_that_the_aircraft_is_too_large_for(world):
    save_place(
        None, Vertiport, "DOCK", {"name": "Dock", "latitude": 37.8, "longitude": -122.28}, now=world.now
    )
    world.bid(world.owner, "A1", 10)
    alter(world, "QUAY", arrivals=0)
    round = world.clear()

    def offered():
        alternative = explain_menus(world.owner, round, ["A1"])[0].routes[0].alternative
        return alternative and alternative.legs[-1].destination

    assert offered() == "DOCK"
    alter(world, "DOCK", max_size_m=12)
    assert offered() is None


def test_a_priority_flight_waits_for_recharging_and_keeps_to_range_and_size(world):
    def place(*legs):
        return place_priority_flight(None, "A1", legs, "Medical", now=world.now)

    alter_type(world, recharge_minutes=50, range_km=20)
    with pytest.raises(RefusedError, match="leg 2 leaves too soon"):
        place(world.leg("QUAY", 1, 2), world.leg("PIER", 3, 4))
    with pytest.raises(RefusedError, match="leg 2 is too far"):
        place(world.leg("QUAY", 1, 2), world.leg("ROOF", 9, 10))
    legs = priority_legs(get_market(), a1(), [Hop(world.quay), Hop(world.pier)], world.now)
    assert (legs[1].departs_at - legs[0].arrives_at).seconds == 30 * 60
    assert place(*legs).flights.count() == 2


def test_a_diversion_keeps_to_range_and_size_and_counts_what_it_flew(world):
    flight = fly(world, ("QUAY", 1, 3)).flights.get()
    world.at = flight.begins_at + world.round.grid.length  # half way
    arrives_at = flight.arrives_at + 2 * world.round.grid.length

    def divert(code):
        divert_flight(None, flight.pk, code, arrives_at, now=world.now)

    def offered():
        return {
            landing.vertiport.code for landing in free_landings(get_market(), Flight.objects.get(), world.now)
        }

    assert offered() == {"PIER", "QUAY"}
    with pytest.raises(RefusedError, match="too far: 26 km"):
        divert("ROOF")
    alter(world, "PIER", max_size_m=12)
    with pytest.raises(RefusedError, match="too large"):
        divert("PIER")
    alter_type(world, range_km=30)
    divert("ROOF")
    assert round(position(a1()).km) == 25


def test_an_operator_corrects_a_type_only_until_the_aircraft_has_a_flight(world):
    retype(world, world.owner, None)
    retype(world, world.owner, world.taxi)
    with pytest.raises(PermissionDenied):
        retype(world, world.rival, None)
    world.bid(world.owner, "A1", 10)
    world.close()
    with pytest.raises(ConflictError, match="being cleared"):
        retype(world, world.owner, None)
    world.clear()
    with pytest.raises(ConflictError, match="only an administrator"):
        change_aircraft(world.owner, "A1", {"type": None, "turnaround_minutes": 1}, now=world.now)
    assert a1().turnaround_minutes == 5
    retype(world, world.administrator, None)
    assert a1().type is None


def test_retiring_an_aircraft_and_adding_it_again_keeps_its_type(world):
    fly(world, ("QUAY", 1, 2))
    world.wait(hours=1)
    registry.retire_aircraft(world.owner, "A1", now=world.now)
    save_type(None, "FAR", {**TAXI, "name": "Far", "range_km": 500}, now=world.now)
    with pytest.raises(RefusedError, match="has flown as Taxi"):
        registry.add_aircraft(
            world.owner, world.alto, [registry.NewAircraft("a1", None, type="FAR")], now=world.now
        )
    [again] = registry.add_aircraft(
        world.owner, world.alto, [registry.NewAircraft("A1", None)], now=world.now
    )
    assert again.type == world.taxi
    with pytest.raises(ConflictError, match="in use"):
        remove_type(None, "TAXI", now=world.now)
    with pytest.raises(ConflictError, match="only an administrator"):
        retype(world, world.owner, None)


def test_declaring_a_type_is_no_way_to_have_a_flight_refunded(world):
    world.bid(world.owner, "A2", 10, "ROOF")
    world.clear()
    alter_type(world, range_km=15)
    with pytest.raises(ConflictError, match=r"too far.*Give it back"):
        retype(world, world.owner, world.taxi, "A2", decision=DECIDED)
    assert (world.cancelled(), world.taxi.aircraft.count()) == ([], 1)


def test_a_fleet_sheet_gives_types_by_name_or_code_and_warns_of_strangers(world):
    sheet = b"Aircraft,Vertiport,Type\nA1,Pier,\nA2,Pier,taxi\nA3,Roof,TAXI\nA4,Roof,Airship\n"
    change = read_fleet_change(world.owner, sheet, now=world.now)
    assert (change.changed, world.taxi.aircraft.count()) == (["A2"], 1)
    assert "no aircraft type Airship" in change.warnings[0]
    for _ in range(2):
        change_fleet(world.owner, change, now=world.now)
    assert [aircraft.registration for aircraft in world.taxi.aircraft.all()] == ["A1", "A2", "A3"]
