"""The feeds of events, and the webhooks that deliver them. No event holds an amount."""

from enum import StrEnum

from django.db import models

from auctions.models.accounts import User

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
        FEE_POSTED = "fee.posted"
        FEE_ENDED = "fee.ended"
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


class Webhook(models.Model):
    """An address to which a user's feed is sent, in order."""

    user = models.ForeignKey(User, models.CASCADE, related_name="webhooks")
    access_version = models.PositiveIntegerField()
    """The user's when it was made. Whatever ends that user's tokens ends this too."""
    url = models.CharField(max_length=500)
    secret = models.CharField(max_length=80)
    created_at = models.DateTimeField()
    delivered = models.PositiveBigIntegerField()
    """The number of the last event that the receiver took."""
    test_asked_at = models.DateTimeField(null=True, blank=True)
    failing_since = models.DateTimeField(null=True, blank=True)
    retry_at = models.DateTimeField(null=True, blank=True)
    stopped_at = models.DateTimeField(null=True, blank=True)
    leased_until = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Webhook {self.pk}"  # its address may hold a password

    @property
    def state(self) -> str:
        return "stopped" if self.stopped_at else "retrying" if self.retry_at else "working"


class Delivery(models.Model):
    """One attempt to send an event, or a test."""

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    event = models.PositiveBigIntegerField(null=True, blank=True)
    """Its number. A test has none."""
    type = models.CharField(max_length=32)
    sent_at = models.DateTimeField(db_index=True)
    milliseconds = models.PositiveIntegerField()
    status = models.PositiveSmallIntegerField(null=True, blank=True)
    fault = models.CharField(max_length=120, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "deliveries"

    def __str__(self) -> str:
        return f"Delivery {self.pk}"
