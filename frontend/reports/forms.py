from datetime import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone

from auctions.formats.sheets.reports import moment_near
from auctions.models import Flight
from auctions.models.tolerances import MOST_MINUTES
from frontend.forms import SlotField
from frontend.reports.taps import NOW
from frontend.typed import ClockField, as_field_error

TIMES = ("departed_at", "landed_at")


def _delay_field(**options: Any) -> forms.IntegerField:
    return forms.IntegerField(min_value=0, max_value=MOST_MINUTES, **options)


class _MomentOrNow(SlotField):
    def to_python(self, value: Any) -> datetime | None:
        return timezone.now().replace(microsecond=0) if value == NOW else super().to_python(value)


class TapForm(forms.Form):
    departed_at = _MomentOrNow(required=False)
    landed_at = _MomentOrNow(required=False)
    delay_minutes = _delay_field(required=False)
    no_show = forms.BooleanField(required=False)


class DelayForm(forms.Form):
    delay_minutes = _delay_field(label="Minutes later than granted")


class TimesForm(forms.Form):
    """Each time is the nearest to the flight that the clock shows, so nobody types a date."""

    departed_at = ClockField(label="Took off at", required=False)
    landed_at = ClockField(label="Landed at", required=False)

    def __init__(self, data: Any, flight: Flight) -> None:
        known = {name: moment for name in TIMES if (moment := getattr(flight, name))}
        shown = {
            name: timezone.localtime(at).time().replace(second=0, microsecond=0) for name, at in known.items()
        }
        super().__init__(data, initial=shown)
        self.flight = flight
        for name, near in self._near().items():
            self.fields[name].widget.attrs |= {"placeholder": f"{timezone.localtime(near):%H:%M}"}

    def _near(self) -> dict[str, datetime]:
        return {"departed_at": self.flight.begins_at, "landed_at": self.flight.arrives_at}

    def clean(self) -> None:
        self.times: dict[str, datetime | None] = {}
        """Only those that were changed, so that the others keep their seconds."""
        for name, near in self._near().items():
            if name in self.cleaned_data and (typed := self.cleaned_data[name]) != self.initial.get(name):
                try:
                    with as_field_error():
                        self.times[name] = typed and moment_near(typed, near, timezone.get_current_timezone())
                except ValidationError as error:
                    self.add_error(name, error)


class OwnTimesForm(TimesForm):
    def __init__(self, data: Any, flight: Flight) -> None:
        super().__init__(data, flight)
        for name in self.initial:
            del self.fields[name]


class CorrectionForm(TimesForm):
    no_show = forms.BooleanField(
        label="It did not leave", required=False, help_text="Its reports are taken back, and it is a no-show."
    )
    reason = forms.CharField(max_length=120, help_text="It goes into the log, and its operator reads it.")

    def __init__(self, data: Any, flight: Flight) -> None:
        super().__init__(data, flight)
        if flight.cancelled_at:
            del self.fields["no_show"]

    def clean(self) -> None:
        super().clean()
        if self.cleaned_data.get("no_show") and any(self.times.values()):
            raise ValidationError("Either give a time, or say that it did not leave.")
        if not (self.errors or self.times or self.cleaned_data.get("no_show")):
            raise ValidationError("This changes nothing.")
