"""Fields and guards that several tables share."""

import math
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from enum import StrEnum
from typing import Any, NoReturn, TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models

from auctions.formats.text import folded
from auctions.mechanism.feasibility.validity import table_fault

Row = TypeVar("Row", bound=models.Model)

EVERY_DAY = "1234567"
MAX_CAPACITY = 10_000
MAX_TABLE_ENTRIES = 1_000
MAX_CONGESTION = 10_000_000

validate_code = RegexValidator(
    r"\A[A-Za-z0-9][A-Za-z0-9_-]*\Z", "Use letters, digits, hyphens and underscores, with no spaces."
)
validate_line = RegexValidator(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", "Use one line of plain text.", inverse_match=True
)
validate_lines = RegexValidator(
    "[\x00-\x09\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]", "Use plain text.", inverse_match=True
)


def validate_finite(number: float) -> None:
    if not math.isfinite(number):
        raise ValidationError("Give a number.")


def between(least: float, most: float) -> list[Callable[[float], None]]:
    return [validate_finite, MinValueValidator(least), MaxValueValidator(most)]


SPEED, SIZE = between(10, 1000), between(1, 100)
"""In km/h, and in metres."""


def weekdays_field() -> "models.CharField[str, str]":
    in_order = RegexValidator(r"\A1?2?3?4?5?6?7?\Z", "Give days in order, from 1 for Monday to 7.")
    return models.CharField(max_length=7, default=EVERY_DAY, validators=[in_order])


def validate_table(table: Any) -> None:
    """A congestion table is stored as a list of decimal strings."""
    if not isinstance(table, list) or len(table) > MAX_TABLE_ENTRIES:
        raise ValidationError(f"Give a list of at most {MAX_TABLE_ENTRIES:,} numbers.")
    try:
        entries = tuple(Decimal(str(entry)) for entry in table)
        usable = all(abs(entry) <= MAX_CONGESTION and entry == round(entry, 6) for entry in entries)
    except InvalidOperation:
        usable = False
    if not usable:
        raise ValidationError(f"Each entry is a number up to {MAX_CONGESTION:,}, with at most 6 decimals.")
    if fault := table_fault(entries):
        raise ValidationError(fault)


def refuse_twins(row: models.Model, *names: str) -> None:
    """No new name may differ from another row's only by letter case, spacing or Unicode form.

    It is no constraint of the table, because twins that are already stored must stay as they are.
    """
    errors = {}
    for name in names:
        key = folded(getattr(row, name))
        stored = type(row)._default_manager.order_by().values_list("pk", name)
        twins = {pk for pk, text in stored if folded(text) == key}
        if twins and row.pk not in twins:
            errors[name] = f"This {name} is taken."
    if errors:
        raise ValidationError(errors)


def choices(options: type[StrEnum]) -> list[tuple[str, str]]:
    return [(option.value, option.value) for option in options]


def _refuse_change(*args: Any, **kwargs: Any) -> NoReturn:
    raise TypeError("These rows are only ever added to.")


class AppendOnlyQuerySet(models.QuerySet[Row]):
    update = delete = _refuse_change


class AppendOnly(models.Model):
    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            _refuse_change()
        super().save(*args, **kwargs)

    delete = _refuse_change
