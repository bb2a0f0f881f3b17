"""Flights that never left: reported so, or found so by their silence."""

from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef

from auctions.models import Alarm, Disruption, Event, Flight, Market, Trip, TripState, User
from auctions.models.flight_states import DIVERTED, REPORTED
from auctions.models.tolerances import MOST_MINUTES
from auctions.selectors.flights.reports import log_subject
from auctions.services.errors import ConflictError, one_line, require_owner
from auctions.services.events.feed import record_flights
from auctions.services.flights.disruptions import Decision, by_usual_policy, disrupt
from auctions.services.journal import log
from auctions.services.reports.facts import MINUTE, named, require_recent
from auctions.services.reports.losing import rest_of, stay_put
from auctions.services.reports.reporting import load

__all__ = ["find_no_shows", "report_by", "report_no_show"]

FOUND_WITHIN = timedelta(minutes=5)
"""Past this the market was down, so nobody could report. The flight then stays as it is: not reported."""


def report_no_show(actor: User, flight_id: int, *, now: datetime, reason: str = "") -> None:
    """Its operator says that it did not leave. So may an administrator, with a reason, against any report."""
    if actor.is_administrator:
        reason = one_line("reason", reason)
    else:
        require_owner(actor, load(flight_id).aircraft)
        reason = ""
    if load(flight_id).no_show_at:
        return
    _record(actor, flight_id, "It did not leave.", now, reason)


def find_no_shows(now: datetime) -> None:
    """The scheduler's step. It looks only at flights whose round had the rule as it opened."""
    furthest = 2 * MOST_MINUTES * MINUTE + FOUND_WITHIN
    gone_on = Flight.objects.filter(
        REPORTED | DIVERTED, aircraft=OuterRef("aircraft"), begins_at__gte=OuterRef("begins_at")
    )
    overdue = Alarm.objects.unaccounted().filter(
        flight__aircraft=OuterRef("aircraft"), flight__begins_at__lte=OuterRef("begins_at")
    )
    silent = Flight.objects.unreported().filter(
        ~Exists(gone_on),
        # Where these are is for a person to say.
        ~Exists(Alarm.objects.filter(flight=OuterRef("pk"))),
        ~Exists(overdue),
        begins_at__range=(now - furthest, now),
        reservation__round__no_show_minutes__isnull=False,
    )
    for flight in silent.select_related("reservation__round").order_by("begins_at"):
        due = report_by(flight)
        if due and now - FOUND_WITHIN < due <= now and silent.filter(pk=flight.pk).exists():
            _record(None, flight.pk, "No take-off was reported in time, so it counts as a no-show.", now)


def report_by(flight: Flight) -> datetime | None:
    """When silence makes it a no-show. None if it never does."""
    round = flight.reservation.round
    if not (round and round.no_show_minutes) or flight.reported or flight.cancelled_at or flight.diverted:
        return None
    due = flight.expected_begins_at if flight.origin_id else max(flight.expected_begins_at, flight.arrives_at)
    return due + round.no_show_minutes * MINUTE


def _record(actor: User | None, flight_id: int, why: str, now: datetime, correction: str = "") -> None:
    def carry_out(decision: Decision, now: datetime) -> None:
        def apply(market: Market, disruption: Disruption) -> None:
            flight = load(flight_id)
            _check(flight, now, correcting=bool(correction))
            disruption.cause = f"T{named(market, flight)[1:]} did not leave"
            said = {"departed_at": flight.departed_at, "landed_at": flight.landed_at}
            flight.departed_at = flight.landed_at = flight.on_time = None
            flight.save()
            route = rest_of(flight)
            stay_put(market, disruption, flight, why, now, unwanted=True)
            _tell_trip(route, why)
            row = Flight.objects.filter(pk=flight_id)
            row.update(no_show_at=now)
            log(
                actor,
                "flight corrected" if correction else "flight reported" if actor else "no-show found",
                log_subject(flight),
                now=now,
                before={name: moment for name, moment in said.items() if moment},
                after={"no_show_at": now} | ({"reason": correction} if correction else {}),
            )
            record_flights(Event.Type.FLIGHT_NO_SHOW, row, now=now)

        disrupt(actor, apply, now=now, decision=decision, unrefunded=[load(flight_id).aircraft.operator_id])

    by_usual_policy(carry_out, now)


def _check(flight: Flight, now: datetime, *, correcting: bool) -> None:
    if flight.cancelled_at:
        raise ConflictError("This flight is cancelled already.")
    if flight.diverted:
        raise ConflictError("This flight was diverted, so it has left.")
    if flight.reported and not correcting:
        raise ConflictError("This flight is reported to have left. Only the administrator can correct that.")
    if not correcting:
        require_recent(flight, now)
    if now < flight.granted_begins_at:
        instead = "Take the report back" if flight.reported else "Give it back"
        raise ConflictError(f"Its time has not come yet. {instead} instead.")


def _tell_trip(route: list[Flight], why: str) -> None:
    """It does not bid again, since nobody may be there to fly it."""
    for flight in route:
        trip = Trip.objects.filter(pk=flight.trip_id or 0)
        if flight.part == Flight.Part.OUTBOUND:
            trip.update(status=TripState.MISSED, cause=f"Its flight was granted. {why}")
            return
        if flight.part == Flight.Part.RETURN:
            trip.update(cause=f"Its return was granted. {why}")
