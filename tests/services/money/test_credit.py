"""Payments, and the credit limit on filings and trips."""

import random
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Aircraft, Change, Event, Menu, Notice, Payment
from auctions.models.events import OVERSEERS
from auctions.planning.trips.budget import NO_CREDIT
from auctions.selectors.money.accounts import account
from auctions.selectors.money.credit import own_credit
from auctions.selectors.trips.free_times import outlook
from auctions.services.accounts.users import save_operator
from auctions.services.bidding import menus
from auctions.services.bidding.drafts import Draft
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.market.configuration import update_market
from auctions.services.money.fees import post_fee
from auctions.services.money.payments import record_payment, reverse_payment
from auctions.services.rounds import clearing, lifecycle
from auctions.services.rounds.scheduler import keep_time
from auctions.services.trips.editing import draft_trip
from tests.trips import TripWorld

START = datetime(2027, 6, 1, 16, tzinfo=UTC)


@pytest.fixture
def world(db):
    world = TripWorld(START)
    world.open()
    return world


def limit(world, amount, code="ALTO"):
    fields = {"credit_limit": None if amount is None else Decimal(str(amount))}
    save_operator(world.administrator, code, fields, now=world.now)


def pay(world, amount, **more):
    world.alto.refresh_from_db()
    return record_payment(world.administrator, world.alto, Decimal(str(amount)), now=world.now, **more)


def left(world):
    return own_credit(world.owner, world.now).left


def over():
    return pytest.raises(RefusedError, match="would pass your credit limit")


def test_a_payment_lowers_what_is_unpaid_and_a_reversal_undoes_it(world):
    world.contest()
    payment = pay(world, "30.50", reference="SEPA 1")
    assert account(world.alto).unpaid == Decimal("39.50")
    with pytest.raises(ConflictError, match="same amount, day and reference"):
        pay(world, "30.50", reference="SEPA 1")
    reversal = reverse_payment(world.administrator, payment.pk, "Wrong operator", now=world.now)
    assert (account(world.alto).unpaid, reversal.amount) == (70, Decimal("-30.50"))
    for done, cause in ((payment, "already been reversed"), (reversal, "itself a reversal")):
        with pytest.raises(ConflictError, match=cause):
            reverse_payment(world.administrator, done.pk, "Again", now=world.now)
    pay(world, "30.50", reference="SEPA 1")
    assert account(world.breeze).paid == 0


def test_a_payment_must_be_sound_and_the_administrators(world):
    for amount in ("0", "-1", "0.001", "1e15", "NaN"):
        with pytest.raises(RefusedError, match=r"^amount"):
            pay(world, amount)
    with pytest.raises(RefusedError, match="still to come"):
        pay(world, 1, received_on=world.now.date() + timedelta(days=1))
    for user in (world.owner, world.regulator):
        with pytest.raises(PermissionDenied):
            record_payment(user, world.alto, Decimal(1), now=world.now)
    assert not Payment.objects.exists()
    pay(world, 1)
    with pytest.raises(ConflictError, match="Payments have been made in USD"):
        update_market(None, {"currency": "EUR"}, now=world.now)


def test_each_aircraft_counts_with_its_dearest_entry_up_to_the_cent(world):
    limit(world, 200)
    routes = world.route(120, world.leg("QUAY", 1, 2)), world.route(90, world.leg("ROOF", 1, 2))
    world.file(world.owner, "A1", *routes, stay_value=Decimal(5))
    assert left(world) == 80
    with pytest.raises(RefusedError, match=r"limit of 200.00\sUSD by 0.01"):
        world.bid(world.teammate, "A2", "80.01")
    with over():
        world.file(world.owner, "A2", stay_value=Decimal(81))
    world.bid(world.owner, "A2", 80)
    world.bid(world.rival, "B1", 10**6)
    assert left(world) == 0


def test_a_batch_is_refused_whole(world):
    limit(world, 100)
    drafts = [Draft(name, (world.route(60, world.leg("ROOF", 1, 2)),)) for name in ("A1", "A2")]
    for attempt in (menus.check_menus, menus.file_menus):
        with over():
            attempt(world.owner, world.round.pk, drafts, now=world.now)
    assert not Menu.objects.exists()


def test_the_unpaid_balance_counts_until_it_is_paid(world):
    limit(world, 150)
    world.contest()
    world.open()
    with over():
        world.bid(world.owner, "A2", 81, "ROOF")
    pay(world, 1)
    world.bid(world.owner, "A2", 81, "ROOF")


def test_bids_count_while_their_round_clears_or_can_be_retried(world):
    limit(world, 100)
    world.bid(world.owner, "A1", 100)
    closed = world.close()
    world.open()
    with over():
        world.bid(world.owner, "A2", 1, "ROOF")
    lifecycle.fail_round(closed, clearing.TOO_LATE, now=world.now)
    assert left(world) == 0
    world.at = closed.starts_at
    assert left(world) == 100


