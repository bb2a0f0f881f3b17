from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator, MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models import Q

from auctions.mechanism.case import Pricing
from auctions.mechanism.case.policy import Policy
from auctions.mechanism.feasibility.validity import MAX_SLOTS
from auctions.models.accounts import Role
from auctions.models.base import SPEED, choices, validate_line, validate_lines
from auctions.models.tolerances import Tolerances
from auctions.planning.grid import Grid

MAX_HORIZON = MAX_SLOTS // 4
"""A snapshot runs on to the last commitment, which bidding time and notice can put far past its horizon."""

MAX_GAP = Decimal("0.5")
"""Operators see a round's gap. Were it allowed to be most of the bound, it would tell them the bids."""

NAME_A_ZONE = "Name a time zone such as America/Los_Angeles."
PLACELESS_ZONES = frozenset({"localtime", "Factory"})
"""Files among the zones that stand for no place. A market that has one may keep it, but none may take it."""


@cache
def time_zones() -> set[str]:
    return available_timezones() - PLACELESS_ZONES


def validate_time_zone(name: str) -> None:
    if name not in time_zones() and name not in PLACELESS_ZONES:
        raise ValidationError(NAME_A_ZONE)


class Market(Tolerances):
    """The one row of settings. Every write to the market locks it first."""

    class Weighting(models.TextChoices):
        EQUAL = "equal", "Equal"
        BY_HAND = "by-hand", "By hand"
        FLEET_SIZE = "fleet-size", "Logarithm of fleet size"

    name = models.CharField(max_length=80, default="Vertiport Exchange", validators=[validate_line])
    time_zone = models.CharField(max_length=64, default="UTC", validators=[validate_time_zone])
    currency = models.CharField(
        max_length=3,
        default="USD",
        validators=[RegexValidator(r"\A[A-Z]{3}\Z", "Use a three-letter code such as USD.")],
    )
    slot_minutes = models.PositiveSmallIntegerField(
        default=5, choices=[(minutes, str(minutes)) for minutes in (1, 2, 3, 5, 10, 15, 20, 30, 60)]
    )
    horizon_slots = models.PositiveSmallIntegerField(
        default=24, validators=[MinValueValidator(1), MaxValueValidator(MAX_HORIZON)]
    )
    cadence_slots = models.PositiveSmallIntegerField(
        default=1, validators=[MinValueValidator(1)], help_text="Slots from one closing to the next."
    )
    clearing_seconds = models.PositiveIntegerField(
        default=120,
        validators=[MinValueValidator(5), MaxValueValidator(3600)],
        help_text="The search for the best schedule and its charges stops after this long.",
    )
    notice_minutes = models.PositiveSmallIntegerField(
        default=5,
        validators=[MaxValueValidator(240)],
        help_text="The least time from the clearing deadline to the first slot. A retry must fit in it.",
    )
    cruise_speed = models.PositiveSmallIntegerField(
        default=200,
        validators=[MinValueValidator(10), MaxValueValidator(1000)],
        help_text="In km/h. Forms estimate flight times from it.",
    )
    top_speed = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        validators=SPEED,
        help_text="In km/h, for aircraft with no type. A faster flight is refused. Empty allows any speed.",
    )
    types_required = models.BooleanField(
        "aircraft need a type to bid",
        default=False,
        help_text="An aircraft with no type is held to no range and no size.",
    )
    approval_required = models.BooleanField(
        "new aircraft need approval",
        default=False,
        help_text="Until you approve one, it cannot bid, takes no stand and counts towards no weight.",
    )
    pricing = models.CharField(max_length=16, choices=choices(Pricing), default=Pricing.PSEUDO_BID.value)
    congestion_weight = models.DecimalField(
        max_digits=10, decimal_places=4, default=Decimal(0), validators=[MinValueValidator(Decimal(0))]
    )
    max_gap = models.DecimalField(
        "allowed gap",
        max_digits=5,
        decimal_places=4,
        default=Decimal("0.02"),
        validators=[MinValueValidator(Decimal(0)), MaxValueValidator(MAX_GAP)],
        help_text="The share of the best possible welfare that a result may miss at the deadline. "
        "At 0, a round that is not proven fails.",
    )
    weighting = models.CharField(max_length=16, choices=Weighting, default=Weighting.EQUAL)
    policy = models.CharField(
        "usual cancellation policy", max_length=16, choices=choices(Policy), default=Policy.EFFICIENCY.value
    )
    operators_need_factor = models.BooleanField("operators need a second factor", default=False)
    regulators_need_factor = models.BooleanField("regulators need a second factor", default=False)
    administrators_need_factor = models.BooleanField("administrators need a second factor", default=False)
    factor_needed_until = models.DateTimeField(null=True, blank=True, editable=False)
    """The operators' rule shields them from the administrator, so it lasts a while after it is turned off."""
    invoices_monthly = models.BooleanField(
        "issue invoices by themselves", default=False, help_text="As each month ends, on the market's clock."
    )
    invoice_details = models.TextField(
        "details on invoices",
        blank=True,
        validators=[validate_lines, MaxLengthValidator(1000)],
        help_text="Printed under the market's name: your address, tax number, and how and when to pay.",
    )
    invoiced_month = models.DateField(null=True, blank=True, editable=False)
    """The first day of the last month for which invoices have been issued."""
    paused = models.BooleanField(default=True)
    revision = models.PositiveBigIntegerField(default=0, editable=False)
    """Rises with each change to capacities, fleets or flights, to show that a snapshot is out of date."""
    slots_from_utc = models.BooleanField(default=False, editable=False)
    """The first release counted slots from the hour in UTC. Its markets do so until no slot is in use."""
    alarms_checked_at = models.DateTimeField(null=True, blank=True, editable=False)
    """When the scheduler last looked for flights at risk."""
    parking_checked_at = models.DateTimeField(null=True, blank=True, editable=False)
    """When the scheduler last looked for aircraft in the way of a cut. None if anything has changed since."""
    fees_billed_until = models.DateTimeField(null=True, blank=True, editable=False)
    """The fees that the clock alone makes due are in the ledger up to then. None before the first posting."""

    class Meta:
        constraints = [
            models.CheckConstraint(name="one_market", condition=Q(id=1)),
            models.CheckConstraint(name="market_congestion_weight", condition=Q(congestion_weight__gte=0)),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def cadence(self) -> timedelta:
        return timedelta(minutes=self.slot_minutes * self.cadence_slots)

    @property
    def clearing_time(self) -> timedelta:
        return timedelta(seconds=self.clearing_seconds)

    def grid_after(self, moment: datetime, slots: int = 1) -> Grid:
        """The market's slots, or runs of so many, from the first that starts later than `moment`."""
        return Grid.after(moment, slots * self.slot_minutes, UTC if self.slots_from_utc else self.zone)

    def factor_lapsing(self, now: datetime) -> bool:
        return self.factor_needed_until is not None and now < self.factor_needed_until

    def needs_factor(self, role: str, now: datetime) -> bool:
        """Whether users of this role must sign in with a second factor."""
        return getattr(self, f"{role}s_need_factor") or (role == Role.OPERATOR and self.factor_lapsing(now))

    def clean(self) -> None:
        super().clean()
        if self.top_speed and self.top_speed < self.cruise_speed:
            raise ValidationError({"top_speed": "The top speed cannot be below the cruise speed."})
        if self.cadence_slots > self.horizon_slots:
            raise ValidationError(
                {"cadence_slots": "With a cadence past the horizon, some slots are never sold."}
            )
        if self.clearing_time > self.cadence:
            raise ValidationError({"clearing_seconds": "A round must clear before the next one closes."})
