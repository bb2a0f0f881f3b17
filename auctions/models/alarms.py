"""Flights at risk, each kept in view until its outcome is recorded. None holds an amount."""

from datetime import datetime
from typing import Self

from django.db import models
from django.db.models import Q

from auctions.models.accounts import User
from auctions.models.flight_states import State
from auctions.models.flights import Flight
from auctions.models.network import CapacityRule

__all__ = ["Alarm"]


class AlarmQuerySet(models.QuerySet["Alarm"]):
    def open(self) -> Self:
        return self.filter(resolved_at=None)

    def unaccounted(self) -> Self:
        """Open ones of stranded flights. Whatever the clock says, those are not known to have landed."""
        return self.open().filter(kind=Alarm.Kind.STRANDED)


class Alarm(models.Model):
    class Kind(models.TextChoices):
        STRANDED = "stranded", "Nowhere to land"
        """The flight cannot be cancelled, and has no room where it is going."""
        OVER_CAPACITY = "over-capacity", "Over capacity"
        """What was reported of the flight has exceeded a capacity."""

    class Outcome(models.TextChoices):
        DIVERTED = "diverted", "Diverted"
        LANDED = "landed", "Landed anyway"
        CANCELLED = "cancelled", "Cancelled"
        ROOM_MADE = "room-made", "Room was made"
        NOTED = "noted", "Noted"

    class Urgency(models.TextChoices):
        """Each label follows the aircraft's registration."""

        OVERDUE = "overdue", "is overdue, and nobody has said where it landed"
        AIRBORNE = "airborne", "is in the air with nowhere to land"
        WAITING = "waiting", "has a priority flight that does not fit"
        PAST = "past", "has exceeded a capacity"

    flight = models.ForeignKey(Flight, models.PROTECT, related_name="alarms")
    kind = models.CharField(max_length=16, choices=Kind, default=Kind.STRANDED)
    reason = models.TextField()
    rule = models.ForeignKey(CapacityRule, models.SET_NULL, null=True, blank=True, related_name="+")
    """The closure or cut in its way, if any. That has the reason and the end."""
    due_at = models.DateTimeField()
    """When the flight meets the trouble: mostly its landing."""
    raised_at = models.DateTimeField()
    outcome = models.CharField(max_length=16, choices=Outcome, blank=True)
    note = models.CharField(max_length=120, blank=True)
    """What happened, in the words of whoever recorded it."""
    resolved_at = models.DateTimeField(null=True, blank=True)
    resolved_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    """None is the market itself."""

    objects = AlarmQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["flight", "kind"], condition=Q(resolved_at=None), name="one_open_alarm"
            ),
            models.CheckConstraint(
                name="alarm_resolved_with_outcome",
                condition=Q(resolved_at=None, outcome="") | (Q(resolved_at__isnull=False) & ~Q(outcome="")),
            ),
        ]

    def __str__(self) -> str:
        return f"Alarm {self.pk} for {self.flight}"

    def urgency(self, now: datetime) -> Urgency:
        state = self.flight.state(now)
        if self.kind == self.Kind.OVER_CAPACITY or self.resolved_at:
            return self.Urgency.PAST
        if state is State.LANDED:
            return self.Urgency.OVERDUE
        return self.Urgency.AIRBORNE if state is State.AIRBORNE else self.Urgency.WAITING
