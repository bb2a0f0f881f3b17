"""The granted schedule, which every signed-in user may see, and what has disturbed it."""

from datetime import datetime, timedelta
from typing import Any

from django.db import models
from django.db.models import F, Q

from auctions.mechanism.case.policy import Policy
from auctions.models.accounts import Operator, User
from auctions.models.base import choices
from auctions.models.fleet import Aircraft
from auctions.models.flight_states import FlightQuerySet, Progress, State, state_at
from auctions.models.menus import Route
from auctions.models.network import Vertiport
from auctions.models.rounds import Round
from auctions.models.trips import Trip
from auctions.planning.legs import TimedCrossing, TimedLeg


class Disruption(models.Model):
    """A change that cancelled, diverted or stranded flights."""

    happened_at = models.DateTimeField()
    actor = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    cause = models.TextField()
    policy = models.CharField(max_length=16, choices=choices(Policy), blank=True)
    seed = models.BigIntegerField(null=True, blank=True)
    """Of the random policy's draw."""
    caused_by = models.ForeignKey(Operator, models.PROTECT, null=True, blank=True, related_name="+")
    """The operator whose own doing it is, if any."""
    market_revision = models.PositiveBigIntegerField(null=True, blank=True, db_index=True)
    """Just before it. It orders a disruption and a snapshot, which their times cannot."""
    displaced = models.PositiveIntegerField(default=0)
    """Of an operator's own doing: how many rival flights give way under the one policy that reads no bid."""

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.cause


class Reservation(models.Model):
    """A granted route, or a priority flight placed outside the auction."""

    aircraft = models.ForeignKey(Aircraft, models.PROTECT, related_name="reservations")
    """The one that it was granted to. After a swap, its flights name another."""
    round = models.ForeignKey(Round, models.PROTECT, null=True, blank=True, related_name="reservations")
    route = models.OneToOneField(Route, models.PROTECT, null=True, blank=True, related_name="reservation")
    """Holds the bid, so it is for the owner and overseers only."""
    purpose = models.CharField(max_length=120, blank=True)
    """Of a priority flight."""
    through_closures = models.BooleanField(default=False)
    """Whether a priority flight may use places that a closure or a curfew has closed."""
    granted_at = models.DateTimeField()
    give_back_asked_at = models.DateTimeField(null=True, blank=True)
    """Only the first release set it, on a give-back that waited. The scheduler carries those out."""
    rebooked_at = models.DateTimeField(null=True, blank=True)
    """When its operator bid again for what was cancelled of it. Rivals are not told."""

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(
                fields=["give_back_asked_at"],
                condition=Q(give_back_asked_at__isnull=False),
                name="give_backs",
            )
        ]
        constraints = [
            models.UniqueConstraint(fields=["round", "aircraft"], name="one_grant_a_round"),
            models.CheckConstraint(
                name="granted_or_priority",
                condition=Q(round__isnull=False, route__isnull=False, purpose="")
                | (Q(round=None, route=None) & ~Q(purpose="")),
            ),
        ]

    def __str__(self) -> str:
        return f"Reservation {self.pk} of {self.aircraft}"

    @property
    def priority(self) -> bool:
        return self.round_id is None

    @property
    def reference(self) -> str:
        """The flight number of the trip that it was granted for."""
        return next((flight.reference for flight in self.flights.all() if flight.reference), "")


class FirstValue(models.DateTimeField):
    """`granted_x` keeps what `x` was when the row was added, however that is done."""

    def pre_save(self, model_instance: models.Model, add: bool) -> Any:
        if add and getattr(model_instance, self.attname) is None:
            first = getattr(model_instance, self.attname.removeprefix("granted_"))
            setattr(model_instance, self.attname, first)
        return super().pre_save(model_instance, add)