def test_fees_count_on_top_of_a_bid(db):
    world = TripWorld(START)
    post_fee(None, {"kind": "landing", "amount": Decimal(15), "vertiport": world.quay}, now=START)
    world.open()
    limit(world, 100)
    with over():
        world.bid(world.owner, "A1", 86)
    world.file(
        world.owner, "A1", world.route(80, world.leg("QUAY", 1, 2)), world.route(90, world.leg("ROOF", 1, 2))
    )
    assert left(world) == 5
    world.bid(world.owner, "A1", 80)
    round = world.clear()
    assert (account(world.alto).unpaid, left(world)) == (0, 85)
    world.at = round.grid.time(3)
    keep_time(world.now)
    assert (account(world.alto).unpaid, left(world)) == (15, 85)


def test_over_the_limit_one_can_only_lower_or_withdraw(world):
    world.bid(world.owner, "A1", 100)
    limit(world, 10)
    world.bid(world.owner, "A1", 90)
    for aircraft, bid in (("A1", 91), ("A2", 0)):
        with over():
            world.bid(world.owner, aircraft, bid)
    menus.withdraw_menu(world.owner, world.round.pk, "A1", now=world.now)
    with over():
        world.bid(world.owner, "A1", 11)


def test_a_new_limit_shows_the_administrator_nothing_of_the_open_bids(world):
    world.bid(world.owner, "A1", 100)
    world.trip(world.owner, 70, destination="ROOF")

    def seen():
        rows = Change.objects, Event.objects.filter(feed=OVERSEERS), Notice.objects.filter(operator=None)
        return [each.count() for each in (*rows, Menu.objects)]

    def effect(amount):
        before = seen()
        limit(world, amount)
        return [b - a for a, b in zip(before, seen(), strict=True)]

    assert effect(1) == effect(150) == effect(1000) == [1, 1, 0, 0]
    assert world.alto.notices.filter(text__contains="new credit limit").count() == 3


def test_a_trip_waits_for_credit_and_bids_once_it_is_paid(world):
    limit(world, 100)
    first, second = world.trip(world.owner, 60), world.trip(world.owner, 60, destination="ROOF", departs=4)
    assert [world.row(trip).state for trip in (first, second)] == ["bidding", "waiting"]
    assert world.row(second).reason == NO_CREDIT
    payment = pay(world, 20)
    assert world.row(second).state == "bidding"
    reverse_payment(None, payment.pk, "Bounced", now=world.now)
    world.next_round()
    assert [world.row(trip).state for trip in (first, second)] == ["granted", "bidding"]  # the first was free


def test_trips_get_what_menus_leave_and_a_dear_one_holds_up_no_other(world):
    limit(world, 100)
    world.bid(world.owner, "A2", 50, "ROOF")
    dear, cheap = world.trip(world.owner, 51), world.trip(world.owner, 50, departs=6)
    world.close()
    assert max(world.offered("A1"))[0] == 50
    assert (world.row(dear).reason, world.row(cheap).state) == (NO_CREDIT, "bidding")


def test_trips_on_one_menu_count_once(world):
    Aircraft.objects.filter(registration="A2").update(grounded=True)
    limit(world, 60)
    world.trip(world.owner, 60), world.trip(world.owner, 55, destination="ROOF")
    world.close()
    assert {bid for bid, *_ in world.offered("A1")} >= {55, 60}


def test_the_trip_form_says_that_it_would_wait(world):
    limit(world, 10)
    fields = {"origin": world.pier, "destination": world.quay, "departs_at": world.round.grid.time(1)}
    trip = draft_trip(world.owner, fields | {"bid": Decimal(11)}, now=world.now)
    assert outlook(world.owner, trip, world.now).warning == NO_CREDIT


@pytest.mark.parametrize(("seed", "pricing"), [(1, "pseudo-bid"), (2, "status-quo")])
def test_no_round_takes_an_operator_past_its_limit(db, seed, pricing):
    world, chance = TripWorld(START, pricing=pricing), random.Random(seed)
    for code in ("ALTO", "BREEZE"):
        limit(world, 150, code)
    world.open()
    for _ in range(6):
        for user in (world.owner, world.rival):
            for origin, destination in (("PIER", "QUAY"), ("PIER", "QUAY"), ("QUAY", "PIER")):
                world.trip(user, chance.randint(40, 130), origin, destination, departs=2)
        world.next_round()
        assert max(map(world.owes, (world.alto, world.breeze))) <= 150
    assert world.owes(world.alto) + world.owes(world.breeze) > 0
