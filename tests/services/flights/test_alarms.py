from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Alarm, Event, Market, Notice, Vertiport
from auctions.planning.legs import TimedLeg
from auctions.selectors.fleet.whereabouts import position
from auctions.selectors.flights.alarms import open_alarms
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.flights.alarms import watch_flights
from auctions.services.flights.disruptions import Decision, NeedsDecision
from auctions.services.flights.diverting import divert_flight
from auctions.services.flights.interventions import cancel_reservation
from auctions.services.flights.outcomes import note_alarm, record_landing
from auctions.services.flights.priority import place_priority_flight
from auctions.services.network.closures import lift_closure
from auctions.services.network.editing import save_place
from auctions.services.reports.reporting import report_delay, report_flight

DECIDED = Decision.parse("efficiency")


def alarmed(world, viewer=None):
    return [
        (str(alarm.flight.aircraft), alarm.urgency(world.now))
        for alarm in open_alarms(viewer or world.administrator, world.now)
    ]


@pytest.fixture
def overdue(foggy):
    """A1 was due at Quay, which is closed, seven minutes ago."""
    foggy.two_in_the_air().fog(foggy.quay)
    foggy.at = foggy.time(4) + timedelta(minutes=7)
    return foggy


def test_alarms_come_by_urgency_and_each_operator_has_its_own(foggy):
    foggy.two_in_the_air()
    leg = TimedLeg("QUAY", foggy.time(2), foggy.time(3))
    medical = place_priority_flight(None, "A2", [leg], "Medical", now=foggy.now)
    foggy.fog(foggy.quay, foggy.roof)
    assert alarmed(foggy) == [("B1", "airborne"), ("A1", "airborne"), ("A2", "waiting")]
    assert (alarmed(foggy, foggy.regulator), alarmed(foggy, foggy.rival)) == (
        alarmed(foggy),
        alarmed(foggy)[:1],
    )
    told = Notice.objects.get(operator=foggy.breeze, kind="aircraft").text
    assert told.endswith("Roof is closed to landings at 12:30. Until 13:00 on 01 Jun: Fog.")
    raised = Event.objects.filter(type="alarm.raised", feed=foggy.breeze.pk)
    assert [event.data["alarm"] for event in raised] == [foggy.alarm("B1").pk]
    cancel_reservation(None, medical.pk, "Fog", now=foggy.now, decision=DECIDED)
    assert foggy.alarm("A2").outcome == "cancelled"


def test_neither_the_clock_nor_a_late_reopening_ends_an_alarm(foggy):
    closure = foggy.two_in_the_air().fog(foggy.quay, foggy.roof)
    foggy.at = foggy.time(3)
    lift_closure(foggy.administrator, closure.pk, now=foggy.now)
    assert (alarmed(foggy), foggy.alarm("A1").outcome) == ([("B1", "overdue")], "room-made")
    assert "has room again" in Notice.objects.filter(operator=foggy.alto, kind="aircraft").first().text
    foggy.wait(days=2)
    watch_flights(foggy.now)
    assert alarmed(foggy) == [("B1", "overdue")]


def test_one_stand_too_few_raises_one_alarm_which_any_of_the_five_can_settle(foggy):
    Vertiport.objects.filter(code="ROOF").update(stands=5)
    foggy.add_aircraft(foggy.alto, "PIER", "A3")
    for name, lands in {"A1": 3, "B1": 6, "A2": 4, "B2": 5, "A3": 4}.items():
        foggy.bid(foggy.owner if name < "B" else foggy.rival, name, 10, "ROOF", int(name == "A3"), lands)
    foggy.clear()
    foggy.at = foggy.time(1)
    with pytest.raises(NeedsDecision) as asked:
        save_place(None, Vertiport, "ROOF", {"stands": 4}, now=foggy.now)
    option = asked.value.preview.options[0]
    assert [leg.aircraft for leg in option.at_risk] == ["B1"]
    save_place(None, Vertiport, "ROOF", {"stands": 4}, now=foggy.now, decision=option.decision)
    foggy.wait(minutes=5)
    watch_flights(foggy.now)
    assert (Alarm.objects.count(), Notice.objects.filter(kind="action").count()) == (1, 1)
    divert_flight(None, foggy.flight("A2").pk, "PIER", foggy.time(4), now=foggy.now)
    assert (alarmed(foggy), foggy.alarm("B1").outcome) == ([], "room-made")


def test_the_scheduler_finds_what_was_stranded_before_an_upgrade(foggy):
    foggy.two_in_the_air().fog(foggy.quay)
    Alarm.objects.all().delete()
    Market.objects.update(alarms_checked_at=None)
    watch_flights(foggy.now)
    assert alarmed(foggy) == [("A1", "airborne")]


def test_a_delay_past_the_closure_settles_an_alarm(foggy):
    foggy.two_in_the_air().fog(foggy.quay, until=5)
    report_flight(foggy.owner, foggy.flight("A1").pk, departed_at=foggy.time(0), now=foggy.now)
    foggy.at = foggy.time(4)
    report_delay(foggy.owner, foggy.flight("A1").pk, 10, now=foggy.now)
    assert (alarmed(foggy), foggy.alarm("A1").outcome) == ([], "room-made")


