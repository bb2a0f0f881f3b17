"""What operators want flown. It is sealed, so read it through `auctions.selectors.trips`."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any, Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from auctions.mechanism.feasibility.validity import MAX_BID
from auctions.models.accounts import Operator
from auctions.models.base import AppendOnly, AppendOnlyQuerySet, validate_line, weekdays_field
from auctions.models.fleet import Aircraft, AircraftType
from auctions.models.menus import Route
from auctions.models.network import Vertiport
from auctions.models.rounds import Round
from auctions.planning.trips.timetable import Pattern

CENT = Decimal("0.01")
MAX_MINUTES = 24 * 60
"""The longest window, stay before a return, and time from the start of bidding to departure."""

TERMS = (
    "reference",
    "origin",
    "destination",
    "bid",
    "loss_per_minute",
    "return_after_minutes",
    "aircraft",
    "aircraft_type",
    "may_fetch",
    "lead_minutes",
)
"""The fields that a timetable hands on to its trips."""


def _minutes(name: str, help_text: str) -> "models.PositiveSmallIntegerField[int | None, int | None]":
    return models.PositiveSmallIntegerField(
        name, null=True, blank=True, validators=[MaxValueValidator(MAX_MINUTES)], help_text=help_text
    )


class Terms(models.Model):
    """What a trip and a timetable share.

    Neither keeps a vertiport or a type from being removed, since the refusal would betray it.
    """

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="%(class)ss")
    reference = models.CharField("flight number", max_length=40, blank=True, validators=[validate_line])
    origin = models.ForeignKey(Vertiport, models.CASCADE, related_name="+", verbose_name="from")
    destination = models.ForeignKey(Vertiport, models.CASCADE, related_name="+", verbose_name="to")
    bid = models.DecimalField(
        "worth",
        max_digits=10,
        decimal_places=2,
        validators=[MinValueValidator(CENT), MaxValueValidator(MAX_BID)],
        help_text="The most that you would pay to fly it on time, with its return if it has one.",
    )
    loss_per_minute = models.DecimalField(
        "loss a minute",
        max_digits=10,
        decimal_places=2,
        blank=True,
        validators=[MinValueValidator(Decimal(0)), MaxValueValidator(MAX_BID)],
        help_text="What each minute's delay takes off its worth. Usually 1%.",
    )
    return_after_minutes = _minutes(
        "return after", "Minutes on the ground before it flies back. Empty is one way."
    )
    aircraft = models.ForeignKey(
        Aircraft, models.PROTECT, null=True, blank=True, related_name="+", help_text="Empty is any."
    )
    aircraft_type = models.ForeignKey(
        AircraftType, models.SET_NULL, null=True, blank=True, related_name="+", help_text="Empty is any."
    )
    may_fetch = models.BooleanField(
        "allow an empty flight", default=False, help_text="To fetch an aircraft when none is there."
    )
    lead_minutes = _minutes(
        "start bidding", "Minutes before departure. Empty is as soon as a round sells its time."
    )

    class Meta:
        abstract = True


class Timetable(Terms):
    """A trip that repeats, by the market's wall clock."""

    weekdays = weekdays_field()
    first_departure = models.TimeField()
    last_departure = models.TimeField(null=True, blank=True, help_text="Before the first, it is next day.")
    every_minutes = models.PositiveSmallIntegerField(
        "every",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_MINUTES)],
        help_text="Minutes between departures. Empty is once a day.",
    )
    window_minutes = models.PositiveSmallIntegerField(
        "may leave late by", blank=True, validators=[MaxValueValidator(MAX_MINUTES)], help_text="Minutes."
    )
    starts_on = models.DateField("first day", blank=True)
    ends_on = models.DateField("last day", null=True, blank=True)
    exceptions = models.JSONField("except on", default=list, blank=True)
    """The days on which it does not fly, as sorted ISO dates."""

    made_until = models.DateTimeField(editable=False, db_index=True)
    """Each of its departures before then is a trip."""
    made_in_zone = models.CharField(max_length=64, editable=False)
    ended_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        ordering = ["reference", "first_departure", "id"]

    def __str__(self) -> str:
        return self.reference or f"The {self.first_departure:%H:%M} from {self.origin} to {self.destination}"

    @property
    def pattern(self) -> Pattern:
        return Pattern(
            frozenset(map(int, self.weekdays)),
            self.first_departure,
            self.last_departure,
            self.every_minutes,
            self.starts_on,
            self.ends_on,
            frozenset(map(date.fromisoformat, self.exceptions)),
        )


