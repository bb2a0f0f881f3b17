"""Serializers and fields that take nothing on trust: no unknown field, and no value of another type."""

import re
from collections.abc import Mapping
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import islice
from typing import Any

from django.db import models
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from auctions.formats.errors import MAX_PROBLEMS, FormatError
from auctions.formats.numerals import plain
from auctions.formats.text import closest, shown
from auctions.mechanism.case.money import to_cents
from auctions.mechanism.feasibility.validity import MAX_BID
from auctions.models import Aircraft, AircraftType, Operator, Sector, Vertiport
from auctions.models.base import validate_code
from auctions.selectors.spelling import stored_code

YEARS = range(2000, 3000)
DECIMAL = r"^-?[0-9]+(\.[0-9]+)?$"

REFERS_TO: dict[str, tuple[type[models.Model], ...]] = {
    "aircraft": (Aircraft,),
    "operator": (Operator,),
    "sector": (Sector,),
    **dict.fromkeys(("type", "aircraft_type"), (AircraftType,)),
    **dict.fromkeys(("vertiport", "vertiports", "base", "origin", "destination"), (Vertiport,)),
    **dict.fromkeys(("place", "places"), (Vertiport, Sector)),
}
"""By a field's name, what its code is the code of. Such a code may be given in any letter case."""


class Amount(serializers.DecimalField):
    """A decimal that is written as a string. A JSON number is read too, exactly as it is spelt."""

    default_error_messages = {"invalid": 'Give a decimal such as "12.50".'}

    def __init__(self, **options: Any) -> None:
        super().__init__(options.pop("max_digits", None), options.pop("decimal_places", None), **options)

    def to_internal_value(self, data: Any) -> Decimal:
        if isinstance(data, str) and not re.fullmatch(DECIMAL, data):
            self.fail("invalid")
        return Decimal(plain(super().to_internal_value(data)))

    def to_representation(self, value: Any) -> str:
        return plain(Decimal(str(value)))


class Money(Amount):
    def to_representation(self, value: Any) -> str:
        return f"{to_cents(value):f}"


class Bid(Money):
    def __init__(self, **options: Any) -> None:
        limits = {"max_digits": 10, "decimal_places": 2, "min_value": Decimal(0), "max_value": MAX_BID}
        super().__init__(**limits | options)


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        if day.year not in YEARS:
            raise ValidationError(f"Give a day in the years {YEARS[0]} to {YEARS[-1]}.")
        return day


class ClockTime(serializers.TimeField):
    """Hours and minutes in the market's time zone."""

    def __init__(self, **options: Any) -> None:
        super().__init__(format="%H:%M", input_formats=["%H:%M"], **options)


class Weekdays(serializers.ListField):
    child = serializers.IntegerField(min_value=1, max_value=7)

    def to_internal_value(self, data: Any) -> Any:
        return "".join(map(str, sorted(set(super().to_internal_value(data)))))


class Moment(serializers.DateTimeField):
    """A time with its offset, so that the repeated hour in autumn is unambiguous."""

    default_error_messages = {"invalid": "Give a time with its offset, such as 2027-03-01T09:30:00-08:00."}

    def to_internal_value(self, value: Any) -> datetime:
        try:
            moment = datetime.fromisoformat(value.upper())
        except ValueError:
            self.fail("invalid")
        if moment.tzinfo is None:
            self.fail("invalid")
        if moment.year not in YEARS:
            raise ValidationError(f"Give a time in the years {YEARS[0]} to {YEARS[-1]}.")
        return moment.astimezone(UTC)


