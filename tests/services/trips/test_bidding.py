"""From trips to menus, and from results back to trips. Pier to Quay takes two slots, and a turnaround one."""

import logging
from decimal import Decimal
from unittest.mock import patch

import pytest
from django.db import IntegrityError, transaction

from auctions.models import Aircraft, AircraftType, Change, Flight, Market, Menu, Notice, Trip, Vertiport
from auctions.planning.trips.routing import NOT_ON_SALE
from auctions.selectors.money.statement import statement
from auctions.selectors.rounds.exports import export
from auctions.selectors.rounds.verification import verify_round
from auctions.selectors.trips.free_times import outlook
from auctions.selectors.trips.planning import TripPlanning
from auctions.services.bidding import menus
from auctions.services.bidding.rebidding import losing_menus
from auctions.services.errors import ConflictError
from auctions.services.flights import interventions
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.give_backs import give_back
from auctions.services.rounds import lifecycle, scheduler
from auctions.services.trips import editing


def only_a1(world):
    Aircraft.objects.filter(registration="A2").update(grounded=True)


def cancel(world, trip):
    reservation, how = world.row(trip).reservation, Decision.parse("efficiency")
    interventions.cancel_reservation(None, reservation, "Fog", now=world.now, decision=how)


def test_a_trip_goes_from_bidding_to_flown(world):
    trip = world.trip(world.owner, reference="AL1")
    assert world.row(trip).state == "bidding"
    round = world.next_round()
    row = world.row(trip)
    assert (row.state, row.flown_by, row.reason) == ("granted", "A1", "")
    assert (row.leaves_at, row.lands_at) == (round.grid.time(1), round.grid.time(3))
    assert world.grant("A1").reference == "AL1"
    assert [check for check in verify_round(world.regulator, round) if check.faults] == []
    world.at = row.lands_at
    assert world.row(trip).state == "flown"


def test_the_menu_offers_what_earlier_grants_leave_each_time_for_less(world):
    world.bid(world.rival, "B1", 50, departs=3, arrives=5)
    world.next_round()  # that landing is now in slot 4
    world.trip(world.owner, departs=1, latest=4, loss_per_minute=Decimal(2))
    world.close()
    assert world.offered("A1") == [(100, ("QUAY", 1)), (80, ("QUAY", 3)), (70, ("QUAY", 4))]
    assert world.offered("A2") == []


def test_a_trip_that_is_outbid_flies_later_and_its_rival_pays_for_the_delay(world):
    trip = world.trip(world.owner, 100)
    world.trip(world.rival, 300)
    round = world.next_round()
    assert world.row(trip).leaves_at == round.grid.time(2)
    assert (world.owes(world.breeze), world.owes(world.alto)) == (5, 0)


def test_a_loser_waits_with_the_cause_and_is_then_missed(world):
    trip = world.trip(world.owner, 100, departs=2, latest=2, reference="AL1")
    world.trip(world.rival, 300, departs=2, latest=2)
    lost = world.clear()
    assert (world.row(trip).state, world.row(trip).reason) == (
        "bidding",
        f"It lost in round {lost.pk}: none of its times won.",
    )
    world.wait(minutes=5)
    assert losing_menus(world.owner, world.open(), now=world.now).drafts == []
    world.next_round()
    assert world.row(trip).state == "waiting"
    world.next_round()
    row = world.row(trip)
    assert row.state == "missed"
    assert "Quay has no free pad for a landing at 09:35" in row.reason
    assert "AL1 at 09:25 to Quay" in Notice.objects.filter(operator=world.alto).first().text


def test_where_trips_outnumber_aircraft_a_menu_holds_several(world):
    only_a1(world)
    dear = world.trip(world.owner, 200, latest=1)
    cheap = world.trip(world.owner, 90, destination="ROOF", latest=1)
    world.trip(world.rival, 500, latest=1)
    world.close()
    assert world.offered("A1") == [(200, ("QUAY", 1)), (90, ("ROOF", 1))]
    world.clear()
    assert world.row(cheap).state == "granted"
    assert "won another of your trips" in world.row(dear).reason


