"""Posted prices, which lie outside the auction."""

from datetime import datetime, time
from decimal import Decimal
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q

from auctions.models.network import Vertiport
from auctions.models.rounds import Round

MAX_FEE = 1_000_000
MAX_FEE_MINUTES = 7 * 24 * 60


def _price(name: str, help_text: str, **more: Any) -> "models.DecimalField[Decimal | int, Decimal]":
    limits = [MinValueValidator(Decimal(0)), MaxValueValidator(MAX_FEE)]
    return models.DecimalField(
        name, max_digits=9, decimal_places=2, validators=limits, help_text=help_text, **more
    )


def _minutes(name: str, help_text: str) -> "models.PositiveSmallIntegerField[int, int]":
    return models.PositiveSmallIntegerField(
        name, default=0, validators=[MaxValueValidator(MAX_FEE_MINUTES)], help_text=help_text
    )


class FeeQuerySet(models.QuerySet["Fee"]):
    def posted(self) -> Self:
        return self.filter(ended_at=None)

    def of_round(self, round: Round) -> Self:
        """Those that were posted when it opened."""
        return self.filter(Q(last_round=None) | Q(last_round__gte=round.pk), after_round__lt=round.pk)


class Fee(models.Model):
    """It never changes, but for being ended. Every signed-in user may see it."""

    class Kind(models.TextChoices):
        LANDING = "landing", "Landing"
        PARKING = "parking", "Parking"
        EARLY_BOOKING = "early-booking", "Early booking"
        GIVE_BACK = "give-back", "Give-back"
        NO_SHOW = "no-show", "No-show"

    OPTIONS = {
        Kind.LANDING: ("daily_from", "daily_until"),
        Kind.PARKING: ("free_minutes", "daily_from", "daily_until"),
        Kind.EARLY_BOOKING: ("free_minutes",),
        Kind.GIVE_BACK: ("late_minutes", "late_amount", "rival_amount"),
        Kind.NO_SHOW: ("rival_amount",),
    }
    """What each kind takes beside an amount and a vertiport."""
    SCOPE = ("kind", "vertiport", "daily_from", "daily_until")
    """A new fee replaces the one that has the same of these."""
    OPTION_NAMES = (
        "daily_from",
        "daily_until",
        "free_minutes",
        "late_minutes",
        "late_amount",
        "rival_amount",
    )

    kind = models.CharField(max_length=16, choices=Kind)
    amount = _price("amount", "For each flight, or for each minute of parking or early booking.")
    vertiport = models.ForeignKey(
        Vertiport, models.CASCADE, null=True, blank=True, related_name="fees", help_text="Empty is all."
    )
    daily_from = models.TimeField("each day from", null=True, blank=True, help_text="Empty is all day.")
    daily_until = models.TimeField("until", null=True, blank=True)
    free_minutes = _minutes("free time", "In minutes.")
    late_minutes = _minutes("late from", "Minutes before departure.")
    late_amount = _price("more when late", "Added to the amount.", default=Decimal(0))
    rival_amount = _price(
        "more for each rival flight", "That has to give way. Added to the amount.", default=Decimal(0)
    )

    posted_at = models.DateTimeField(editable=False)
    ended_at = models.DateTimeField(null=True, blank=True, editable=False)
    # Rounds are named by ID, because clocks cannot order a posting and an opening that come close together.
    after_round = models.PositiveBigIntegerField(editable=False)
    """The newest round when it was posted, or 0."""
    last_round = models.PositiveBigIntegerField(null=True, blank=True, editable=False)
    """The newest round when it was ended."""

    objects = FeeQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                name="fee_not_negative", condition=Q(amount__gte=0, late_amount__gte=0, rival_amount__gte=0)
            )
        ]

    def __str__(self) -> str:
        where = f" at {self.vertiport}" if self.vertiport else ""
        return f"{self.kind.capitalize()} fee{where}{self.hours and f', {self.hours}'}"

    @property
    def hours(self) -> str:
        return "" if self.daily_from is None else f"{self.daily_from:%H:%M}–{self.daily_until:%H:%M}"

    def holds_in(self, round_id: int) -> bool:
        return self.after_round < round_id and (self.last_round is None or round_id <= self.last_round)

    def holds_at(self, moment: datetime) -> bool:
        return self.posted_at <= moment and (self.ended_at is None or moment < self.ended_at)

    def covers(self, clock: time) -> bool:
        """Its hours may run past midnight."""
        if self.daily_from is None or self.daily_until is None:
            return True
        if self.daily_from < self.daily_until:
            return self.daily_from <= clock < self.daily_until
        return not self.daily_until <= clock < self.daily_from

    def clean(self) -> None:
        errors = {
            name: f"{self.get_kind_display()} fees do not take this."
            for name in self.OPTION_NAMES
            if getattr(self, name) and name not in self.OPTIONS[self.Kind(self.kind)]
        }
        if errors:
            raise ValidationError(errors)
        for given, missing in (("daily_from", "daily_until"), ("late_amount", "late_minutes")):
            for one, other in ((given, missing), (missing, given)):
                if getattr(self, one) and not getattr(self, other):
                    name = self._meta.get_field(one).verbose_name  # type: ignore[union-attr]
                    raise ValidationError({other: f'Give this too, or leave out "{name}".'})
        if self.daily_from is not None and self.daily_from == self.daily_until:
            raise ValidationError({"daily_until": "For the whole day, leave out both times."})
        for name in ("daily_from", "daily_until"):
            if (clock := getattr(self, name)) and (clock.second or clock.microsecond):
                raise ValidationError({name: "Give a whole minute."})