class Code(serializers.CharField):
    """The code of a place or an operator, or an aircraft's registration."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            **{"max_length": 16, "validators": [validate_code], "trim_whitespace": False, **options}
        )

    def run_validation(self, data: Any = serializers.empty) -> Any:
        code = super().run_validation(data)
        return code and _as_stored(self, code)


def _as_stored(field: serializers.Field, code: str) -> str:
    name = field.field_name or getattr(field.parent, "field_name", "")
    if name not in REFERS_TO:
        return code
    known = vars(field).setdefault("_stored", {})  # a batch names the same places over and over
    if code not in known:
        try:
            known[code] = stored_code(code, *REFERS_TO[name])
        except FormatError as error:
            raise ValidationError(f"{error}.") from None
    return known[code]


class Id(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 0, "max_value": 2**31 - 1, **options})


class ByCode(serializers.SlugRelatedField):
    default_error_messages = {"does_not_exist": "Nothing has the code {value}."}

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"slug_field": "code", **options})

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str):
            raise ValidationError("Give a string.")
        return super().to_internal_value(_as_stored(self, Code().run_validation(data)))


_JSON_TYPES: tuple[tuple[Any, tuple[type, ...], str], ...] = (
    (serializers.BooleanField, (bool,), "true or false"),
    (serializers.IntegerField, (int,), "a whole number"),
    (serializers.FloatField, (int, Decimal), "a number"),
    (serializers.DecimalField, (str, int, Decimal), 'a decimal such as "12.50"'),
    (serializers.CharField | serializers.DateTimeField | serializers.TimeField, (str,), "a string"),
    (serializers.ListField | serializers.ListSerializer | serializers.ManyRelatedField, (list,), "a list"),
    (serializers.DictField | serializers.Serializer, (dict,), "an object"),
)


def _type_fault(field: serializers.Field, value: Any) -> str | None:
    if isinstance(field, serializers.ChoiceField):
        known = any(type(value) is type(choice) and value == choice for choice in field.choices)
        return None if known else f"Choose one of: {', '.join(map(str, field.choices))}."
    for kind, types, wanted in _JSON_TYPES:
        if isinstance(field, kind) and type(value) not in types:
            return f"Give {wanted}."
    return None


class Shape(serializers.Serializer):
    """The base of every serializer here."""

    default_error_messages = {"invalid": "Give an object."}
    refused_entries = 0
    """How many entries of its lists, at any depth, have been refused."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            faults = ((shown(name), [fault]) for name in data if (fault := self._fault(name, data[name])))
            if found := dict(islice(faults, MAX_PROBLEMS)):
                raise ValidationError(found)
        return super().to_internal_value(data)

    def _fault(self, name: str, value: Any) -> str | None:
        if name not in self.fields:
            guess = closest(name, (field.field_name or "" for field in self._writable_fields))
            return "There is no such field." + (f" Did you mean {guess}?" if guess else "")
        if self.fields[name].read_only:
            return "This cannot be set."
        return None if value is None else self._type_fault(self.fields[name], value)

    _type_fault = staticmethod(_type_fault)


class Many(serializers.ListSerializer):
    """A bounded list in a request. Once the answer has enough problems to list, the rest goes unread."""

    min_length: int
    max_length: int

    def __init__(self, shape: type[Shape], least: int, most: int, **options: Any) -> None:
        super().__init__(child=shape(), min_length=least, max_length=most, **options)

    def run_child_validation(self, data: Any) -> Any:
        root: Any = self.root
        if (before := root.refused_entries) >= MAX_PROBLEMS:
            return None
        try:
            return super().run_child_validation(data)
        except ValidationError:
            root.refused_entries = max(root.refused_entries, before + 1)  # an inner list may have counted it
            raise


class ModelShape(Shape, serializers.ModelSerializer):
    """Takes types and limits from a model. Its service checks uniqueness and constraints, under the lock."""

    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.DateField: Day,
        models.DateTimeField: Moment,
        models.DecimalField: Amount,
        models.TimeField: ClockTime,
    }

    def get_validators(self) -> list[Any]:
        return []


class Query(Shape):
    """A query string, in which every value is text."""

    @staticmethod
    def _type_fault(field: serializers.Field, value: Any) -> str | None:
        return None

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        for field in fields.values():
            field.required = False
        return fields