class TripState(models.TextChoices):
    WAITING = "waiting"
    BIDDING = "bidding"
    GRANTED = "granted"
    FLOWN = "flown"
    MISSED = "missed"
    WITHDRAWN = "withdrawn"


OPEN = (TripState.WAITING, TripState.BIDDING)


def due(round: Round, cadence: timedelta) -> Q:
    """It bids in this round: its bidding has started, or no later round would sell its preferred time."""
    started = Q(bids_from=None) | Q(bids_from__lte=round.closes_at)
    return on_sale(round) & (started | Q(departs_at__lt=round.starts_at + cadence))


def on_sale(round: Round) -> Q:
    return Q(departs_at__lte=round.last_slot_at, latest_at__gte=round.starts_at)


class TripQuerySet(models.QuerySet["Trip"]):
    def open(self) -> Self:
        """Still to be granted."""
        return self.filter(status__in=OPEN)

    def update(self, **fields: Any) -> int:
        return super().update(changed_at=timezone.now(), **fields)


class Trip(Terms):
    """One flight that an operator wants, in whichever round and on whichever aircraft."""

    departs_at = models.DateTimeField("departure")
    latest_at = models.DateTimeField("latest departure", blank=True)
    bids_from = models.DateTimeField(null=True, blank=True, editable=False)
    """`lead_minutes` before `departs_at`."""

    timetable = models.ForeignKey(
        Timetable, models.SET_NULL, null=True, blank=True, editable=False, related_name="trips"
    )
    scheduled_at = models.DateTimeField(null=True, blank=True, editable=False)
    """The departure of its timetable that it stands for, wherever it has been moved since."""
    edited = models.BooleanField(default=False, editable=False)
    """It was changed by itself, so a change to its timetable leaves its terms alone."""

    status = models.CharField(max_length=16, choices=TripState, default=TripState.WAITING, editable=False)
    """As last stored. The board's `state` adds what only the clock changes."""
    cause = models.TextField(blank=True, editable=False)
    """What last kept it from being granted."""
    round = models.ForeignKey(Round, models.PROTECT, null=True, blank=True, editable=False, related_name="+")
    """The last that it was bid in."""
    changed_at = models.DateTimeField(auto_now=True)
    """By the real clock. It only tells an open page to reload."""

    objects = TripQuerySet.as_manager()

    class Meta:
        ordering = ["departs_at", "id"]
        indexes = [
            models.Index(fields=["operator", "departs_at"], name="trips_of_operator"),
            models.Index(fields=["operator", "changed_at"], name="trips_by_change"),
            models.Index(fields=["status", "latest_at"], name="trips_by_status"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["timetable", "scheduled_at"], name="one_trip_a_departure"),
            models.CheckConstraint(name="trip_window", condition=Q(latest_at__gte=F("departs_at"))),
            models.CheckConstraint(name="trip_bid", condition=Q(bid__range=(CENT, MAX_BID))),
        ]

    def __str__(self) -> str:
        return self.reference or f"Trip {self.pk}"

    def leave_at(self, departs_at: datetime, latest_at: datetime) -> None:
        self.departs_at, self.latest_at = departs_at, latest_at
        lead = self.lead_minutes
        self.bids_from = None if lead is None else departs_at - timedelta(minutes=lead)


class Offer(AppendOnly):
    """A route that was filed for a trip."""

    route = models.OneToOneField(Route, models.PROTECT, primary_key=True, related_name="offer")
    trip = models.ForeignKey(Trip, models.CASCADE, related_name="offers")

    objects = AppendOnlyQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Offer for trip {self.trip_id}"
