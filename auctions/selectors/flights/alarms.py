"""Alarms. An operator reads those of its own flights, and overseers read all."""

from datetime import datetime

from django.db.models import Case, Exists, OuterRef, QuerySet, When

from auctions.mechanism.repair import Policy, repair
from auctions.models import Alarm, Flight, Market, User, flight_states
from auctions.models.flight_states import FlightQuerySet, State
from auctions.selectors.flights.schedule import live_schedule
from auctions.selectors.market.terms import get_market

__all__ = ["alarms", "by_urgency", "open_alarms", "stranders", "why_not_diverted", "without_room"]

OF_FLIGHT = ("aircraft__operator", "reservation", "origin", "destination", "diverted_from")
SHOWN = ("rule__vertiport", "rule__sector", "resolved_by", *(f"flight__{name}" for name in OF_FLIGHT))


def alarms(viewer: User) -> QuerySet[Alarm]:
    """Open and resolved, newest first."""
    rows = Alarm.objects.select_related(*SHOWN)
    return rows if viewer.oversees else rows.filter(flight__aircraft__operator=viewer.operator_id)


def open_alarms(viewer: User, now: datetime) -> QuerySet[Alarm]:
    return by_urgency(alarms(viewer).filter(resolved_at=None), now)


def by_urgency(rows: QuerySet[Alarm], now: datetime) -> QuerySet[Alarm]:
    """Aircraft that are overdue or in the air, then flights still to leave, then what is past."""
    left = Exists(Flight.objects.filter(flight_states.left(now), pk=OuterRef("flight")))
    urgency = Case(When(kind=Alarm.Kind.OVER_CAPACITY, then=2), When(left, then=0), default=1)
    return rows.select_related(*SHOWN).order_by(urgency, "due_at", "pk")


def without_room(market: Market, now: datetime) -> set[int]:
    """The IDs of the flights with an alarm, and of those that share too little room with them."""
    grid = market.grid_after(now)
    found = set(Alarm.objects.unaccounted().values_list("flight", flat=True))
    firm = Flight.objects.landing_from(grid.starts_at).filter(flight_states.firm(now))
    if firm.exists():
        legs = {
            (leg.aircraft, leg.slot) for leg in repair(live_schedule(market, now), Policy.CONGESTION).stranded
        }
        rows = firm.values_list("pk", "aircraft__registration", "arrives_at")
        found.update(pk for pk, name, arrives_at in rows if (name, grid.slot(arrives_at)) in legs)
    return found


def stranders(flights: FlightQuerySet, now: datetime) -> list[int]:
    """The operator whose doing it is that one of these flights still has no room, if any."""
    blamed = flights.exclude(stranded_by=None)
    if not blamed.exists():
        return []
    return list(
        blamed.filter(pk__in=without_room(get_market(), now)).values_list("stranded_by", flat=True)[:1]
    )


def why_not_diverted(flight: Flight, now: datetime) -> str | None:
    """One whose time has passed may still be in the air, as long as its alarm is open."""
    state = flight.state(now)
    if state is State.AIRBORNE:
        return None
    if state is not State.LANDED or not flight.alarms.unaccounted().exists():
        return "Only a flight in the air can be diverted."
    later = flight.aircraft.flights.standing().filter(begins_at__gt=flight.begins_at)
    if later.filter(flight_states.left(now)).exists():
        return f"The next flight of {flight.aircraft} has left, so this one can no longer be changed."
    return None
