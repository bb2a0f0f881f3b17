import pytest
from django.core.exceptions import PermissionDenied

from auctions.mechanism.case.result import ClearingError
from auctions.models import Alarm, Change, Disruption, Event, Flight, Notice
from auctions.selectors.fleet.whereabouts import position
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.flights import disruptions
from auctions.services.flights.priority import place_priority_flight
from auctions.services.reports import reporting
from tests import audit


def test_a_flight_is_flown_only_once_it_is_reported(queue):
    assert queue.flight("A1").progress(queue.now) == "waiting"
    assert [queue.flight("A1").progress(queue.time(t)) for t in (25, 60)] == ["not-reported"] * 2
    queue.report("A1", off=21)
    assert [queue.flight("A1").progress(queue.time(t)) for t in (25, 60)] == [
        "airborne",
        "landing-not-reported",
    ]
    queue.report("A1", on=31)
    flight = queue.flight("A1")
    assert (flight.progress(queue.now), flight.departed_at, flight.on_time) == ("flown", queue.time(21), True)
    told = Event.objects.filter(feed=queue.alto.pk, type__in=["flight.departed", "flight.landed"])
    assert [event.data["landed_at"] for event in told] == [None, "2027-06-01T19:31:00Z"]
    assert not Disruption.objects.exists()


@pytest.mark.parametrize(("minute", "on_time"), [(14.9, False), (15, True), (30.9, True), (31, False)])
def test_on_time_goes_by_the_terms_that_its_round_opened_with(queue, minute, on_time):
    queue.open()
    queue.terms(early_minutes=0, late_minutes=0)
    queue.report("A1", off=minute)
    assert queue.flight("A1").on_time is on_time


def test_slots_follow_a_report_and_the_grant_stays(queue):
    queue.report("A1", off=26)
    flight = queue.flight("A1")
    assert queue.slots("A1") == (25, 35)
    assert (flight.granted_begins_at, flight.granted_arrives_at) == (queue.time(20), queue.time(30))


def test_a_flight_that_is_on_time_costs_nobody_a_flight(day):
    day.bid(day.owner, "A1", 10, "QUAY", 1, 3)
    day.bid(day.rival, "B1", 10, "QUAY", 3, 4)
    day.clear()
    day.report("A1", off=27)
    assert (day.slots("A1"), day.cancelled(), day.flight("A1").departed_at) == ((20, 30), [], day.time(27))


def test_one_that_is_on_time_still_raises_an_alarm_if_it_now_meets_a_closure(queue):
    queue.cut(queue.quay, 4, 5, arrivals=0)
    queue.report("A1", off=27)
    assert (queue.slots("A1"), Alarm.objects.unaccounted().get().flight) == ((25, 35), queue.flight("A1"))


def test_a_take_off_just_before_its_slot_can_no_longer_be_cancelled(queue):
    queue.open()
    queue.close()  # no slot moves while a round clears
    queue.report("A1", off=17)
    assert queue.slots("A1") == (20, 30)
    queue.cut(queue.quay, 0, 4, arrivals=0)
    assert (queue.cancelled(), Alarm.objects.get().flight) == ([], queue.flight("A1"))


def test_a_late_take_off_is_stored_although_it_takes_a_rivals_pad(day):
    day.bid(day.owner, "A1", 10, "QUAY", 1, 4)
    day.bid(day.rival, "B1", 90, "QUAY", 6, 7)
    day.bid(day.owner, "A2", 60, "QUAY", 6, 7)
    day.clear()
    day.report("A1", off=36)
    assert (day.slots("A1"), day.cancelled(), day.owes(day.breeze)) == ((35, 50), ["B1"], 0)
    assert Disruption.objects.get().caused_by == day.alto
    assert "cancels 1 flight of another operator" in Notice.objects.get(operator=None).text
    assert not list(audit.capacity_faults(day.now))


def test_a_landing_that_broke_a_capacity_is_stored_and_raises_an_alarm(queue):
    queue.report("B1", off=35, on=45)
    queue.report("A1", off=20, on=46)
    alarm = Alarm.objects.get()
    assert (alarm.kind, alarm.flight, alarm.flight.landed_at) == (
        "over-capacity",
        queue.flight("A1"),
        queue.now,
    )


def test_it_is_stored_even_if_the_usual_policy_finds_no_plan(shuttle, monkeypatch):
    real = disruptions.repair

    def repair(schedule, policy, **how):
        if policy == "efficiency":
            raise ClearingError("Out of time.")
        return real(schedule, policy, **how)

    monkeypatch.setattr(disruptions, "repair", repair)
    shuttle.report("A1", off=31)
    assert shuttle.flight("A1").departed_at == shuttle.time(31)


def test_the_return_waits_for_a_late_flight_and_another_route_is_lost(shuttle):
    shuttle.report("A1", off=31)
    assert (shuttle.slots("A1"), shuttle.slots("A1", 1)) == ((30, 40), (45, 55))
    assert shuttle.flight("A1", 1).progress(shuttle.now) == "delayed"
    lost = shuttle.flight("A1", 2)
    assert (lost.own_doing, lost.cancel_reason) == (True, "The aircraft lands too late to be ready for it.")


