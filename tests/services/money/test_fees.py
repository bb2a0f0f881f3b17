"""The world's first round closes at 12:05, and its slots begin at 12:15."""

from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction

from auctions.demo.fees import post_fees
from auctions.models import Change, Event, Fee, Flight, LedgerEntry, Market, Notice, Route
from auctions.selectors.fees.dues import fees_to_come
from auctions.selectors.fees.tariff import Tariff, total
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.fleet import registry
from auctions.services.flights import give_backs, interventions
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.priority import place_priority_flight
from auctions.services.market import configuration
from auctions.services.money import billing, fees
from auctions.services.rounds import scheduler
from tests.fee_audit import fee_faults
from tests.fees import billed, pass_time, post
from tests.world import World

EFFICIENCY = Decision.parse("efficiency")
NOON = datetime(2027, 6, 1, 19, tzinfo=UTC)


@pytest.fixture
def world(db):
    return World(at=NOON)


def fly(world, *legs, aircraft="A1"):
    world.open()
    world.file(world.owner, aircraft, world.route(100, *(world.leg(*leg) for leg in legs)))
    return world.clear()


def said(entry):
    return entry.description.replace("\N{NO-BREAK SPACE}", " ")


def test_nothing_is_charged_until_a_fee_is_posted(world):
    fly(world, ("QUAY", 1, 2), ("PIER", 8, 9))
    pass_time(world, minutes=30)
    world.give_back(world.owner, "A1")
    pass_time(world, hours=5)
    assert billed() == []


def test_a_landing_is_billed_as_it_lands_and_says_what_it_is_for(world):
    post(world, "landing", 12)
    world.contest()
    pass_time(world, minutes=24)
    assert (billed(), fees_to_come(world.alto.pk), fees_to_come(world.breeze.pk)) == ([], 12, 0)
    world.wait(minutes=1)
    scheduler.keep_time(world.now)
    entry = LedgerEntry.objects.fees().get()
    assert said(entry) == "Landing at Quay of the 1 Jun 12:20 flight of A1 from Pier to Quay."
    assert (entry.vertiport, entry.flight, world.owes(world.alto)) == (world.quay, Flight.objects.get(), 82)
    assert fees_to_come(world.alto.pk) == 0
    assert Event.objects.filter(feed=world.alto.pk, data__entry=entry.pk).count() == 1


def test_a_vertiports_own_fee_and_its_hours_come_first(world):
    post(world, "landing", 30, vertiport=world.quay, daily_from=time(12, 30), daily_until=time(13))
    post(world, "landing", 20, vertiport=world.quay)
    post(world, "landing", 0, vertiport=world.roof)
    post(world, "landing", 10)
    fly(world, ("QUAY", 0, 1), ("PIER", 2, 3), ("QUAY", 4, 5), ("ROOF", 6, 7), ("QUAY", 8, 9), (None, 10, 11))
    pass_time(world, hours=2)
    assert [amount for *_, amount in billed()] == [20, 10, 30, 20]


def test_a_flight_pays_the_fees_that_were_posted_when_its_round_opened(world):
    post(world, "landing", 10)
    world.open()
    dearer = post(world, "landing", 99)
    post(world, "give-back", 50)
    fly(world, ("QUAY", 1, 2), ("PIER", 10, 11))
    world.open()
    fees.end_fee(None, dearer.pk, now=world.now)
    fly(world, ("ROOF", 1, 2), aircraft="A2")
    fly(world, ("PIER", 4, 5), aircraft="A2")
    pass_time(world, minutes=55)
    world.give_back(world.owner, "A1")
    pass_time(world, hours=2)
    assert billed() == [("A1", "landing", 10), ("A2", "landing", 99)]


def test_early_booking_counts_from_the_closing_to_the_first_movement(world):
    post(world, "early-booking", 4, free_minutes=12)
    fly(world, ("QUAY", 3, 4), ("PIER", 8, 9))
    fly(world, ("ROOF", 0, 1), aircraft="A2")
    [entry] = LedgerEntry.objects.fees()
    assert said(entry) == "Booking the 1 Jun 12:30 flight of A1 from Pier to Quay early: 13 min at 4.00 USD."
    assert entry.amount == 52


