"""Vertiports, sectors, and what limits their use."""

from datetime import date

from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower

from auctions.mechanism.case import Movements
from auctions.mechanism.feasibility.validity import MAX_RADIUS_KM
from auctions.models.base import (
    EVERY_DAY,
    MAX_CAPACITY,
    SIZE,
    between,
    choices,
    refuse_twins,
    validate_code,
    validate_finite,
    validate_line,
    validate_table,
    weekdays_field,
)


def _capacity(help_text: str) -> "models.PositiveIntegerField[int | None, int | None]":
    return models.PositiveIntegerField(
        null=True, blank=True, validators=[MaxValueValidator(MAX_CAPACITY)], help_text=help_text
    )


def _congestion() -> "models.JSONField[list[str], list[str]]":
    return models.JSONField(default=list, blank=True, validators=[validate_table])


class Place(models.Model):
    code = models.CharField(max_length=16, unique=True, validators=[validate_code])
    """Never changes, because snapshots and routes name the place by it."""
    name = models.CharField(max_length=80, validators=[validate_line])
    latitude = models.FloatField(validators=[validate_finite, MinValueValidator(-90), MaxValueValidator(90)])
    longitude = models.FloatField(
        validators=[validate_finite, MinValueValidator(-180), MaxValueValidator(180)]
    )

    class Meta:
        abstract = True
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"), name="%(class)s_name", violation_error_message="This name is taken."
            ),
            models.CheckConstraint(
                name="%(class)s_on_earth",
                condition=Q(latitude__range=(-90, 90), longitude__range=(-180, 180)),
                violation_error_message="The latitude and longitude are not on the map.",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        refuse_twins(self, "name")


class Vertiport(Place):
    arrivals = _capacity("Landings a slot. Empty is unlimited.")
    departures = _capacity("Take-offs a slot. Empty is unlimited.")
    stands = _capacity("Aircraft that can park. Empty is unlimited.")
    max_size_m = models.FloatField(
        "largest aircraft",
        null=True,
        blank=True,
        validators=SIZE,
        help_text="In metres across. Empty takes any size.",
    )
    chargers = models.BooleanField(default=True, help_text="Whether aircraft recharge here.")
    arrival_congestion = _congestion()
    departure_congestion = _congestion()
    stand_congestion = _congestion()

    TABLES = ("arrival_congestion", "departure_congestion", "stand_congestion")
    """Slow to load and seldom needed, so long lists defer them."""


class Sector(Place):
    traffic = _capacity("Aircraft at a time. Empty is unlimited.")
    radius_km = models.FloatField(
        "radius",
        null=True,
        blank=True,
        validators=between(0.1, MAX_RADIUS_KM),
        help_text="In km. Every flight that passes through then holds the sector. "
        "If empty, only flights that name it do.",
    )
    congestion = _congestion()


class Closure(models.Model):
    """Places that are closed together, for one reason. Its rules do the closing, one for each place."""

    reason = models.CharField(max_length=120, validators=[validate_line])
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField(db_index=True)

    class Meta:
        ordering = ["starts_at", "id"]
        constraints = [
            models.CheckConstraint(
                name="closure_ends_later",
                condition=Q(ends_at__gt=F("starts_at")),
                violation_error_message="The end must be later than the start.",
            )
        ]

    def __str__(self) -> str:
        return self.reason

    @property
    def places(self) -> list[Place]:
        """Those that stay closed to its end. One that was reopened early keeps a shorter rule."""
        closed = (rule.place for rule in self.rules.all() if rule.place and rule.ends_at == self.ends_at)
        return sorted(closed, key=lambda place: place.code)


class CapacityRule(models.Model):
    """Replaces usual capacities in every slot that it touches: by a daily pattern, or over one range of time.

    An override beats a daily pattern. Among rules of one kind, the lowest capacity holds.
    """

    vertiport = models.ForeignKey(Vertiport, models.CASCADE, null=True, blank=True, related_name="rules")
    sector = models.ForeignKey(Sector, models.CASCADE, null=True, blank=True, related_name="rules")
    arrivals = _capacity("Empty leaves it as it is.")
    departures = _capacity("Empty leaves it as it is.")
    stands = _capacity("Empty leaves it as it is.")
    traffic = _capacity("Aircraft at a time in the sector.")
    daily_from = models.TimeField(null=True, blank=True)
    daily_until = models.TimeField(null=True, blank=True)
    weekdays = weekdays_field()
    """On which a pattern starts. Its hours past midnight belong to that day."""
    starts_on = models.DateField("first day", null=True, blank=True)
    ends_on = models.DateField("last day", null=True, blank=True)
    starts_at = models.DateTimeField(null=True, blank=True)
    ends_at = models.DateTimeField(null=True, blank=True, db_index=True)
    reason = models.CharField(max_length=120, validators=[validate_line])
    closure = models.ForeignKey(Closure, models.CASCADE, null=True, blank=True, related_name="rules")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                name="rule_place",
                condition=(
                    Q(vertiport__isnull=False, sector=None, traffic=None)
                    & ~Q(arrivals=None, departures=None, stands=None)
                )
                | Q(
                    vertiport=None,
                    sector__isnull=False,
                    traffic__isnull=False,
                    arrivals=None,
                    departures=None,
                    stands=None,
                ),
                violation_error_message="Give one vertiport with arrivals, departures or stands, "
                "or one sector with its traffic.",
            ),
            models.CheckConstraint(
                name="rule_time",
                condition=Q(daily_from__isnull=False, daily_until__isnull=False, starts_at=None, ends_at=None)
                | Q(daily_from=None, daily_until=None, starts_at__isnull=False, ends_at__isnull=False),
                violation_error_message="Give either both daily times, or a start and an end.",
            ),
            models.CheckConstraint(
                name="rule_ends_later",
                condition=Q(ends_at=None) | Q(ends_at__gt=F("starts_at")),
                violation_error_message="The end must be later than the start.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.place}: {self.reason}"

    @property
    def place(self) -> Place | None:
        return self.vertiport or self.sector

    @property
    def daily(self) -> bool:
        return self.daily_from is not None

    @property
    def closes(self) -> bool:
        return self.traffic == 0 or self.arrivals == self.departures == 0

    @property
    def every_day(self) -> bool:
        return self.weekdays == EVERY_DAY and not (self.starts_on or self.ends_on)

    def holds_on(self, day: date) -> bool:
        """Whether a pattern starts on this day."""
        return str(day.isoweekday()) in self.weekdays and (self.starts_on or day) <= day <= (
            self.ends_on or day
        )

    def clean(self) -> None:
        if not (self.daily or self.every_day):
            raise ValidationError("Weekdays and a first or last day go with daily times only.")
        if self.daily and self.daily_from == self.daily_until and self.every_day:
            raise ValidationError({"daily_until": "For the whole day, change the usual capacity instead."})
        if self.starts_on and self.ends_on and self.ends_on < self.starts_on:
            raise ValidationError({"ends_on": "This is before the first day."})


class RollingLimit(models.Model):
    name = models.CharField(max_length=80, validators=[validate_line])
    vertiports = models.ManyToManyField(Vertiport, related_name="limits")
    movements = models.CharField(max_length=16, choices=choices(Movements), default=Movements.BOTH.value)
    window_minutes = models.PositiveSmallIntegerField(
        validators=[MinValueValidator(1), MaxValueValidator(1440)], help_text="Rounded up to whole slots."
    )
    maximum = models.PositiveIntegerField(validators=[MaxValueValidator(MAX_CAPACITY)])

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(name="limit_window", condition=Q(window_minutes__gte=1)),
            models.UniqueConstraint(
                Lower("name"), name="limit_name", violation_error_message="This name is taken."
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        refuse_twins(self, "name")


class PastNetwork(models.Model):
    """The usual capacities, daily patterns and rolling limits that an edit replaced. A day's replay reads it.

    Overrides are not here, because those that have begun stay in their own table.
    """

    until = models.DateTimeField(db_index=True)
    usual = models.JSONField(encoder=DjangoJSONEncoder)
    """As `selectors.network.history.usual_network` gave it."""

    class Meta:
        ordering = ["until", "id"]

    def __str__(self) -> str:
        return f"The network until {self.until}"
