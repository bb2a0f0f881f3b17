"""Aircraft that the administrator has to approve."""

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Aircraft, Application, Event, Notice
from auctions.selectors.market.terms import get_market, weights
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.fleet import applications, approval
from auctions.services.fleet.fleet_sheets import change_fleet, read_fleet_change
from auctions.services.fleet.registry import NewAircraft, add_aircraft, retire_aircraft
from auctions.services.market.configuration import update_market


@pytest.fixture
def world(world):
    update_market(None, {"approval_required": True, "weighting": "fleet-size"}, now=world.now)
    return world


def ask(world, user, base, *names):
    assert add_aircraft(user, user.operator, [NewAircraft(name, base) for name in names], now=world.now) == []
    return list(user.operator.applications.filter(registration__in=names).values_list("pk", flat=True))


def test_a_thousand_paper_aircraft_raise_no_weight(world):
    before = weights(get_market())
    sheet = "Registration,Vertiport\n" + "".join(f"P{number},outside\n" for number in range(1000))
    for _ in range(2):
        change_fleet(
            world.owner, read_fleet_change(world.owner, sheet.encode(), now=world.now), now=world.now
        )
    assert weights(get_market()) == before
    assert (Application.objects.count(), Notice.objects.filter(operator=None).count()) == (1000, 1)
    approval.approve(world.administrator, [Application.objects.first().pk], now=world.now)
    assert weights(get_market())["ALTO"] > before["ALTO"]


def test_it_bids_only_once_it_is_approved(world):
    ids = ask(world, world.owner, "PIER", "A3")
    world.open()
    with pytest.raises(RefusedError, match="not in your fleet"):
        world.bid(world.owner, "A3", 10)
    for user in (world.owner, world.regulator):
        with pytest.raises(PermissionDenied):
            approval.approve(user, ids, now=world.now)
    approval.approve(world.administrator, ids, now=world.now)
    world.bid(world.owner, "A3", 10)
    assert not Application.objects.exists()
    assert Event.objects.get(feed=world.alto.pk, type="aircraft.approved").data["aircraft"] == "A3"


def test_it_holds_neither_a_stand_nor_a_registration_while_it_waits(world):
    first, second = ask(world, world.owner, "QUAY", "X1", "X2")
    theirs = ask(world, world.rival, "QUAY", "X1", "B3")
    approval.approve(world.administrator, theirs, now=world.now)
    for pk, cause in ((first, "already has this registration"), (second, "Quay has no free stand")):
        with pytest.raises(RefusedError, match=cause):
            approval.approve(world.administrator, [pk], now=world.now)
    assert Application.objects.count() == 2


def test_nothing_is_approved_that_changed_after_the_administrator_saw_it(world):
    seen = ask(world, world.owner, None, "A3", "A4")
    assert ask(world, world.owner, None, "A3") == seen[:1]
    ask(world, world.owner, "ROOF", "A3")
    with pytest.raises(ConflictError, match="changed, withdrawn or decided meanwhile"):
        approval.approve(world.administrator, seen, now=world.now)
    assert (Application.objects.count(), Aircraft.objects.count()) == (2, 4)


def test_a_refusal_gives_its_reason_and_only_the_owner_withdraws(world):
    first, second = ask(world, world.owner, None, "A3", "A4")
    approval.refuse(world.administrator, [first], "No certificate", now=world.now)
    assert world.alto.notices.first().text == "Not approved: A3. No certificate"
    for user in (world.rival, world.administrator):
        with pytest.raises(Application.DoesNotExist):
            applications.withdraw(user, second, now=world.now)
    applications.withdraw(world.teammate, second, now=world.now)
    assert not Application.objects.exists()


def test_a_retired_aircraft_needs_approval_again_but_the_administrators_own_never(world):
    retire_aircraft(world.owner, "A1", now=world.now)
    ask(world, world.owner, "ROOF", "A1")
    assert add_aircraft(world.administrator, world.alto, [NewAircraft("a1", "PIER")], now=world.now)
    assert not Application.objects.exists()