def test_the_bill_is_what_was_quoted(world):
    post(world, "landing", 7)
    post(world, "early-booking", Decimal("1.25"), free_minutes=3)
    post(world, "parking", Decimal("0.33"), free_minutes=10, vertiport=world.quay)
    round = fly(world, ("QUAY", 1, 2), ("PIER", 10, 11))
    legs = world.grant("A1").route.timed_legs
    pass_time(world, hours=3)
    quoted = total(Tariff.of_round(round).route("PIER", legs, round.closes_at))
    assert world.owes(world.alto) == quoted == 14 + 15 + Decimal("9.90")


@pytest.mark.parametrize("how", ["cancel", "ground", "cut"])
def test_a_flight_that_the_market_cancels_pays_nothing(world, how):
    for kind in ("landing", "early-booking", "give-back", "no-show"):
        post(world, kind, 5)
    world.contest()
    assert world.owes(world.alto) == 70 + 75
    decided = {"now": world.now, "decision": EFFICIENCY}
    if how == "cancel":
        interventions.cancel_reservation(None, world.grant("A1").pk, "Fog", **decided)
    elif how == "ground":
        interventions.ground_aircraft(None, "A1", "Rotor", **decided)
    else:
        world.cut(world.quay, 0, 5, arrivals=0)
    pass_time(world, hours=2)
    assert billed() == [("A1", "early-booking", 75), ("A1", "early-booking", -75)]
    assert world.owes(world.alto) == 0


def test_nor_does_one_that_is_cancelled_as_it_is_granted(world):
    post(world, "early-booking", 5)
    world.open()
    world.bid(world.owner, "A1", 120)
    world.close()
    world.cut(world.quay, 0, 5, arrivals=0)
    world.clear()
    assert (world.cancelled(), billed()) == (["A1"], [])


def test_a_priority_flight_pays_nothing(world):
    post(world, "landing", 5)
    world.open()
    place_priority_flight(None, "A1", [world.leg("QUAY", 1, 2)], "Medical", now=world.now)
    pass_time(world, hours=1)
    assert (Flight.objects.count(), billed()) == (1, [])


def test_each_flight_given_back_pays_and_more_when_late(world):
    post(world, "give-back", 40, late_minutes=15, late_amount=25)
    post(world, "early-booking", 1)
    post(world, "landing", 9)
    fly(world, ("QUAY", 1, 2), ("PIER", 3, 4))
    pass_time(world, minutes=15)
    world.give_back(world.owner, "A1")
    pass_time(world, hours=2)
    assert billed() == [("A1", "early-booking", 15), ("A1", "give-back", 65), ("A1", "give-back", 40)]
    assert said(LedgerEntry.objects.get(amount=65)).endswith("and 25.00 USD for less than 15 min of notice.")


def test_giving_back_only_the_first_of_a_chain_saves_nothing(world):
    post(world, "give-back", 40)
    fly(world, ("QUAY", 1, 2))
    first = world.grant("A1")
    fly(world, ("ROOF", 6, 7))
    give_backs.give_back(world.owner, first.pk, now=world.now)
    assert billed() == [("A1", "give-back", 40)] * 2


def test_what_rivals_bid_does_not_change_the_fee_for_displacing_them(world):
    post(world, "give-back", 40, rival_amount=100)
    world.add_aircraft(world.alto, "ROOF", "A3")
    world.open()
    world.bid(world.owner, "A3", 1, "PIER", 1, 2)
    world.bid(world.rival, "B1", 80, "ROOF", 2, 3)
    world.file(world.rival, "B2", world.route(90, world.leg("ROOF", 2, 3), world.leg("QUAY", 6, 7)))
    world.clear()
    bills = []
    for bid, cancelled in ((80, ["A3", "B1"]), (900, ["A3", "B2", "B2"])):
        with transaction.atomic():
            Route._base_manager.filter(bid=80).update(bid=bid)
            world.give_back(world.owner, "A3")
            assert world.cancelled() == cancelled
            bills.append([amount for *_, amount in billed()])
            transaction.set_rollback(True)
    assert bills in ([[40, 100]] * 2, [[40, 200]] * 2)  # a draw decides between the two, and no bid


