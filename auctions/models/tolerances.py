"""How far a flight may stray from its granted times. The market sets it, and a round fixes it as it opens."""

from datetime import timedelta

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

MOST_MINUTES = 180
TOLERANCES = ("early_minutes", "late_minutes", "max_delay_minutes", "no_show_minutes")


class Tolerances(models.Model):
    early_minutes = models.PositiveSmallIntegerField(
        "on time if early by",
        default=5,
        validators=[MaxValueValidator(60)],
        help_text="In minutes, at most, before the granted take-off.",
    )
    late_minutes = models.PositiveSmallIntegerField(
        "on time if late by",
        default=10,
        validators=[MaxValueValidator(60)],
        help_text="In minutes, at most, after the granted take-off.",
    )
    max_delay_minutes = models.PositiveSmallIntegerField(
        "longest delay",
        default=30,
        validators=[MaxValueValidator(MOST_MINUTES)],
        help_text="In minutes. A flight that expects to leave later than this loses its slots.",
    )
    no_show_minutes = models.PositiveSmallIntegerField(
        "no-show after",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_MINUTES)],
        help_text="In minutes. A flight with no report by then has not left. Empty never assumes that.",
    )

    class Meta:
        abstract = True

    @property
    def tolerances(self) -> dict[str, int | None]:
        return {name: getattr(self, name) for name in TOLERANCES}

    def is_on_time(self, late_by: timedelta) -> bool:
        """Counted in whole minutes, as a clock shows them."""
        return -self.early_minutes <= late_by // timedelta(minutes=1) <= self.late_minutes

    def clean(self) -> None:
        if self.max_delay_minutes < self.late_minutes:
            raise ValidationError({"max_delay_minutes": "A flight that is on time must keep its slots."})
        if self.no_show_minutes is not None and self.no_show_minutes <= self.late_minutes:
            raise ValidationError({"no_show_minutes": "A flight that may still be on time is no no-show."})