def test_a_menu_filed_by_hand_wins_until_it_is_withdrawn(world):
    only_a1(world)
    world.file(world.owner, "A1", stay_value=Decimal(5))
    trip = world.trip(world.owner, departs=4)
    world.clear()
    assert (world.row(trip).state, world.row(trip).reason) == ("waiting", "A1 has a menu filed by hand.")
    world.open()
    world.bid(world.owner, "A1", 10, "ROOF")
    menus.withdraw_menu(world.owner, world.round.pk, "A1", now=world.now)
    world.next_round()
    assert world.row(trip).flown_by == "A1"


def test_a_return_is_granted_with_it_after_its_stay_and_around_a_taken_pad(world):
    world.cut(world.quay, 6, 7, departures=0)
    trip = world.trip(world.owner, latest=2, return_after_minutes=15, reference="AL1")
    world.close()
    assert world.offered("A1") == [(95, ("QUAY", 1), ("PIER", 7)), (95, ("QUAY", 2), ("PIER", 7))]
    world.clear()
    assert world.row(trip).returns_at == world.round.grid.time(7)
    assert list(trip.flights.values_list("part", "reference")) == [("outbound", "AL1"), ("return", "AL1")]


def test_an_empty_flight_fetches_an_aircraft_only_if_allowed(world):
    trip = world.trip(world.owner, origin="QUAY", destination="ROOF", departs=5, reference="AL1")
    assert (world.row(trip).state, world.row(trip).reason) == (
        "waiting",
        "No aircraft for it will be at Quay, and no empty flight is allowed to fetch one.",
    )
    world.cut(world.quay, 4, 5, arrivals=0)
    editing.change_trips(world.owner, [trip.pk], {"may_fetch": True}, now=world.now)
    round = world.next_round()
    flights = [(f.part, f.reference, round.grid.slot(f.begins_at)) for f in trip.flights.all()]
    assert flights == [("empty", "", 1), ("outbound", "AL1", 5)]


def test_an_aircraft_is_fetched_from_outside_the_network(world):
    world.add_aircraft(world.alto, None, "A3")
    far = Aircraft.objects.get(registration="A3")
    trip = world.trip(world.owner, origin="ROOF", departs=2, may_fetch=True, aircraft=far)
    round = world.next_round()
    assert (world.row(trip).flown_by, world.row(trip).leaves_at) == ("A3", round.grid.time(2))


def test_range_and_recharging_decide_the_aircraft_and_the_time(world):
    figures = {"cruise_speed": 200, "top_speed": 250, "recharge_minutes": 40}
    short = AircraftType.objects.create(code="SHORT", name="Short", range_km=12, **figures)
    Aircraft.objects.filter(registration="A1").update(type=short)
    too_far = world.trip(world.owner, destination="ROOF", aircraft_type=short)
    assert "A1 cannot fly it: the flight is too far: 19 km" in world.row(too_far).reason
    out = world.trip(world.owner, departs=0, aircraft_type=short, latest=0)
    back = world.trip(world.owner, origin="QUAY", destination="PIER", departs=3, latest=12)
    first = world.next_round()
    world.next_round()
    assert world.row(out).flown_by == world.row(back).flown_by == "A1"
    assert world.row(back).leaves_at == first.grid.time(10)  # 10.6 of 12 km take 36 minutes to put back


def test_bidding_starts_when_asked_but_never_too_late_for_the_preferred_time(world):
    early = world.trip(world.owner, departs=6, lead_minutes=30)  # 09:45
    last_moment = world.trip(world.rival, destination="ROOF", departs=6, lead_minutes=0)
    assert (world.row(early).state, world.row(early).reason) == (
        "waiting",
        "Bidding starts 30 min before it leaves.",
    )
    rounds = [world.next_round() for _ in range(7)]
    assert [world.row(trip).round for trip in (early, last_moment)] == [rounds[2], rounds[6]]
    assert world.row(last_moment).leaves_at == last_moment.departs_at