def test_waiting_until_the_rival_is_in_the_air_does_not_dodge_that_fee(world):
    post(world, "give-back", 0, rival_amount=100)
    world.add_aircraft(world.alto, "QUAY", "A3", "A4")
    world.open()
    world.bid(world.owner, "A3", 10, "PIER", 3, 4)
    world.bid(world.rival, "B1", 80, "QUAY", 1, 3)
    world.at = world.clear().grid.time(2)
    world.give_back(world.owner, "A3")
    assert (world.cancelled(), billed()) == (["A3"], [("A3", "give-back", 100)])


def test_a_refund_leaves_the_fees_of_other_flights_alone(world):
    post(world, "early-booking", 3)
    world.open()
    world.bid(world.owner, "A2", 50, "ROOF")
    world.contest()
    interventions.cancel_reservation(None, world.grant("A1").pk, "Fog", now=world.now, decision=EFFICIENCY)
    assert LedgerEntry.objects.get(kind="refund").amount == -70
    assert world.owes(world.alto) == 45


def test_parking_is_billed_on_the_hour_and_as_a_stay_ends_with_or_without_a_menu(world):
    post(world, "parking", Decimal("0.5"), free_minutes=20)
    fly(world, ("QUAY", 1, 2))
    pass_time(world, minutes=59)
    assert billed() == [("A1", "parking", 10)]
    pass_time(world, minutes=1)
    assert billed()[1:] == [("A1", "parking", 7.5), *((name, "parking", 30) for name in ("A2", "B1", "B2"))]
    stay = LedgerEntry.objects.get(vertiport=world.quay)
    assert said(stay) == "A1 was parked at Quay from 1 Jun 12:45 to 13:00: 15 min at 0.50 USD."


def test_parking_pays_the_fee_of_each_minute(world):
    world.wait(minutes=10, seconds=30)
    post(world, "parking", 1)
    post(world, "parking", 0, daily_from=time(12, 50), daily_until=time(6))
    pass_time(world, minutes=10)
    post(world, "parking", 3)
    pass_time(world, hours=18)
    pass_time(world, minutes=40)
    assert [amount for *_, amount in billed(aircraft__registration="B1")] == [10, 29 * 3, 60 * 3]


def test_retiring_an_aircraft_and_adding_it_again_earns_no_free_time(world):
    post(world, "parking", 1, free_minutes=30)
    for _ in range(4):
        world.wait(minutes=15)
        registry.retire_aircraft(world.owner, "A1", now=world.now)
        world.add_aircraft(world.alto, "PIER", "A1")
    pass_time(world, minutes=1)
    assert [amount for *_, amount in billed(aircraft__registration="A1")] == [15] * 4


def test_nor_does_doing_that_every_few_seconds(world):
    post(world, "parking", 1)
    for _ in range(6):
        world.wait(seconds=50)
        registry.retire_aircraft(world.owner, "A1", now=world.now)
        world.add_aircraft(world.alto, "PIER", "A1")
    pass_time(world, minutes=55)
    assert sum(amount for *_, amount in billed(aircraft__registration="A1")) == 60 + 5


def test_a_flight_that_is_given_back_does_not_end_the_stay(world):
    post(world, "parking", 1)
    fly(world, (None, 1, 2))
    pass_time(world, minutes=19)
    world.give_back(world.owner, "A1")
    pass_time(world, minutes=41)
    assert billed(aircraft__registration="A1") == [("A1", "parking", 60)]