class Flight(models.Model):
    """One leg of a reservation. An aircraft flies its uncancelled flights in the order in which they begin.

    It has three pairs of times: as granted, which never change; the slots that it holds now, `begins_at` and
    `arrives_at`, which follow reports and diversions; and as reported.
    """

    class Part(models.TextChoices):
        """Of a trip, in flying order."""

        EMPTY = "empty"
        OUTBOUND = "outbound"
        RETURN = "return"

    reservation = models.ForeignKey(Reservation, models.PROTECT, related_name="flights")
    aircraft = models.ForeignKey(Aircraft, models.PROTECT, related_name="flights")
    origin = models.ForeignKey(Vertiport, models.PROTECT, null=True, blank=True, related_name="+")
    destination = models.ForeignKey(Vertiport, models.PROTECT, null=True, blank=True, related_name="+")
    begins_at = models.DateTimeField(db_index=True)
    """Its take-off, or its first use of the network if it comes from outside. From then on it has left."""
    arrives_at = models.DateTimeField(db_index=True)
    granted_begins_at = FirstValue(db_index=True, blank=True)
    granted_arrives_at = FirstValue(db_index=True, blank=True)
    departed_at = models.DateTimeField(null=True, blank=True, db_index=True)
    landed_at = models.DateTimeField(null=True, blank=True, db_index=True)
    delay_minutes = models.PositiveSmallIntegerField(null=True, blank=True)
    """How late its operator last said that it would be: to leave or, once in the air, to land."""
    delay_reported_at = models.DateTimeField(null=True, blank=True)
    on_time = models.BooleanField(null=True, blank=True)
    """Its take-off, or its landing if it comes from outside, by its round's terms. None if not reported."""
    no_show_at = models.DateTimeField(null=True, blank=True, db_index=True)
    """When it was reported or found not to have left. It is then cancelled too."""
    stand_until = models.DateTimeField(null=True, blank=True)
    """The last slot for which its stand was checked. Later it is simply parked. None is every slot."""
    crossings = models.JSONField(default=list, blank=True)
    passes = models.JSONField(default=list, blank=True)
    km = models.FloatField(default=0)
    """The length of its track within the network."""
    leaves_charged = models.BooleanField(default=True)
    """Whether it starts at a charger or outside. Kept here so that a vertiport's change rewrites no past."""
    turn = models.JSONField(null=True, blank=True)
    """Where and when it was last diverted."""
    diverted_arrives_at = models.DateTimeField(null=True, blank=True)
    """The landing that its last diversion gave it. The first release left that as the granted one."""
    cancelled_at = models.DateTimeField(null=True, blank=True)
    cancel_reason = models.TextField(blank=True)
    own_doing = models.BooleanField(default=False)
    """Whether its cancellation follows from what its operator did."""
    stranded_by = models.ForeignKey(Operator, models.PROTECT, null=True, blank=True, related_name="+")
    """The operator whose doing left it with nowhere to land. So is what a diversion then costs that one."""
    diverted_from = models.ForeignKey(Vertiport, models.PROTECT, null=True, blank=True, related_name="+")
    disruption = models.ForeignKey(Disruption, models.PROTECT, null=True, blank=True, related_name="flights")
    trip = models.ForeignKey(Trip, models.SET_NULL, null=True, blank=True, related_name="flights")
    """Holds what it is worth, so it is for the owner only."""
    part = models.CharField(max_length=8, choices=Part, blank=True)
    reference = models.CharField("flight number", max_length=40, blank=True)

    objects = FlightQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["aircraft", "-begins_at", "-id"], name="latest_flight"),
            # All that counting a year of flights reads of one that flew on time.
            models.Index(
                fields=[
                    "aircraft",
                    "granted_begins_at",
                    "departed_at",
                    "on_time",
                    "cancelled_at",
                    "reservation",
                ],
                name="flights_by_fate",
            ),
        ]
        constraints = [
            models.CheckConstraint(
                name="flight_lands_after_leaving", condition=Q(arrives_at__gte=F("begins_at"))
            ),
            models.CheckConstraint(
                name="flight_cancelled_before_leaving",
                # Only word that it never left cancels a flight after its time.
                condition=Q(cancelled_at=None)
                | Q(departed_at=None, landed_at=None)
                & (Q(cancelled_at__lt=F("begins_at")) | Q(own_doing=True)),
            ),
            models.CheckConstraint(
                name="flight_reported_in_order",
                condition=Q(departed_at=None) | Q(landed_at=None) | Q(landed_at__gte=F("departed_at")),
            ),
            models.CheckConstraint(
                name="no_show_is_cancelled", condition=Q(no_show_at=None) | Q(cancelled_at__isnull=False)
            ),
            models.UniqueConstraint(
                fields=["trip", "part"],
                # A trip that loses its aircraft after an empty flight may fetch another.
                condition=Q(cancelled_at=None) & ~Q(part="empty"),
                name="trip_granted_once",
            ),
        ]

    def __str__(self) -> str:
        name = f"{self.aircraft} ({self.reference})" if self.reference else self.aircraft
        return f"{name} from {self.origin or 'outside'} to {self.destination or 'outside'}"

    def state(self, now: datetime) -> State:
        if self.cancelled_at:
            return State.CANCELLED
        return state_at(now, self.begins_at, self.arrives_at, self.departed_at, self.landed_at)

    def progress(self, now: datetime) -> Progress:
        """The word for it on every page."""
        state = self.state(now)
        if state is State.CANCELLED:
            return Progress.NO_SHOW if self.no_show_at else Progress.CANCELLED
        if not self.reported and self.delay_minutes and now < self.expected_begins_at:
            return Progress.DELAYED
        if state is State.WAITING:
            return Progress.WAITING
        if not self.reported:
            return Progress.NOT_REPORTED
        if state is State.AIRBORNE:
            return Progress.AIRBORNE
        return Progress.FLOWN if self.landed_at or not self.destination_id else Progress.LANDING_NOT_REPORTED

    @property
    def reported(self) -> bool:
        """Whether it is known to have flown. `flight_states.REPORTED` says the same to the database."""
        return bool(self.departed_at or self.landed_at)

    @property
    def diverted(self) -> bool:
        return bool(self.diverted_from_id or self.turn)

    @property
    def scheduled_departs_at(self) -> datetime | None:
        return self.granted_begins_at if self.origin_id else None

    @property
    def scheduled_arrives_at(self) -> datetime:
        """A diversion changes this, and a report does not."""
        return self.diverted_arrives_at or self.granted_arrives_at

    @property
    def expected_begins_at(self) -> datetime:
        """Of one that has not left. A short delay may have left its slots as they were."""
        return max(self.begins_at, self.granted_begins_at + timedelta(minutes=self.delay_minutes or 0))

    @property
    def late_by(self) -> timedelta | None:
        """Its take-off against the grant, or its landing if it comes from outside. Early is negative."""
        if self.origin_id:
            return self.departed_at - self.granted_begins_at if self.departed_at else None
        return self.landed_at - self.granted_arrives_at if self.landed_at else None

    @property
    def timed_leg(self) -> TimedLeg:
        return TimedLeg(
            self.destination.code if self.destination else None,
            self.begins_at if self.origin_id else None,
            self.arrives_at,
            tuple(map(TimedCrossing.from_json, self.crossings)),
            tuple(map(TimedCrossing.from_json, self.passes)),
        )