@pytest.mark.parametrize("how", ["report", "outcome"])
def test_a_landing_at_the_closed_vertiport_is_recorded_and_left_for_the_administrator(overdue, how):
    alarm, at = overdue.alarm("A1"), overdue.time(4)
    if how == "report":
        report_flight(overdue.owner, alarm.flight_id, landed_at=at, now=overdue.now)
    else:
        record_landing(overdue.owner, alarm.pk, "QUAY", at, now=overdue.now)
    alarm.refresh_from_db()
    assert (alarm.outcome, overdue.flight("A1").landed_at) == ("landed", at)
    assert alarmed(overdue) == [("A1", "past")]


def test_a_landing_once_the_fog_has_lifted_is_no_breach(overdue):
    overdue.at = overdue.time(9)
    record_landing(overdue.owner, overdue.alarm("A1").pk, "QUAY", overdue.now, now=overdue.now)
    assert (alarmed(overdue), overdue.alarm("A1").resolved_by) == ([], overdue.owner)


def test_a_landing_at_another_closed_vertiport_is_left_for_the_administrator(foggy):
    foggy.two_in_the_air().fog(foggy.quay, foggy.pier)
    foggy.at = foggy.time(5)
    record_landing(foggy.owner, foggy.alarm("A1").pk, "PIER", foggy.time(3), now=foggy.now)
    assert (alarmed(foggy), foggy.alarm("A1").reason) == (
        [("A1", "past")],
        "Pier is closed to landings at 12:30.",
    )


def test_a_landing_elsewhere_is_recorded_afterwards(overdue):
    at = overdue.time(3) + timedelta(minutes=2)
    record_landing(overdue.owner, overdue.alarm("A1").pk, "PIER", at, now=overdue.now)
    flight = overdue.flight("A1")
    assert (flight.diverted_from, flight.arrives_at, flight.landed_at) == (overdue.quay, overdue.time(3), at)
    assert (position(flight.aircraft).code, overdue.alarm("A1").outcome) == ("PIER", "diverted")
    types = list(Event.objects.filter(feed=overdue.alto.pk).values_list("type", flat=True))
    assert {"flight.diverted", "flight.landed", "alarm.resolved"} <= set(types)
    with pytest.raises(ConflictError, match="closed already: diverted"):
        record_landing(overdue.administrator, overdue.alarm("A1").pk, "ROOF", at, now=overdue.now)


def test_an_overdue_aircraft_can_still_be_diverted(overdue):
    divert_flight(overdue.owner, overdue.flight("A1").pk, "PIER", overdue.time(7), now=overdue.now)
    assert (overdue.flight("A1").state(overdue.now), alarmed(overdue)) == ("airborne", [])


def test_a_landing_that_cannot_be_true_or_is_anothers_is_refused(overdue):
    def record(user, place, at):
        record_landing(user, overdue.alarm("A1").pk, place, at, now=overdue.now)

    for place, at, why in [
        ("PIER", overdue.time(7), "in the future"),
        ("PIER", overdue.time(-1), "had not taken off"),
        ("ROOF", overdue.time(0) + timedelta(minutes=1), "too fast"),
        ("MOON", overdue.time(3), "no vertiport MOON"),
    ]:
        with pytest.raises(RefusedError, match=why):
            record(overdue.owner, place, at)
    for user in (overdue.rival, overdue.regulator):
        with pytest.raises(PermissionDenied):
            record(user, "PIER", overdue.time(3))
    assert (alarmed(overdue), overdue.flight("A1").landed_at) == ([("A1", "overdue")], None)


def test_only_the_administrator_records_a_landing_that_takes_a_rivals_stand(foggy):
    foggy.bid(foggy.rival, "B2", 10, "ROOF", 8, 9)
    foggy.two_in_the_air().fog(foggy.quay)
    foggy.at = foggy.time(5)
    landing = foggy.alarm("A1").pk, "ROOF", foggy.time(4)
    with pytest.raises(ConflictError, match="not free"):
        record_landing(foggy.owner, *landing, now=foggy.now, decision=DECIDED)
    record_landing(foggy.administrator, *landing, now=foggy.now, decision=DECIDED)
    assert foggy.cancelled() == ["B2"]


def test_a_note_closes_an_alarm_only_once_its_time_has_passed(foggy):
    foggy.two_in_the_air().fog(foggy.quay)
    alarm = foggy.alarm("A1").pk
    with pytest.raises(ConflictError, match="still at risk"):
        note_alarm(foggy.administrator, alarm, "Never mind", now=foggy.now)
    foggy.at = foggy.time(4)
    with pytest.raises(PermissionDenied):
        note_alarm(foggy.owner, alarm, "Never mind", now=foggy.now)
    note_alarm(foggy.administrator, alarm, "It never left", now=foggy.now)
    foggy.wait(minutes=5)
    watch_flights(foggy.now)
    assert list(Alarm.objects.values_list("outcome", "note")) == [("noted", "It never left")]
