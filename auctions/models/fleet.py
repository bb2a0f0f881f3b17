"""Aircraft and their types."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower

from auctions.models.accounts import Operator
from auctions.models.base import SIZE, SPEED, between, refuse_twins, validate_code, validate_line
from auctions.models.market import Market
from auctions.models.network import Vertiport
from auctions.planning.performance import Performance

MAX_TURNAROUND = 24 * 60


class AircraftType(models.Model):
    code = models.CharField(max_length=16, unique=True, validators=[validate_code])
    name = models.CharField(max_length=80, validators=[validate_line])
    cruise_speed = models.PositiveSmallIntegerField(
        validators=SPEED, help_text="In km/h. Flight times are estimated from it."
    )
    top_speed = models.PositiveSmallIntegerField(
        validators=SPEED, help_text="In km/h. A faster flight is refused."
    )
    range_km = models.FloatField(
        "range", validators=between(1, 20_000), help_text="In km between charges, with reserves left."
    )
    recharge_minutes = models.PositiveSmallIntegerField(
        "time to recharge",
        default=0,
        validators=[MaxValueValidator(MAX_TURNAROUND)],
        help_text="In minutes, after flying its whole range. Half the range takes half as long.",
    )
    size_m = models.FloatField(
        "size",
        null=True,
        blank=True,
        validators=SIZE,
        help_text="In metres across, rotors included. Empty fits every vertiport.",
    )

    class Meta:
        ordering = ["name"]
        constraints = [
            models.CheckConstraint(
                name="type_can_fly",
                condition=Q(cruise_speed__gt=0, top_speed__gte=F("cruise_speed"), range_km__gt=0),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        refuse_twins(self, "code", "name")
        if self.top_speed and self.cruise_speed and self.top_speed < self.cruise_speed:
            raise ValidationError({"top_speed": "The top speed cannot be below the cruise speed."})


class Aircraft(models.Model):
    operator = models.ForeignKey(Operator, models.PROTECT, related_name="fleet")
    registration = models.CharField(max_length=16, validators=[validate_code])
    type = models.ForeignKey(AircraftType, models.PROTECT, null=True, blank=True, related_name="aircraft")
    base = models.ForeignKey(Vertiport, models.PROTECT, null=True, blank=True, related_name="+")
    """Where it was when it joined; None is outside the network. Its flights say where it is now."""
    turnaround_minutes = models.PositiveSmallIntegerField(
        default=5, validators=[MaxValueValidator(MAX_TURNAROUND)]
    )
    grounded = models.BooleanField(default=False)
    grounded_by_operator = models.BooleanField(default=False)
    """If so, its operator may release it. Otherwise only the administrator may."""
    joined_at = models.DateTimeField()
    retired_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["registration"]
        verbose_name_plural = "aircraft"
        constraints = [
            models.UniqueConstraint(
                Lower("registration"),
                condition=Q(retired_at=None),
                name="aircraft_registration",
                violation_error_message="An aircraft in the market already has this registration.",
            )
        ]

    def __str__(self) -> str:
        return self.registration

    def performance(self, market: Market) -> Performance:
        if (type := self.type) is None:
            return Performance(
                market.cruise_speed,
                self.turnaround_minutes,
                market.top_speed,
                needs_type=market.types_required,
            )
        return Performance(
            type.cruise_speed,
            self.turnaround_minutes,
            type.top_speed,
            type.range_km,
            type.recharge_minutes,
            type.size_m,
        )


class Application(models.Model):
    """An aircraft that waits for approval.

    It is no `Aircraft` yet, so nothing can bid for it, park it or count it. It reserves no registration.
    """

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="applications")
    registration = models.CharField(max_length=16)
    type = models.ForeignKey(AircraftType, models.CASCADE, null=True, blank=True, related_name="+")
    base = models.ForeignKey(Vertiport, models.CASCADE, null=True, blank=True, related_name="+")
    turnaround_minutes = models.PositiveSmallIntegerField()
    asked_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint("operator", Lower("registration"), name="one_application")]

    def __str__(self) -> str:
        return self.registration
