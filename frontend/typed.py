"""Fields for what people type. Each uses the reader that sheets use, so both take the same spellings."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, time
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import capfirst

from auctions.formats.amounts import read_amount
from auctions.formats.coordinates import Axis, read_degrees
from auctions.formats.errors import FormatError
from auctions.formats.numerals import parse_number
from auctions.formats.tables.times import read_date, read_time
from auctions.selectors.market.terms import get_market


@contextmanager
def as_field_error() -> Iterator[None]:
    try:
        yield
    except FormatError as error:
        raise ValidationError(f"{capfirst(str(error))}.") from None


class NumberField(forms.DecimalField):
    """Plain text, because a browser's number box may drop a comma and turn 1,5 into 15."""

    widget = forms.TextInput({"inputmode": "decimal"})

    def read(self, text: str) -> Decimal:
        # Forms show numbers with a point.
        return parse_number(text, None if "," in text else ".")

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and value.strip():
            with as_field_error():
                return self.read(value)
        return super().to_python(value.strip() if isinstance(value, str) else value)


class MeasureField(NumberField):
    """A length, which is stored as a float."""

    def prepare_value(self, value: Any) -> Any:
        return repr(value).removesuffix(".0") if isinstance(value, float) else value

    def clean(self, value: Any) -> float | None:
        number = super().clean(value)
        return None if number is None else float(number)


class MoneyField(NumberField):
    """In the market's currency, unless another is given."""

    def __init__(self, currency: str = "", **options: Any) -> None:
        super().__init__(**{"decimal_places": 2, **options})
        self.currency = currency

    def read(self, text: str) -> Decimal:
        return read_amount(text, self.currency or get_market().currency)


class DegreesField(forms.Field):
    def __init__(self, axis: Axis, **options: Any) -> None:
        super().__init__(**options)
        self.axis = axis

    def to_python(self, value: Any) -> float | None:
        if value in self.empty_values:
            return None
        with as_field_error():
            return read_degrees(str(value), self.axis)


class ClockField(forms.Field):
    """Hours and minutes on the market's clock."""

    widget = forms.TimeInput({"placeholder": "08:30"}, "%H:%M")

    def to_python(self, value: Any) -> time | None:
        if value in self.empty_values:
            return None
        with as_field_error():
            clock = read_time(value, UTC, None)
        if not isinstance(clock, time) or clock.tzinfo or clock.second:
            raise ValidationError("Give hours and minutes on the local clock, such as 08:30 or 0830.")
        return clock


class DateField(forms.DateField):
    widget = forms.DateInput({"type": "date"})

    def to_python(self, value: Any) -> date | None:
        if value in self.empty_values:
            return None
        with as_field_error():
            return read_date(value)