@pytest.mark.parametrize("step", [23, 60, 13 * 60])
def test_downtime_and_the_change_of_the_clocks_change_no_bill(db, step):
    world = World(at=datetime(2027, 11, 7, 8, tzinfo=UTC))  # 01:00, which comes again an hour later
    post(world, "parking", 1, daily_from=time(1, 30), daily_until=time(2, 15), vertiport=world.quay)
    post(world, "landing", 9)
    fly(world, ("QUAY", 1, 2))
    for _ in range(max(2, 200 // step)):
        pass_time(world, minutes=step)
    assert sum(amount for *_, amount in billed(incurred_at__lt=datetime(2027, 11, 8, tzinfo=UTC))) == 9 + 75


def test_a_step_that_dies_or_runs_twice_bills_once(world, monkeypatch):
    post(world, "landing", 12)
    post(world, "parking", 1, vertiport=world.quay)
    fly(world, ("QUAY", 1, 2))
    world.wait(hours=1)
    monkeypatch.setattr(billing, "parking_dues", lambda *question: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        billing.bill_due(world.now)
    monkeypatch.undo()
    for behind in (0, 0, 40):  # a second scheduler, whose clock is slow
        billing.bill_due(world.now - timedelta(minutes=behind))
        billing.bill_again(
            Market.objects.get(), Flight.objects.all(), now=world.now - timedelta(minutes=behind)
        )
    Market.objects.update(fees_billed_until=NOON)
    billing.bill_due(world.now)
    assert billed() == [("A1", "landing", 12), ("A1", "parking", 35)]
    twin = LedgerEntry.objects.fees().values().first() | {"id": None}
    with pytest.raises(IntegrityError), transaction.atomic():
        LedgerEntry.objects.create(**twin)


def test_a_waived_fee_is_not_billed_again(world):
    post(world, "early-booking", 1)
    world.contest()
    entry = LedgerEntry.objects.fees().get()
    with pytest.raises(PermissionDenied):
        fees.waive_fee(world.owner, entry.pk, "Please", now=world.now)
    waiver = fees.waive_fee(world.administrator, entry.pk, "First week", now=world.now)
    assert waiver.description.startswith(f"Entry {entry.pk} is waived (First week). It read: Booking")
    for other in LedgerEntry.objects.all():
        with pytest.raises(RefusedError):
            fees.waive_fee(None, other.pk, "Again", now=world.now)
    pass_time(world, hours=1)
    assert world.owes(world.alto) == 70
    Flight.objects.update(cancelled_at=NOON)  # nor taken back a second time
    billing.bill_again(Market.objects.get(), Flight.objects.all(), now=world.now)
    assert (world.owes(world.alto), list(fee_faults())) == (70, [])


def test_the_demo_charges_no_parking_while_it_is_stopped(world, django_assert_max_num_queries):
    post_fees(world.now)
    pass_time(world, minutes=10)
    world.wait(days=40)
    post_fees(world.now)
    with django_assert_max_num_queries(100):
        pass_time(world, minutes=50)
    assert [amount for *_, amount in billed(aircraft__registration="A1")] == [5, 25]


def test_posting_replaces_the_same_fee_and_is_logged_and_told(world):
    old, new = post(world, "landing", 10), post(world, "landing", 15)
    assert list(Fee.objects.posted()) == [new]
    change = Change.objects.first()
    assert (change.before["terms"][:5], change.after["terms"][:5]) == ("10.00", "15.00")
    assert "Landing fee has changed" in Notice.objects.filter(operator=world.breeze).first().text
    with pytest.raises(ConflictError, match="replaced already"):
        fees.end_fee(None, old.pk, now=world.now)
    for user in (world.owner, world.regulator):
        with pytest.raises(PermissionDenied):
            fees.end_fee(user, new.pk, now=world.now)
        with pytest.raises(PermissionDenied):
            fees.post_fee(user, {"kind": "landing", "amount": 0}, now=world.now)


@pytest.mark.parametrize(
    ("kind", "more", "place"),
    [
        ("toll", {}, "kind"),
        ("landing", {"amount": -1}, "amount"),
        ("landing", {"free_minutes": 5}, "free_minutes"),
        ("landing", {"daily_from": time(0)}, "daily_until"),
        ("landing", {"daily_from": time(7), "daily_until": time(7)}, "daily_until"),
        ("parking", {"daily_from": time(7, 0, 30), "daily_until": time(8)}, "daily_from"),
        ("give-back", {"late_amount": 5}, "late_minutes"),
    ],
)
def test_a_wrong_fee_is_refused_and_replaces_nothing(world, kind, more, place):
    kept = post(world, "landing", 10)
    with pytest.raises(RefusedError) as refusal:
        fees.post_fee(None, {"kind": kind, "amount": 1} | more, now=world.now)
    assert [problem.place for problem in refusal.value.problems] == [place]
    assert list(Fee.objects.posted()) == [kept]


def test_fees_keep_to_the_currency(world):
    configuration.update_market(None, {"currency": "JPY"}, now=world.now)
    with pytest.raises(RefusedError, match="whole number of JPY"):
        post(world, "parking", Decimal("0.5"))
    post(world, "parking", 50)
    with pytest.raises(ConflictError, match="Fees have been posted in JPY"):
        configuration.update_market(None, {"currency": "USD"}, now=world.now)
