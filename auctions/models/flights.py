"""The granted schedule, which every signed-in user may see, and what has disturbed it."""

from datetime import datetime

from django.db import models
from django.db.models import F, Q

from auctions.mechanism.case.policy import Policy
from auctions.models.accounts import Operator, User
from auctions.models.base import choices
from auctions.models.fleet import Aircraft
from auctions.models.flight_states import FlightQuerySet, State, state_at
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


class Flight(models.Model):
    """One leg of a reservation. An aircraft flies its uncancelled flights in the order of their IDs."""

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
        indexes = [models.Index(fields=["aircraft", "-id"], name="latest_flight")]
        constraints = [
            models.CheckConstraint(
                name="flight_lands_after_leaving", condition=Q(arrives_at__gte=F("begins_at"))
            ),
            models.CheckConstraint(
                name="flight_cancelled_before_leaving",
                condition=Q(cancelled_at=None) | Q(cancelled_at__lt=F("begins_at")),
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
        return State.CANCELLED if self.cancelled_at else state_at(now, self.begins_at, self.arrives_at)

    @property
    def timed_leg(self) -> TimedLeg:
        return TimedLeg(
            self.destination.code if self.destination else None,
            self.begins_at if self.origin_id else None,
            self.arrives_at,
            tuple(map(TimedCrossing.from_json, self.crossings)),
            tuple(map(TimedCrossing.from_json, self.passes)),
        )
