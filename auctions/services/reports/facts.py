"""Checking and storing what is said of a flight. The caller holds the market's lock.

No capacity or grant refuses a report. Only what cannot be true is refused.
"""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import Any, NoReturn

from auctions.formats.errors import Problem
from auctions.mechanism.case.labels import clock_label
from auctions.models import Event, Flight, Market, User
from auctions.models.flight_states import State
from auctions.models.tolerances import MOST_MINUTES, Tolerances
from auctions.selectors.flights import neighbours
from auctions.selectors.flights.reports import log_subject
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.events.feed import record_flights
from auctions.services.flights.cancelling import tell_owner
from auctions.services.journal import log

__all__ = ["Facts", "named", "note_delay", "note_times", "publish", "require_recent", "terms_of"]

CLOCK_SKEW = timedelta(minutes=1)
"""How far a reporter's clock may run ahead of the market's."""
FURTHEST = timedelta(hours=12)
"""A time further from the grant than this is of another day's flight."""
MINUTE = timedelta(minutes=1)

Facts = dict[str, Any]
"""The fields that a report changes, each with the value that it had before."""

_WORDS = {"departed_at": "take-off", "landed_at": "landing"}
_EVENTS = {
    "departed_at": Event.Type.FLIGHT_DEPARTED,
    "landed_at": Event.Type.FLIGHT_LANDED,
    "delay_minutes": Event.Type.FLIGHT_DELAYED,
}


def terms_of(market: Market, flight: Flight) -> Tolerances:
    """A priority flight has no round, and goes by today's."""
    return flight.reservation.round or market


def named(market: Market, flight: Flight) -> str:
    return f"the {_clock(market, flight.granted_begins_at)} flight of {flight}"


def note_times(
    market: Market, flight: Flight, times: Mapping[str, datetime | None], now: datetime, *, correcting: bool
) -> Facts:
    """Set these on the row, without saving it. Only a correction changes or clears one that is there."""
    times = {name: moment and moment.astimezone(UTC) for name, moment in times.items()}
    facts = {name: known for name, moment in times.items() if (known := getattr(flight, name)) != moment}
    for name, known in facts.items():
        if known and not correcting:
            said = f"The {_WORDS[name]} is already reported, at {_clock(market, known)}."
            raise ConflictError([Problem(name, f"{said} Only the administrator can correct it.")])
        if moment := times[name]:
            _check_time(market, flight, name, moment, now)
        setattr(flight, name, moment)
    if facts:
        if flight.cancelled_at and not correcting:
            require_recent(flight, now)
        _check_order(market, flight, now)
        if "departed_at" in facts:  # the delay was of the take-off
            flight.delay_minutes = flight.delay_reported_at = None
        late_by = flight.late_by
        flight.on_time = None if late_by is None else terms_of(market, flight).is_on_time(late_by)
    return facts


def note_delay(market: Market, flight: Flight, minutes: int, now: datetime) -> Facts:
    """Set it on the row, without saving that."""
    if not 0 <= minutes <= MOST_MINUTES:
        _refuse("delay_minutes", f"Give from 0 to {MOST_MINUTES} minutes.")
    if minutes == flight.delay_minutes:
        return {}
    if flight.cancelled_at or flight.landed_at:
        raise ConflictError(f"This flight {'has landed' if flight.landed_at else 'is cancelled'}.")
    if flight.diverted:
        raise ConflictError("This flight is diverted. To land at another time, divert it again.")
    if flown := neighbours.after(flight).reported().first():
        raise ConflictError(f"Its aircraft has gone on since, with {named(market, flown)}.")
    if flight.aircraft.retired_at:
        raise ConflictError("Its aircraft is retired.")
    granted = flight.granted_arrives_at if flight.departed_at else flight.granted_begins_at
    if granted + minutes * MINUTE <= now:
        least = (now - granted) // MINUTE + 1
        _refuse(
            "delay_minutes", f"It was due at {_clock(market, granted)}, so it is at least {least} min late."
        )
    facts = {"delay_minutes": flight.delay_minutes}
    flight.delay_minutes, flight.delay_reported_at = minutes, now
    return facts


def require_recent(flight: Flight, now: datetime) -> None:
    """For word on whether it flew, which takes fees back and undoes the flights since."""
    if now - flight.granted_begins_at > FURTHEST:
        hours = FURTHEST // timedelta(hours=1)
        raise ConflictError(f"After {hours} hours, only the administrator can correct whether a flight left.")


def publish(actor: User | None, flight: Flight, facts: Facts, now: datetime, correction: str = "") -> None:
    """Log what was said of a flight that is saved, and write its events. `correction` gives the reason."""
    said = {name: getattr(flight, name) for name in facts}
    log(
        actor,
        "flight corrected" if correction else "flight reported",
        log_subject(flight),
        now=now,
        before={name: value for name, value in facts.items() if value is not None},
        after=said | ({"reason": correction} if correction else {}),
    )
    if correction:
        tell_owner(flight.aircraft, f"What is reported of {flight} is corrected: {correction}", now)
    types = [Event.Type.FLIGHT_CORRECTED] if correction else [t for n, t in _EVENTS.items() if n in facts]
    for type in types:
        reported = {name: getattr(flight, name) for name in _EVENTS}
        record_flights(type, Flight.objects.filter(pk=flight.pk), now=now, **reported)


def _check_time(market: Market, flight: Flight, name: str, moment: datetime, now: datetime) -> None:
    if moment > now + CLOCK_SKEW:
        _refuse(name, f"The {_WORDS[name]} is in the future. Report it once it has happened.")
    if abs(moment - flight.granted_begins_at) > FURTHEST:
        day = clock_label(flight.granted_begins_at.astimezone(market.zone), "%H:%M on %d %b %Y")
        _refuse(name, f"The flight was granted for {day}. Check the date of the {_WORDS[name]}.")


def _check_order(market: Market, flight: Flight, now: datetime) -> None:
    departed_at, landed_at = flight.departed_at, flight.landed_at
    if departed_at and landed_at and landed_at < departed_at:
        _refuse("landed_at", f"The landing is before the take-off, at {_clock(market, departed_at)}.")
    if not (first := departed_at or landed_at):
        rest = flight.reservation.flights.standing().filter(pk__gt=flight.pk)
        if swapped := rest.exclude(aircraft=flight.aircraft_id).first():
            raise ConflictError(
                f"{swapped.aircraft} has taken over the rest of its route. "
                "Give the right times, or mark it as a no-show."
            )
        return
    unknown = flight.cancelled_at or first < flight.begins_at
    if unknown and not departed_at and flight.origin_id:
        _refuse("departed_at", "Report the take-off too.")
    if flight.cancelled_at:  # it has no place among the others until it is reinstated
        return
    if earlier := neighbours.before(flight):
        if earlier.state(now) is not State.LANDED:
            raise ConflictError(f"First report the landing of {named(market, earlier)}.")
        if (known := earlier.landed_at or earlier.departed_at) and first < known:
            cause = f"At {_clock(market, first)} the aircraft had not yet ended {named(market, earlier)}."
            _refuse("departed_at" if departed_at else "landed_at", cause)
    later = neighbours.after(flight).reported().first()
    if later and (known := later.departed_at or later.landed_at) and known < (landed_at or first):
        cause = f"By then the aircraft had begun {named(market, later)}."
        _refuse("landed_at" if landed_at else "departed_at", cause)


def _clock(market: Market, moment: datetime) -> str:
    return clock_label(moment.astimezone(market.zone), "%H:%M")


def _refuse(field: str, cause: str) -> NoReturn:
    raise RefusedError([Problem(field, cause)])
