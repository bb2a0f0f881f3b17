from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Change, Menu, Notice
from auctions.selectors.bidding.menus import published_receipts
from auctions.selectors.rounds.records import unsealed_case
from auctions.services.bidding import menus
from auctions.services.bidding.drafts import Draft
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.flights import interventions
from auctions.services.flights.disruptions import Decision
from auctions.services.market import configuration


@pytest.fixture(autouse=True)
def _open(world):
    world.open()


def test_every_version_is_kept_and_the_latest_counts(world):
    first = world.bid(world.owner, "A1", 10)
    second = world.bid(world.teammate, "A1", 20, replaces=1)
    assert published_receipts(world.round) == []
    round = world.close()
    assert [route.bid for route in unsealed_case(round).aircraft["A1"].routes] == [20]
    assert published_receipts(round) == sorted([first.receipt, second.receipt])


def test_a_double_submit_changes_nothing_even_after_the_deadline(world):
    first = world.bid(world.owner, "A1", 10, replaces=0)
    assert world.bid(world.owner, "A1", "10.00", replaces=0) == first
    world.close()
    assert world.bid(world.owner, "A1", 10, replaces=0) == first
    assert Menu.objects.count() == Change.objects.filter(action="menu filed").count() == 1


def test_a_stale_form_does_not_overwrite_a_teammates_menu(world):
    newer = world.bid(world.teammate, "A1", 20, replaces=0)
    with pytest.raises(
        ConflictError, match="A1: its menu has changed since you read it, and is now version 1"
    ):
        world.bid(world.owner, "A1", 10, replaces=0)
    with pytest.raises(ConflictError):
        menus.withdraw_menu(world.owner, world.round.pk, "A1", now=world.now, replaces=0)
    assert Menu.objects.get() == newer


def test_a_withdrawn_menu_does_not_count(world):
    world.bid(world.owner, "A1", 10)
    assert menus.withdraw_menu(world.owner, world.round.pk, "A1", now=world.now).withdrawn
    assert unsealed_case(world.close()).aircraft["A1"].routes == ()


def test_the_servers_clock_decides_the_deadline_though_the_round_is_still_open(world):
    world.at = world.round.closes_at - timedelta(microseconds=1)
    world.bid(world.owner, "A1", 10)
    world.at = world.round.closes_at
    with pytest.raises(ConflictError, match="takes no more bids"):
        world.bid(world.rival, "B1", 10)
    assert [a.id for a in unsealed_case(world.close()).aircraft.values() if a.routes] == ["A1"]


def test_a_bid_that_waited_for_the_lock_while_the_round_closed_is_refused(world):
    world.at = world.now
    world.close()
    with pytest.raises(ConflictError, match="takes no more bids"):
        world.bid(world.owner, "A1", 10)


@pytest.mark.parametrize(
    ("bid", "legs", "cause"),
    [
        (-1, [("QUAY", 1, 2)], "the bid must be from 0 to 10,000,000"),
        ("NaN", [("QUAY", 1, 2)], "the bid must be from 0"),
        ("0.001", [("QUAY", 1, 2)], "whole cents"),
        (1, [], "at least one leg"),
        (1, [("MOON", 1, 2)], "unknown vertiport MOON"),
        (1, [("QUAY", 3, 2)], "before it departs"),
        (1, [("QUAY", 1, 12)], "outside the horizon"),
        (1, [("QUAY", None, 2)], "needs a time of departure"),
        (1, [("QUAY", 1, 2, ("FOG", 1, 2))], "unknown sector FOG"),
        (1, [("QUAY", 1, 2, ("NARROWS", 1, 3))], "leave its sectors by the time it arrives"),
        (1, [("QUAY", 3, 4), ("ROOF", 1, 2)], "leg 2 departs"),
        (1, [("QUAY", 1, 2), ("ROOF", 2, 3)], "leg 2 begins before the 5-minute turnaround ends"),
    ],
)
def test_a_route_that_cannot_be_flown_is_refused_by_aircraft_route_and_cause(world, bid, legs, cause):
    good = world.route(1, world.leg("ROOF", 1, 2))
    drafts = [
        Draft("A2", (good,)),
        Draft("A1", (good, world.route(bid, *(world.leg(*leg) for leg in legs)))),
    ]
    with pytest.raises(RefusedError, match=f"^A1, route 2: .*{cause}"):
        menus.file_menus(world.owner, world.round.pk, drafts, now=world.now)
    assert not Menu.objects.exists()


def test_a_time_between_slots_is_refused_not_rounded(world):
    leg = world.leg("QUAY", 1, 2)
    with pytest.raises(RefusedError, match="start of a 5-minute slot"):
        world.file(
            world.owner, "A1", world.route(1, replace(leg, departs_at=leg.departs_at + timedelta(minutes=1)))
        )


def test_only_the_owner_bids(world):
    with pytest.raises(RefusedError, match="A1: is not in your fleet"):
        world.bid(world.rival, "A1", 10)
    with pytest.raises(PermissionDenied):
        world.bid(world.administrator, "A1", 10)


def test_an_aircraft_bids_onward_from_its_last_grant_after_its_turnaround(world):
    world.contest()
    lands = world.round.grid.time(2)
    slot = world.open().grid.slot(lands)
    with pytest.raises(ConflictError, match="it will be at Quay"):
        world.bid(world.owner, "A1", 5, "ROOF", slot + 1, slot + 2, origin="PIER")
    with pytest.raises(RefusedError, match="before its commitments end and it is ready"):
        world.bid(world.owner, "A1", 5, "ROOF", slot, slot + 1)
    assert world.bid(world.owner, "A1", 5, "ROOF", slot + 1, slot + 2).origin == world.quay


def test_only_an_aircraft_whose_menu_is_being_cleared_must_wait(world):
    world.bid(world.owner, "A1", 10)
    world.close()
    world.open()
    with pytest.raises(ConflictError, match="is being cleared"):
        world.bid(world.owner, "A1", 10)
    assert world.bid(world.owner, "A2", 10).version == 1


def test_a_menu_from_where_the_aircraft_will_no_longer_be_is_withdrawn_with_a_notice(world):
    reservation = world.contest().reservations.get()
    world.open()
    world.bid(world.owner, "A1", 5, "ROOF", 6, 7)
    interventions.cancel_reservation(
        None, reservation.pk, "Birds", now=world.now, decision=Decision.parse("random")
    )
    latest = world.round.menus.get(latest=True)
    assert (latest.version, latest.withdrawn, latest.filed_by) == (2, True, None)
    assert "it now starts from Pier" in Notice.objects.get(kind="menu", operator=world.alto).text
    assert world.clear().status == "cleared"


def test_the_currency_cannot_change_under_bids(world):
    world.file(world.owner, "A1", stay_value=Decimal(3))
    with pytest.raises(ConflictError, match="Bids have been made in USD"):
        configuration.update_market(None, {"currency": "EUR"}, now=world.now)


def test_one_operator_cannot_make_the_round_too_large(world, monkeypatch):
    monkeypatch.setattr(menus, "MAX_FILED", 5)
    through = world.route(1, world.leg("QUAY", 0, 3, ("NARROWS", 0, 3)))
    world.file(world.owner, "A1", through)
    with pytest.raises(RefusedError, match="would hold 8 legs and sector slots, and the limit is 5"):
        world.file(world.owner, "A2", through)
    world.file(world.rival, "B1", through)
    world.bid(world.owner, "A1", 2)
    assert world.file(world.owner, "A2", through).size == 4
