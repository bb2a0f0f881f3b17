"""Whether a flight has left or landed: the one place that compares its times and reports with the clock."""

from datetime import datetime
from typing import TYPE_CHECKING, Self

from django.db import models
from django.db.models import Q

if TYPE_CHECKING:
    from auctions.models.flights import Flight  # noqa: F401


class State(models.TextChoices):
    """What the market plans on. With no report, it takes a flight to keep to the slots that it holds."""

    WAITING = "waiting", "Still to leave"
    AIRBORNE = "airborne", "In the air"
    LANDED = "landed"
    CANCELLED = "cancelled"


class Progress(models.TextChoices):
    """What is known. Only a report makes a flight airborne or flown."""

    WAITING = "waiting", "Still to leave"
    DELAYED = "delayed", "Delayed"
    AIRBORNE = "airborne", "In the air"
    FLOWN = "flown", "Flown"
    NOT_REPORTED = "not-reported", "Not reported"
    LANDING_NOT_REPORTED = "landing-not-reported", "Landing not reported"
    NO_SHOW = "no-show", "No-show"
    CANCELLED = "cancelled", "Cancelled"


FLYING_ORDER = ("begins_at", "id")
REPORTED = Q(departed_at__isnull=False) | Q(landed_at__isnull=False)
DIVERTED = Q(diverted_from__isnull=False) | Q(turn__isnull=False)


def state_at(
    now: datetime,
    begins_at: datetime,
    arrives_at: datetime,
    departed_at: datetime | None = None,
    landed_at: datetime | None = None,
) -> State:
    """Of a flight that is not cancelled. `left` and `not_landed` say the same to the database."""
    if landed_at:
        return State.LANDED
    if now < begins_at and not departed_at:
        return State.WAITING
    return State.AIRBORNE if now < arrives_at else State.LANDED


def left(now: datetime) -> Q:
    return Q(begins_at__lte=now) | REPORTED


def not_landed(now: datetime) -> Q:
    return Q(arrives_at__gt=now, landed_at=None)


def firm(now: datetime) -> Q:
    """No policy may cancel it: it has left, or is a priority flight."""
    return left(now) | Q(reservation__round=None)


def landed_before(slot_starts_at: datetime) -> Q:
    """Its aircraft is parked as that slot begins. One that lands in the slot still takes a pad in it."""
    return Q(arrives_at__lt=slot_starts_at)


class FlightQuerySet(models.QuerySet["Flight"]):
    """No comparison here is negated, because SQLite would then use no index."""

    def standing(self) -> Self:
        return self.filter(cancelled_at=None)

    def cancelled(self) -> Self:
        return self.exclude(cancelled_at=None)

    def reported(self) -> Self:
        """Known to have flown."""
        return self.filter(REPORTED)

    def unreported(self) -> Self:
        """Neither cancelled nor known to have flown, whether or not its time has come."""
        return self.standing().filter(departed_at=None, landed_at=None)

    def no_shows(self) -> Self:
        return self.filter(no_show_at__isnull=False)

    def waiting(self, now: datetime) -> Self:
        return self.unreported().filter(begins_at__gt=now)

    def airborne(self, now: datetime) -> Self:
        return self.unfinished(now).filter(left(now))

    def unfinished(self, now: datetime) -> Self:
        """Waiting or airborne."""
        return self.standing().filter(not_landed(now))

    def landing_from(self, slot_starts_at: datetime) -> Self:
        """Those that still use the network in that slot or a later one."""
        return self.standing().filter(arrives_at__gte=slot_starts_at)

    def during(self, start: datetime, end: datetime) -> Self:
        """Those with any part from `start` to just before `end`, cancelled or not."""
        return self.filter(begins_at__lt=end, arrives_at__gte=start)
