"""Alarms. An operator reads those of its own flights, and overseers read all."""

from datetime import datetime

from django.db.models import Case, Exists, OuterRef, QuerySet, When

from auctions.models import Alarm, Flight, User, flight_states

__all__ = ["alarms", "open_alarms"]


def alarms(viewer: User) -> QuerySet[Alarm]:
    """Open and resolved, newest first."""
    flight = ("aircraft__operator", "reservation", "origin", "destination", "diverted_from")
    rows = Alarm.objects.select_related(
        "rule__vertiport", "rule__sector", "resolved_by", *(f"flight__{name}" for name in flight)
    )
    return rows if viewer.oversees else rows.filter(flight__aircraft__operator=viewer.operator_id)


def open_alarms(viewer: User, now: datetime) -> QuerySet[Alarm]:
    """Most urgent first: aircraft in the air or overdue, then flights still to leave, then what is past."""
    left = Exists(Flight.objects.filter(flight_states.left(now), pk=OuterRef("flight")))
    urgency = Case(When(kind=Alarm.Kind.OVER_CAPACITY, then=2), When(left, then=0), default=1)
    return alarms(viewer).filter(resolved_at=None).order_by(urgency, "due_at", "pk")
