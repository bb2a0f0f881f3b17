"""Recording what became of a flight with an alarm, where no diversion was arranged beforehand."""

from datetime import datetime

from auctions.formats.errors import Problem
from auctions.mechanism.case import Resource
from auctions.mechanism.repair import Policy
from auctions.models import Alarm, Disruption, Flight, Market, User
from auctions.planning.diversion import Diverted, Turn
from auctions.selectors.flights.alarms import stranders, why_not_diverted
from auctions.selectors.flights.endurance import airborne
from auctions.services.errors import ConflictError, RefusedError, one_line, require_administrator
from auctions.services.flights import diverting
from auctions.services.flights.alarms import landed_anyway, raise_alarm, resolve
from auctions.services.flights.cancelling import tell_owner
from auctions.services.flights.disruptions import Decision, Vet, disrupt
from auctions.services.lock import market_lock
from auctions.services.reports.facts import note_times, publish
from auctions.services.reports.following import breach
from auctions.services.reports.reporting import load, report_flight

__all__ = ["note_alarm", "record_landing"]


def record_landing(
    actor: User | None,
    alarm_id: int,
    destination: str | None,
    landed_at: datetime,
    *,
    now: datetime,
    decision: Decision | None = None,
) -> None:
    """At its destination this is a report like any other. Elsewhere it is a diversion that has happened."""
    flight = Alarm.objects.select_related("flight__aircraft").get(pk=alarm_id).flight
    by_operator = diverting.by_its_operator(actor, flight.aircraft)
    with market_lock():
        alarm = _awaiting_landing(alarm_id, now)
        if diverting.find_target(destination) == alarm.flight.destination:
            landed_anyway(actor, alarm, landed_at, now=now)
            report_flight(actor, flight.pk, landed_at=landed_at, now=now)
            return

    def apply(market: Market, disruption: Disruption) -> None:
        alarm, flown = _awaiting_landing(alarm_id, now), load(flight.pk)
        if cause := why_not_diverted(flown, now):
            raise ConflictError(cause)
        if landed_at < (flown.departed_at or flown.begins_at):
            raise RefusedError([Problem("landed_at", "It had not taken off by then.")])
        facts = note_times(market, flown, {"landed_at": landed_at}, now, correcting=False)
        grid = market.grid_after(now)
        arrives_at = max(flown.begins_at, grid.time(min(-1, grid.slot(landed_at))))
        diverted = _way_there(market, alarm, flown, destination, arrives_at, by_operator)
        diverting.redirect(
            market, disruption, flown, diverting.find_target(destination), arrives_at, diverted
        )
        publish(actor, flown, facts, now)
        resolve(actor, alarm, Alarm.Outcome.DIVERTED, now=now)
        if reason := breach(market, flown, Resource.ARRIVAL, now):
            raise_alarm(flown, Alarm.Kind.OVER_CAPACITY, reason, landed_at, now=now)

    vet: Vet = diverting.displaces_nobody(flight.aircraft) if by_operator else lambda plan: None
    doers = stranders(Flight.objects.filter(pk=flight.pk), now)
    decision = Decision(Policy.CONGESTION) if by_operator else decision
    disrupt(actor, apply, now=now, decision=decision, unrefunded=doers, vet=vet)


def note_alarm(actor: User | None, alarm_id: int, note: str, *, now: datetime) -> None:
    """Close an alarm in words, once nothing can be done about it. The schedule stays as it is."""
    require_administrator(actor)
    note = one_line("note", note)
    with market_lock():
        alarm = _open(alarm_id)
        if alarm.urgency(now) not in (Alarm.Urgency.OVERDUE, Alarm.Urgency.PAST):
            raise ConflictError("This flight is still at risk. Divert it, cancel it or make room for it.")
        alarm.note = note
        resolve(actor, alarm, Alarm.Outcome.NOTED, now=now)
        tell_owner(alarm.flight.aircraft, f"The alarm for {alarm.flight} is closed: {note}", now)


def _open(alarm_id: int) -> Alarm:
    alarm = Alarm.objects.select_related("flight").get(pk=alarm_id)
    if alarm.resolved_at:
        raise ConflictError(f"This alarm is closed already: {alarm.get_outcome_display().lower()}.")
    return alarm


def _awaiting_landing(alarm_id: int, now: datetime) -> Alarm:
    alarm = _open(alarm_id)
    if alarm.urgency(now) not in (Alarm.Urgency.AIRBORNE, Alarm.Urgency.OVERDUE):
        raise ConflictError("This alarm is not about a landing that is still unknown.")
    return alarm


def _way_there(
    market: Market, alarm: Alarm, flight: Flight, destination: str | None, arrives_at: datetime, strict: bool
) -> Diverted:
    """It is taken to have turned as the alarm was raised or, if that leaves too little time, at the start."""
    assert flight.landed_at is not None
    start = Turn.from_json(flight.turn).at if flight.turn else flight.begins_at
    for turned_at in (min(max(start, alarm.raised_at), flight.landed_at), start):
        flying = airborne(market, flight, turned_at)
        flying = diverting.with_top_speed(flying) if strict else flying
        if not (fault := flying.divert(destination, flight.landed_at).fault):
            break
    if fault and strict:
        raise RefusedError(f"{fault} If that is what happened, ask the administrator to record it.")
    return flying.divert(destination, arrives_at)