def test_a_failed_round_that_is_retried_grants_the_trip_once(world):
    trip = world.trip(world.owner, departs=4)
    failed = world.close()
    lifecycle.fail_round(failed, "Too slow.", now=world.now)
    following = world.open()
    assert "failed" in world.row(trip).reason
    with pytest.raises(ConflictError, match="may yet be retried"):
        editing.withdraw_trips(world.owner, [trip.pk], now=world.now)
    world.round = lifecycle.retry_round(None, failed.pk, now=world.now)
    world.clear()
    world.round = following
    world.clear()
    assert [flight.reservation.round for flight in Flight.objects.all()] == [failed]


def test_after_a_failed_round_it_bids_in_the_next_which_ends_the_retry(world):
    trip = world.trip(world.owner, departs=4)
    failed = world.close()
    lifecycle.fail_round(failed, "Too slow.", now=world.now)
    following = world.next_round()
    with pytest.raises(ConflictError):
        lifecycle.retry_round(None, failed.pk, now=world.now)
    assert [flight.reservation.round for flight in trip.flights.all()] == [following]


def test_the_database_refuses_a_second_grant(world):
    trip = world.trip(world.owner)
    world.next_round()
    flight = trip.flights.get()
    flight.pk = None
    with pytest.raises(IntegrityError), transaction.atomic():
        flight.save()


def test_a_cancelled_trip_bids_again_and_one_given_back_does_not(world):
    trip = world.trip(world.owner, departs=4, reference="AL1")
    world.next_round()
    cancel(world, trip)
    row, notice = world.row(trip), Notice.objects.get(kind="cancellation")
    assert (row.state, row.flown_by) == ("bidding", None)
    assert "Fog" in row.reason
    assert "A1 (AL1) from Pier to Quay is cancelled" in notice.text
    assert "AL1 bids again" in notice.text
    assert notice.alternative is None
    world.next_round()
    world.give_back(world.owner, world.row(trip).flown_by)
    world.next_round()
    assert (world.row(trip).state, world.row(trip).reason) == ("withdrawn", "Its flight was given back.")
    assert not Flight.objects.standing().exists()


def test_a_trip_that_loses_its_aircraft_to_a_give_back_bids_again(world):
    only_a1(world)
    first = world.trip(world.owner, departs=2)
    second = world.trip(world.owner, origin="QUAY", destination="ROOF", departs=6, may_fetch=True)
    assert world.row(second).reason == "A1 is to fly it, but has the 09:25 to Quay to fly first."
    world.next_round()
    assert world.row(second).state == "bidding"
    world.next_round()
    give_back(world.owner, world.row(first).reservation, now=world.now)
    world.next_round()
    assert list(second.flights.standing().values_list("part", flat=True)) == ["empty", "outbound"]


def test_a_return_cancelled_after_the_way_out_becomes_a_trip_at_half_the_worth(world):
    trip = world.trip(world.owner, 100, departs=0, return_after_minutes=20)
    world.next_round()
    world.at = world.row(trip).leaves_at
    cancel(world, trip)
    back = Trip.objects.exclude(pk=trip.pk).get()
    assert (back.origin, back.destination, back.bid) == (world.quay, world.pier, 50)
    assert world.row(trip).state == "granted"
    lifecycle.cancel_round(None, world.round.pk, now=world.now)
    world.next_round()
    assert world.row(back).flown_by == "A1"


def test_a_fault_in_one_operators_trips_stops_no_closing_and_tells_no_bid(world, caplog):
    own, rivals = world.trip(world.owner, "7351.13", departs=3), world.trip(world.rival, destination="ROOF")
    real = menus.file_for_trips

    def breaking(operator, *args, **options):
        filed = real(operator, *args, **options)
        if operator == world.alto.pk:
            raise ValueError(own.bid)
        return filed

    with patch("auctions.services.trips.bidding.file_for_trips", breaking), caplog.at_level(logging.ERROR):
        round = world.clear()
    assert world.row(rivals).state == "granted"
    assert "could not be bid" in world.row(own).reason
    assert list(Menu.objects.filter(round=round).values_list("aircraft__registration", flat=True)) == ["B1"]
    assert "ValueError" in caplog.text
    assert "7351" not in caplog.text
    world.next_round()
    assert world.row(own).state == "granted"


