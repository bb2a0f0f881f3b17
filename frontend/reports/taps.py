"""The buttons that report a flight in one tap. Each says exactly what it will store."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from auctions.models import Flight, Market
from auctions.services.reports.facts import MINUTE, terms_of
from frontend.templatetags.market import clock

NOW = "now"
STEP_MINUTES = 10


@dataclass(frozen=True, slots=True)
class Tap:
    label: str
    fields: dict[str, object]
    question: str = ""
    """Asked first, where a slip of the finger could cost a flight."""


def taps(market: Market, flight: Flight, now: datetime) -> list[Tap]:
    """The likeliest comes first."""
    if flight.cancelled_at or flight.landed_at:
        return []
    if flight.origin_id and not flight.departed_at and not flight.diverted:
        return [*_take_off(market, flight, now), *_delay(market, flight, now)]
    return [*_landing(market, flight, now), *_delay(market, flight, now)] if flight.destination_id else []


def _take_off(market: Market, flight: Flight, now: datetime) -> Iterator[Tap]:
    due, terms = flight.expected_begins_at, terms_of(market, flight)
    lands = flight.arrives_at + (due - flight.begins_at)
    if lands <= now:
        times = {"departed_at": due.isoformat(), "landed_at": lands.isoformat()}
        yield Tap(f"Flew {clock(due)}–{clock(lands)}", dict(times))
    if now <= due + terms.max_delay_minutes * MINUTE:
        yield Tap("Took off now", {"departed_at": NOW}, _question(market, flight, now - due))
    if due + MINUTE <= now < lands:
        yield Tap(f"Took off at {clock(due)}", {"departed_at": due.isoformat()})


def _landing(market: Market, flight: Flight, now: datetime) -> Iterator[Tap]:
    due = flight.arrives_at
    if now <= due + terms_of(market, flight).max_delay_minutes * MINUTE:
        yield Tap("Landed now", {"landed_at": NOW}, _question(market, flight, now - due))
    if due + MINUTE <= now and (flight.departed_at or due) <= due:
        yield Tap(f"Landed at {clock(due)}", {"landed_at": due.isoformat()})


def _delay(market: Market, flight: Flight, now: datetime) -> Iterator[Tap]:
    if flight.departed_at:
        granted, due, what = flight.granted_arrives_at, flight.arrives_at, "Lands"
    else:
        granted, due, what = flight.granted_begins_at, flight.expected_begins_at, "Leaves"
    minutes = max((max(due, now) - granted) // MINUTE, flight.delay_minutes or 0) + STEP_MINUTES
    if minutes <= terms_of(market, flight).max_delay_minutes and not flight.diverted:
        label = f"{what if flight.origin_id else 'Comes'} {minutes} min late"
        yield Tap(label, {"delay_minutes": minutes})


def _question(market: Market, flight: Flight, off_by: timedelta) -> str:
    if terms_of(market, flight).is_on_time(off_by):
        return ""
    how = f"{abs(off_by) // MINUTE} min {'late' if off_by > timedelta() else 'early'}"
    return f"That makes {flight.aircraft} {how}, which can cancel other flights. Report it?"
