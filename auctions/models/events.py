"""The feeds of events. None holds an amount."""

from enum import StrEnum

from django.db import models

OVERSEERS = 0
"""The feed that regulators and administrators share. Each operator's goes by its ID."""


class Event(models.Model):
    """One entry in one feed. What concerns several readers has a row in the feed of each.

    Feeds are numbered apart, since gaps in shared numbers would tell an operator what happens to its rivals.
    """

    class Type(StrEnum):
        ROUND_OPENED = "round.opened"
        ROUND_CLOSED = "round.closed"
        ROUND_CLEARED = "round.cleared"
        ROUND_FAILED = "round.failed"
        ROUND_CANCELLED = "round.cancelled"
        FLIGHT_GRANTED = "flight.granted"
        FLIGHT_CANCELLED = "flight.cancelled"
        FLIGHT_DIVERTED = "flight.diverted"
        FLIGHT_DELAYED = "flight.delayed"
        FLIGHT_DEPARTED = "flight.departed"
        FLIGHT_LANDED = "flight.landed"
        FLIGHT_NO_SHOW = "flight.no_show"
        FLIGHT_CORRECTED = "flight.corrected"
        FLIGHT_SWAPPED = "flight.swapped"
        ALARM_RAISED = "alarm.raised"
        ALARM_RESOLVED = "alarm.resolved"
        CAPACITY_CHANGED = "capacity.changed"
        CLOSURE_ADDED = "closure.added"
        CLOSURE_CHANGED = "closure.changed"
        CLOSURE_LIFTED = "closure.lifted"
        AIRCRAFT_GROUNDED = "aircraft.grounded"
        AIRCRAFT_RELEASED = "aircraft.released"
        AIRCRAFT_APPROVED = "aircraft.approved"
        AIRCRAFT_REFUSED = "aircraft.refused"
        TRIP_MISSED = "trip.missed"
        LEDGER_ENTERED = "ledger.entered"
        INVOICE_ISSUED = "invoice.issued"
        PAYMENT_RECORDED = "payment.recorded"
        CREDIT_LIMIT_CHANGED = "credit_limit.changed"
        NOTICE_SENT = "notice.sent"

    feed = models.PositiveBigIntegerField()
    number = models.PositiveBigIntegerField()
    """From 1, without gaps, in the order of the commits."""
    type = models.CharField(max_length=32)
    data = models.JSONField()
    happened_at = models.DateTimeField(db_index=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["feed", "number"], name="numbered_feed")]

    def __str__(self) -> str:
        return f"Event {self.number}: {self.type}"