def test_a_take_off_long_after_undoes_what_was_taken_to_have_flown(shuttle):
    shuttle.report("A1", off=57)
    assert [bool(flight.cancelled_at) for flight in Flight.objects.all()] == [False, True, True]
    assert position(shuttle.flight("A1").aircraft).vertiport == shuttle.roof


def test_an_early_landing_frees_the_aircraft_sooner(queue):
    queue.report("A1", off=20, on=26)
    assert position(queue.flight("A1").aircraft).ready_at == queue.time(30)


def test_old_reports_rearrange_nothing(shuttle):
    shuttle.until(300)
    shuttle.report("A1", off=45, on=56)
    shuttle.report("A1", off=62, on=72, number=1)
    assert (shuttle.slots("A1"), shuttle.cancelled(), shuttle.flight("A1").on_time) == ((20, 30), [], False)


def test_a_flight_from_outside_goes_by_its_landing(day):
    day.add_aircraft(day.alto, None, "A9")
    day.bid(day.owner, "A9", 10, "ROOF", None, 3)
    day.clear()
    day.report("A9", off=1)
    assert (day.slots("A9"), day.flight("A9").on_time) == ((30, 30), None)
    day.report("A9", on=44)
    assert (day.slots("A9"), day.flight("A9").on_time) == ((30, 40), False)


def test_a_cancelled_flight_that_took_off_is_reinstated_and_paid_for_again(queue):
    queue.cut(queue.quay, 3, 4, arrivals=0)
    assert queue.owes(queue.alto) == 0
    queue.report("A1", off=20)
    assert (queue.cancelled(), queue.owes(queue.alto)) == ([], 70)
    assert Alarm.objects.unaccounted().get().flight == queue.flight("A1")
    assert "took off although it was cancelled" in queue.alto.repricings.last().explanation


def test_a_cancelled_flight_cannot_have_left_from_where_its_aircraft_was_not(shuttle):
    shuttle.give_back(shuttle.owner, "A1")
    shuttle.until(60)
    shuttle.no_show("A1", 1)
    with pytest.raises(ConflictError, match="its aircraft was then at Roof"):
        shuttle.report("A1", off=58, number=2)


@pytest.mark.parametrize(
    ("number", "times", "message"),
    [
        (0, {"departed_at": 27}, "in the future"),
        (0, {"departed_at": 20 - 24 * 60}, "Check the date"),
        (0, {"departed_at": 22, "landed_at": 21}, "before the take-off"),
        (0, {"landed_at": 19}, "Report the take-off too"),
        (1, {"departed_at": 25}, "First report the landing of the 12:20 flight"),
        (0, {}, "Give the time"),
    ],
)
def test_what_cannot_be_true_is_refused(shuttle, number, times, message):
    times = {name: shuttle.time(minute) for name, minute in times.items()}
    with pytest.raises(RefusedError, match=message):
        reporting.report_flight(shuttle.owner, shuttle.flight("A1", number).pk, **times, now=shuttle.time(25))
    assert not Flight.objects.reported().exists()


def test_an_aircraft_is_not_on_two_flights_at_once(shuttle):
    shuttle.report("A1", off=36, number=1)
    with pytest.raises(RefusedError, match="had begun the 12:35 flight"):
        shuttle.report("A1", off=20, on=37)


def test_only_the_administrator_changes_a_report_and_that_is_logged(queue):
    queue.report("A1", off=26)
    assert queue.report("A1", off=26) is False
    with pytest.raises(ConflictError, match="already reported, at 12:26"):
        queue.report("A1", off=20)
    flight, times = queue.flight("A1").pk, {"departed_at": queue.time(20)}
    with pytest.raises(PermissionDenied):
        reporting.correct_flight(queue.owner, flight, times, "Mine", now=queue.now)
    with pytest.raises(PermissionDenied):
        reporting.report_flight(queue.rival, flight, landed_at=queue.now, now=queue.now)
    reporting.correct_flight(queue.administrator, flight, times, "Tower's log", now=queue.now)
    entry = Change.objects.get(action="flight corrected")
    assert (entry.actor, entry.after["reason"], queue.slots("A1")) == (
        queue.administrator,
        "Tower's log",
        (20, 30),
    )
    assert (entry.before["departed_at"][11:16], entry.after["departed_at"][11:16]) == ("19:26", "19:20")


def test_a_take_off_that_is_taken_back_leaves_the_flight_as_granted(queue):
    queue.report("A1", off=1)
    assert queue.slots("A1") == (0, 10)
    reporting.correct_flight(None, queue.flight("A1").pk, {"departed_at": None}, "A slip", now=queue.now)
    flight = queue.flight("A1")
    assert (queue.slots("A1"), flight.progress(queue.now), flight.on_time) == ((20, 30), "waiting", None)


def test_a_delayed_priority_flight_keeps_its_priority(queue):
    legs = [queue.leg("QUAY", 1, 2)]
    queue.give_back(queue.owner, "A1")
    place_priority_flight(None, "A2", legs, "Medical", now=queue.now)
    queue.delay("A2", 20)
    assert (queue.slots("A2"), queue.cancelled()) == ((40, 45), ["A1", "B1"])
