"""Facts that a worker draws from each cleared round, so that a year of rounds can be added up quickly.

They decide nothing, and hold bids: read them through `auctions.selectors.answers`. Days and hours are by the
round's own clock. Places go by their codes, so that a fact keeps none from being removed. Each index holds
all that its question reads.
"""

from decimal import Decimal

from django.db import models
from django.db.models import Q

from auctions.models.accounts import Operator
from auctions.models.rounds import Round
from auctions.models.trips import Trip


def _money() -> "models.DecimalField[Decimal | int, Decimal]":
    return models.DecimalField(max_digits=24, decimal_places=2, default=Decimal(0))


def _operator() -> "models.ForeignKey[Operator, Operator]":
    return models.ForeignKey(Operator, models.PROTECT, related_name="+", db_index=False)


class Tally(models.Model):
    """The job of drawing one live round's facts. Rounds are tallied in order."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        DONE = "done"
        CUT_SHORT = "cut-short"
        """Its gains are those found in time."""
        FAILED = "failed"

    round = models.OneToOneField(Round, models.PROTECT, primary_key=True, related_name="+")
    day = models.DateField()
    status = models.CharField(max_length=16, choices=Status, default=Status.WAITING)
    queued_at = models.DateTimeField(null=True, blank=True)
    leased_until = models.DateTimeField(null=True, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    last_entry = models.PositiveBigIntegerField(default=0)
    """The ledger is in the takings up to this ID."""

    class Meta:
        verbose_name_plural = "tallies"
        indexes = [models.Index(fields=["status", "day"], name="tallies_by_status")]

    def __str__(self) -> str:
        return f"Tally of round {self.round_id}"


class FlightRequest(models.Model):
    """One trip, or one flight asked for by hand, however many rounds it bid in."""

    trip = models.OneToOneField(Trip, models.SET_NULL, null=True, blank=True, related_name="request")
    by_hand = models.TextField(blank=True)
    """The aircraft and the places of its first choice, by which a menu that is filed again is known."""
    operator = _operator()
    fleet = models.PositiveIntegerField(default=0)
    """Its operator's aircraft, as it last bid."""
    wanted_at = models.DateTimeField()
    day = models.DateField()
    bid_at = models.DateTimeField(null=True, blank=True)
    """The first slot of the last round in which it bid. None if it never did."""
    open_until = models.DateTimeField(null=True, blank=True)
    """Of a trip that has lost: until then it may still win, so it is not counted."""

    granted = models.BooleanField(default=False)
    delay = models.PositiveIntegerField(default=0)
    """In minutes."""
    won = _money()
    charge = _money()

    # The bottleneck that kept it from its first choice, if one did.
    kind = models.CharField(max_length=8, blank=True)
    place = models.TextField(blank=True)
    cause = models.TextField(blank=True)
    hour = models.PositiveSmallIntegerField(null=True, blank=True)

    class Meta:
        indexes = [
            models.Index(
                fields=[
                    "operator",
                    "day",
                    "granted",
                    "fleet",
                    "delay",
                    "won",
                    "charge",
                    "open_until",
                    "bid_at",
                ],
                name="requests_of_operator",
            ),
            models.Index(
                fields=["place", "kind", "cause", "hour", "day", "granted", "delay", "open_until"],
                condition=Q(hour__isnull=False),
                name="requests_held_up",
            ),
            models.Index(fields=["bid_at"], condition=Q(granted=False), name="requests_to_repeat"),
        ]

    def __str__(self) -> str:
        return f"Request {self.pk}"


class Gain(models.Model):
    """The welfare that one more of something would have added to a round."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="+")
    day = models.DateField()
    kind = models.CharField(max_length=8)
    place = models.TextField()
    relaxed = models.TextField()
    """The names of what was binding, a line each."""
    amount = _money()
    helped = models.ManyToManyField(FlightRequest, related_name="gains")
    """The requests that lost, and would have won. What one wins later is taken off the amount."""

    class Meta:
        indexes = [models.Index(fields=["kind", "place", "relaxed", "day", "amount"], name="gains_by_place")]

    def __str__(self) -> str:
        return f"One more {self.kind} in round {self.round_id}"


class Landing(models.Model):
    """A landing at the price for which it was granted, whatever became of it."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="+")
    operator = _operator()
    vertiport = models.TextField()
    day = models.DateField()
    hour = models.PositiveSmallIntegerField()
    charge = _money()
    fee = _money()

    class Meta:
        indexes = [
            models.Index(fields=["vertiport", "hour", "day", "charge", "fee"], name="prices_by_hour"),
            models.Index(fields=["day"], name="landings_by_day"),
        ]

    def __str__(self) -> str:
        return f"Landing at {self.vertiport} in round {self.round_id}"


class Idling(models.Model):
    """An operator's aircraft that stood, with no take-off soon, at a vertiport whose stands ran out."""

    day = models.DateField()
    operator = _operator()
    vertiport = models.TextField()
    minutes = models.PositiveBigIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["day", "operator", "vertiport"], name="idling_a_day")]

    def __str__(self) -> str:
        return f"Idling at {self.vertiport} on {self.day}"


class Takings(models.Model):
    """The sum of a day's ledger entries of one kind, at one vertiport or at none."""

    day = models.DateField()
    vertiport = models.TextField(blank=True)
    kind = models.CharField(max_length=16)
    amount = _money()

    class Meta:
        verbose_name_plural = "takings"
        constraints = [models.UniqueConstraint(fields=["day", "vertiport", "kind"], name="takings_a_day")]

    def __str__(self) -> str:
        return f"Takings of {self.day}"
