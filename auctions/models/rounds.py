"""A round, its frozen input, the work of clearing it, and its outcome."""

from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.db import models
from django.db.models import F, Q

from auctions.mechanism.case import Clock, Pricing, Timeline
from auctions.models.base import AppendOnly, AppendOnlyQuerySet, choices
from auctions.models.tolerances import Tolerances
from auctions.planning.grid import Grid


class Round(Tolerances):
    """What every user may know of a round, but for the seed, which is secret until it closes."""

    class Status(models.TextChoices):
        OPEN = "open"
        CLOSED = "closed"
        CLEARING = "clearing"
        CLEARED = "cleared"
        FAILED = "failed"
        CANCELLED = "cancelled"

    PENDING = (Status.CLOSED, Status.CLEARING)

    status = models.CharField(max_length=16, choices=Status, default=Status.OPEN, db_index=True)
    imported = models.BooleanField(default=False)
    """From a case file. It grants and bills nothing in the live market, and its clock times mean nothing."""
    title = models.CharField(max_length=120, blank=True)

    opened_at = models.DateTimeField()
    closes_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True, blank=True)
    deadline = models.DateTimeField()
    settled_at = models.DateTimeField(null=True, blank=True)
    """When it was cleared, failed or was cancelled."""
    starts_at = models.DateTimeField()
    slot_minutes = models.PositiveSmallIntegerField()
    slots = models.PositiveSmallIntegerField()
    time_zone = models.CharField(max_length=64)

    # The terms, fixed when it opens. Decimals are kept as text, so that none is rounded.
    currency = models.CharField(max_length=16, blank=True)
    pricing = models.CharField(max_length=16, choices=choices(Pricing))
    congestion_weight = models.TextField()
    max_gap = models.DecimalField(max_digits=5, decimal_places=4, default=Decimal(0))
    weights = models.JSONField(default=dict)
    """By operator's code. An operator that joins later has weight 1 in this round."""
    congestion = models.JSONField(default=dict)
    """The tables, by resource and then by the place's code."""
    seed = models.BigIntegerField()

    queued_at = models.DateTimeField(null=True, blank=True)
    failure = models.TextField(blank=True)
    unproven = models.BooleanField(default=False)
    gap = models.DecimalField(max_digits=24, decimal_places=2, null=True, blank=True)
    """Of a bounded result: the most welfare that it can have missed. As a share, it would betray the rest."""
    flights = models.PositiveIntegerField(default=0)
    """How many routes it granted."""
    previous_digest = models.CharField(max_length=64, blank=True)
    digest = models.CharField(max_length=64, blank=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["status"], condition=Q(status="open"), name="one_open_round"),
            models.UniqueConstraint(
                fields=["previous_digest"], condition=Q(status="cleared", imported=False), name="one_chain"
            ),
            models.CheckConstraint(
                name="round_clears_before_it_starts",
                condition=Q(imported=True) | Q(deadline__lte=F("starts_at")),
            ),
            models.CheckConstraint(
                name="cleared_round_has_digest", condition=~Q(status="cleared", digest="")
            ),
        ]

    def __str__(self) -> str:
        return f"Round {self.pk}"

    @property
    def grid(self) -> Grid:
        return Grid(self.starts_at, self.slot_minutes)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def timeline(self) -> Timeline:
        return Timeline(self.slots, clock=Clock(self.starts_at, self.slot_minutes, self.time_zone))

    @property
    def last_slot_at(self) -> datetime:
        return self.grid.time(self.slots - 1)

    @property
    def stands_checked_until(self) -> datetime:
        """A route's last stand must also be free of announced cuts for one horizon past the round's own."""
        return self.grid.time(2 * self.slots - 1)

    @property
    def pending(self) -> bool:
        return self.status in self.PENDING

    @property
    def bounded(self) -> bool:
        return self.gap is not None

    def takes_bids(self, now: datetime) -> bool:
        return self.status == self.Status.OPEN and now < self.closes_at


class Snapshot(AppendOnly):
    """All of a round's input, frozen at closing as a case file."""

    round = models.OneToOneField(Round, models.PROTECT, primary_key=True)
    case = models.TextField()
    warnings = models.JSONField(default=list)
    market_revision = models.PositiveBigIntegerField()
    solves = models.PositiveIntegerField()
    """One for the allocation, and one for each operator."""

    objects = AppendOnlyQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Snapshot of round {self.round_id}"


class Batch(models.Model):
    """A share of a round's solves, for one worker. Number 0 finds the allocation."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="batches")
    number = models.PositiveSmallIntegerField()
    operators = models.JSONField(default=list)
    leased_until = models.DateTimeField(null=True, blank=True)
    solves_done = models.PositiveIntegerField(default=0)
    finished = models.BooleanField(default=False)
    allocation = models.JSONField(null=True, blank=True)
    """In batch 0: the optimum once it has finished, or the best found before it failed."""
    counterfactuals = models.JSONField(default=dict)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["round", "number"], name="batch_number")]

    def __str__(self) -> str:
        return f"Batch {self.number} of round {self.round_id}"


class Finding(models.Model):
    """How far one solve has come, in a round that allows a gap. It outlives its worker, and a retry."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="findings")
    without = models.TextField(blank=True)
    """The operator whose counterfactual it sought. Empty for the allocation."""
    allocation = models.JSONField()
    gap = models.TextField(blank=True)
    """A decimal, as text so that it is not rounded. Empty if no bound was proven."""

    def __str__(self) -> str:
        return f"Finding {self.pk} of round {self.round_id}"


class Outcome(AppendOnly):
    """A cleared round's checked result, with totals for lists and trends. No operator may see it."""

    round = models.OneToOneField(Round, models.PROTECT, primary_key=True)
    result = models.TextField()
    welfare = models.FloatField()
    congestion = models.FloatField()
    revenue = models.DecimalField(max_digits=24, decimal_places=2)
    requests = models.PositiveIntegerField()
    """How many aircraft asked to fly."""
    landing_use = models.FloatField(null=True, blank=True)
    stand_use = models.FloatField(null=True, blank=True)
    seconds = models.FloatField()

    objects = AppendOnlyQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Outcome of round {self.round_id}"