def test_an_operators_menus_are_the_same_whatever_its_rivals_file(world):
    def planned():
        planning = TripPlanning(Market.objects.get(), world.round)
        return planning.dispatch(world.alto.pk, Trip.objects.all())

    world.trip(world.owner)
    alone = planned()
    world.trip(world.rival, 999)
    world.bid(world.rival, "B2", 999)
    assert planned() == alone


def test_trips_leave_nothing_in_the_log_before_the_closing(world):
    entries = Change.objects.count()
    trip = world.trip(world.owner)
    world.timetable(world.owner)
    editing.change_trips(world.owner, [trip.pk], {"bid": 5}, now=world.now)
    editing.withdraw_trips(world.owner, [trip.pk], now=world.now)
    assert (Change.objects.count(), Menu.objects.count()) == (entries, 0)


def test_a_trip_is_missed_while_the_market_is_paused(world):
    trip = world.trip(world.owner)
    lifecycle.cancel_round(None, world.round.pk, now=world.now)
    world.wait(hours=1)
    scheduler.keep_time(world.now)
    assert (world.row(trip).state, world.row(trip).reason) == (
        "missed",
        "No round that sold its time was held.",
    )


def test_two_aircraft_fly_a_whole_shuttle_on_time(world):
    Vertiport.objects.update(stands=None)
    every = {"every_minutes": 15, "last_departure": "11:15"}
    world.timetable(world.owner, "09:15", reference="OUT", **every)
    world.timetable(world.owner, "09:30", "QUAY", "PIER", reference="BACK", **every)
    for _ in range(24):
        world.next_round()
    today = [world.row(trip) for trip in Trip.objects.filter(departs_at__day=1)]
    assert len(today) == 17
    assert [row.leaves_at for row in today] == [row.departs_at for row in today]


def test_a_trip_waits_calmly_for_the_horizon_but_is_told_if_it_can_never_fit(world):
    edge = world.trip(world.owner, departs=10)
    long = world.trip(world.owner, return_after_minutes=60)
    assert world.row(edge).reason == NOT_ON_SALE
    assert "takes 80 min in all, and a round sells no more than 55 min ahead" in world.row(long).reason
    assert "takes 80 min in all" in outlook(world.owner, long, world.now).warning
    world.next_round()
    assert world.row(edge).state == "bidding"


def test_the_flight_number_follows_into_the_notice_the_statement_and_the_exports(world, client_for):
    trip = world.trip(world.owner, 300, departs=3, reference="=AL1")
    world.trip(world.rival, 100, departs=3, reference="BR2")
    round = world.next_round()
    assert "Trips granted: =AL1 at 09:30." in Notice.objects.get(operator=world.alto).text
    later = world.next_round()
    cancel(world, trip)
    header, rows = statement(world.owner, round.zone).table()
    assert [(row[3], row[header.index("Flight numbers")]) for row in rows] == [
        ("charge", "=AL1"),
        ("refund", "=AL1"),
    ]
    assert "=AL1" in client_for(world.owner).get("/desk/statement/").text
    for each in (round, later):  # as a grant, and as a commitment
        schedule = export(world.rival, each, "schedule.csv").decode().splitlines()
        assert [line.rpartition(",")[2] for line in schedule] == ["Flight number", "'=AL1", "BR2"]
    assert '"reference": "BR2"' in export(world.owner, round, "flights.geojson")
    assert ">CRE BR2 " in export(world.owner, round, "bluesky.scn")
    assert "BR2" not in export(world.regulator, round, "record.json")
