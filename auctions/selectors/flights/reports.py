"""Flights that wait for a report, and what has been said of one."""

from datetime import datetime, timedelta

from django.db.models import Q, QuerySet

from auctions.models import Alarm, Change, Flight
from auctions.models.flight_states import FLYING_ORDER, FlightQuerySet

__all__ = ["due_now", "log_subject", "overdue", "said_of"]

SOON = timedelta(minutes=15)
LATELY = timedelta(minutes=30)
OVERDUE_FOR = timedelta(hours=24)


def due_now(flights: FlightQuerySet, now: datetime) -> FlightQuerySet:
    """About to leave, under way or just over, with a report still to make."""
    return _incomplete(flights).filter(begins_at__lte=now + SOON, arrives_at__gt=now - LATELY)


def overdue(flights: FlightQuerySet, now: datetime) -> FlightQuerySet:
    """Of the last day: over by the clock, with a report still to make."""
    return _incomplete(flights).filter(arrives_at__range=(now - OVERDUE_FOR, now))


def _incomplete(flights: FlightQuerySet) -> FlightQuerySet:
    """One that leaves the network needs only its take-off. One with nowhere to land is for its alarm."""
    open = flights.standing().filter(Q(departed_at=None) | Q(destination__isnull=False), landed_at=None)
    return open.exclude(pk__in=Alarm.objects.unaccounted().values("flight")).order_by(*FLYING_ORDER)


def log_subject(flight: Flight) -> str:
    return f"Flight {flight.pk}: {flight}"


def said_of(flight: Flight) -> QuerySet[Change]:
    """Its reports and corrections, oldest first."""
    own = Change.objects.filter(subject__startswith=f"Flight {flight.pk}: ")
    return own.filter(made_at__gte=flight.reservation.granted_at).select_related("actor").order_by("pk")
