from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from auctions.services.bidding.drafts import Draft
from auctions.services.bidding.fitting import Fit
from auctions.services.bidding.rebidding import carry_menus, copy_losing_menus, losing_menus
from auctions.services.errors import ConflictError
from auctions.services.fleet import registry
from auctions.services.flights import interventions
from auctions.services.rounds import lifecycle


@pytest.fixture
def world(world):
    """Its clock stands still, so that no test straddles the beat that decides a round's slots."""
    world.at = world.now
    return world


@pytest.fixture
def lost(world):
    """B1 had three routes and lost, and the round now open starts two slots later."""
    world.open()
    world.bid(world.owner, "A1", 5, "ROOF")
    routes = [
        world.route(bid, world.leg("QUAY", t, t + 1, ("NARROWS", t, t + 1))) for bid, t in ((3, 0), (2, 4))
    ]
    world.file(world.rival, "B1", *routes, world.route(1, world.leg("QUAY", 10, 11)), stay_value=Decimal(9))
    world.clear()
    world.wait(minutes=10)
    world.open()
    return world


def test_a_losing_menu_moves_later_as_a_whole(lost):
    [menu], proposal = copy_losing_menus(lost.rival, lost.round, now=lost.now)
    assert menu.timed_routes == (
        lost.route(3, lost.leg("QUAY", 0, 1, ("NARROWS", 0, 1))),
        lost.route(2, lost.leg("QUAY", 4, 5, ("NARROWS", 4, 5))),
        lost.route(1, lost.leg("QUAY", 10, 11)),
    )
    assert (menu.stay_value, proposal.notes) == (9, {"B1": "Moved 10 min later."})
    assert copy_losing_menus(lost.rival, lost.round, now=lost.now)[0] == []


def test_or_keeps_its_times_without_the_routes_that_have_passed(lost):
    [draft] = losing_menus(lost.rival, lost.round, Fit.DROP, now=lost.now).drafts
    assert [(route.bid, lost.round.grid.leg(route.legs[0]).departs) for route in draft.routes] == [
        (2, 2),
        (1, 8),
    ]
    assert not lost.round.menus.exists()


def test_winners_rivals_and_menus_on_file_are_not_copied(lost):
    assert losing_menus(lost.owner, lost.round, now=lost.now).drafts == []
    lost.bid(lost.rival, "B1", 8)
    assert losing_menus(lost.rival, lost.round, now=lost.now).drafts == []
    with pytest.raises(PermissionDenied):
        losing_menus(lost.regulator, lost.round, now=lost.now)


def test_an_aircraft_that_cannot_bid_is_left_out_with_the_cause(lost):
    interventions.ground_aircraft(None, "B1", "A cracked rotor", now=lost.now)
    proposal = losing_menus(lost.rival, lost.round, now=lost.now)
    assert (proposal.drafts, proposal.left_out) == ([], {"B1": "is grounded"})


def test_a_new_aircraft_does_not_inherit_the_bids_of_a_retired_namesake(lost):
    registry.retire_aircraft(None, "B1", now=lost.now)
    lost.add_aircraft(lost.breeze, "PIER", "B1")
    assert losing_menus(lost.rival, lost.round, now=lost.now).drafts == []


def test_the_menus_of_a_cancelled_round_count_as_losing(world):
    world.open()
    routes = world.bid(world.owner, "A1", 5).timed_routes
    lifecycle.cancel_round(None, world.round.pk, now=world.now)
    assert [d.routes for d in losing_menus(world.owner, world.open(), now=world.now).drafts] == [routes]


def test_a_menu_that_loses_every_route_never_becomes_a_withdrawal(lost):
    lost.bid(lost.rival, "B2", 8)
    passed = Draft("B2", (lost.route(1, lost.leg("QUAY", -1, 0)),))
    proposal = carry_menus(lost.rival, lost.round, [passed], Fit.DROP, now=lost.now)
    assert (proposal.drafts, list(proposal.left_out)) == ([], ["B2"])


def test_routes_pushed_past_the_horizon_and_aircraft_that_moved_are_left_out(lost):
    early, late = (lost.route(1, lost.leg("QUAY", t, t + 1)) for t in (-1, 10))
    drafts = [
        Draft("A1", (late,), origin="PIER"),
        Draft("A2", (early, late), origin="PIER"),
        Draft("B1", (late,)),
    ]
    proposal = carry_menus(lost.owner, lost.round, drafts, Fit.MOVE, now=lost.now)
    assert [draft.routes for draft in proposal.drafts] == [(lost.route(1, lost.leg("QUAY", 0, 1)),)]
    assert "Left out 1 route that would then end past the last slot" in proposal.notes["A2"]
    assert proposal.left_out == {
        "A1": "it will be at Roof, so its routes start there",
        "B1": "is not in your fleet",
    }


def test_routes_that_lost_to_a_firm_grant_go_to_the_next_free_time_at_the_nearest_bid(world):
    world.open()
    world.bid(world.owner, "A1", 120)
    world.file(world.rival, "B1", world.route(70, world.leg("QUAY", 1, 2)), stay_value=Decimal(1))
    world.clear()
    world.open()
    [draft] = losing_menus(world.rival, world.round, now=world.now, to_free=True).drafts
    assert draft.routes == (world.route(70, world.leg("QUAY", 2, 3)),)
    both = Draft("B1", (world.route(70, world.leg("QUAY", 1, 2)), world.route(60, world.leg("QUAY", 2, 3))))
    proposal = carry_menus(world.rival, world.round, [both], Fit.MOVE, now=world.now, to_free=True)
    assert proposal.drafts[0].routes == both.routes[1:]
    assert "Left out 1 route that then repeated another" in proposal.notes["B1"]


def test_nothing_is_copied_after_the_deadline(lost):
    with pytest.raises(ConflictError):
        copy_losing_menus(lost.rival, lost.round, now=lost.round.closes_at)
