"""A timetable, and its next departures."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import groupby, islice
from typing import Any

from django import forms

from auctions.formats.tables.times import read_date
from auctions.models import Market, Timetable, User
from auctions.services.trips.timetables import FIELDS
from frontend.forms import DayField, WeekdaysField
from frontend.operators.trips.fields import MinutesField, TermsForm
from frontend.operators.trips.words import day_name
from frontend.typed import ClockField, as_field_error

DAYS_PREVIEWED = 7


class DaysField(forms.CharField):
    """Dates, as a timetable stores its exceptions."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        parts = map(str.strip, re.split(r"[;\n]|,(?! ?\d{4}\s*(?:$|[,;]))", super().clean(value)))
        with as_field_error():
            return sorted({str(read_date(part)) for part in parts if part})


class TimetableForm(TermsForm):
    stored = FIELDS
    folded = (
        *("starts_on", "ends_on", "exceptions", "window_minutes", "loss_per_minute"),
        *("aircraft", "aircraft_type", "lead_minutes", "may_fetch"),
    )

    first_departure = ClockField(label="First departure")
    every_minutes = MinutesField("Every", "Once", min_value=1)
    last_departure = ClockField(label="Until", required=False)
    weekdays = WeekdaysField()
    starts_on = DayField("First day")
    ends_on = DayField("Last day")
    exceptions = DaysField(label="Except on", required=False, help_text="Such as 2027-12-25, 2028-01-01.")

    def __init__(self, data: Any, user: User, market: Market, timetable: Timetable | None = None) -> None:
        initial = {name: getattr(timetable, name) for name in FIELDS} if timetable else {}
        super().__init__(data, user, market, timetable, initial)
        self.fields["first_departure"].widget.attrs["inputmode"] = "numeric"
        self.fields["last_departure"].widget.attrs |= {"placeholder": "Midnight", "inputmode": "numeric"}


@dataclass(frozen=True, slots=True)
class Day:
    name: str
    departures: list[datetime]
    clocks_change: bool


def next_days(timetable: Timetable, market: Market, now: datetime) -> list[Day]:
    """The next days on which it flies."""
    zone = market.zone

    def changes(day: date) -> bool:
        return len({datetime.combine(day, end, zone).utcoffset() for end in (time.min, time.max)}) > 1

    days = groupby(timetable.pattern.departures(zone, now), lambda moment: moment.astimezone(zone).date())
    today = now.astimezone(zone).date()
    return [
        Day(day_name(day, today), list(times), changes(day)) for day, times in islice(days, DAYS_PREVIEWED)
    ]
