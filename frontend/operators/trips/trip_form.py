"""One trip: from, to, when and what it is worth. All else has a default."""

from datetime import date, datetime, time, timedelta
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from auctions.formats.errors import FormatError
from auctions.formats.tables.times import read_moments
from auctions.models import Market, Trip, User
from auctions.models.trips import TERMS
from auctions.planning.trips.routing import MINUTE
from auctions.selectors.trips.sale import first_on_sale
from auctions.services.trips.editing import FIELDS
from auctions.services.trips.terms import usual_window
from frontend.forms import DayField
from frontend.operators.trips.fields import TermsForm
from frontend.operators.trips.words import day_name
from frontend.templatetags.market import clock
from frontend.typed import ClockField

DAYS_OFFERED = 92


class TripForm(TermsForm):
    stored = FIELDS
    folded = (
        *("reference", "return_after_minutes", "window_minutes", "loss_per_minute"),
        *("aircraft", "aircraft_type", "lead_minutes", "may_fetch"),
    )
    shown_at = {"departs_at": "time", "latest_at": "window_minutes"}

    day = DayField("Day")
    time = ClockField(label="Time", required=False)
    fold = forms.TypedChoiceField(
        label="That time comes twice, as the clocks go back",
        choices=[(0, "The first time"), (1, "The second time")],
        coerce=int,
        required=False,
        empty_value=None,
        widget=forms.RadioSelect,
    )

    def __init__(
        self,
        data: Any,
        user: User,
        market: Market,
        now: datetime,
        trip: Trip | None = None,
        like: Trip | None = None,
    ) -> None:
        """It changes `trip`, or else adds one, which starts with the terms of `like`."""
        self.trip, self.soonest = trip, first_on_sale(market, now)
        today = now.astimezone(market.zone).date()
        initial: dict[str, Any] = {"day": today}
        if source := trip or like:
            initial |= {name: getattr(source, name) for name in TERMS}
            initial["window_minutes"] = (source.latest_at - source.departs_at) // MINUTE
        self.repeats = False
        if trip:
            local = trip.departs_at.astimezone(market.zone)
            self.repeats = len(_moments(local.date(), local.time(), market)) > 1
            initial |= {
                "day": local.date(),
                "time": local.time(),
                "fold": local.fold if self.repeats else None,
            }
        super().__init__(data, user, market, trip, initial)
        days = sorted({initial["day"], *(today + timedelta(days=ahead) for ahead in range(DAYS_OFFERED))})
        self.fields["day"].widget = forms.Select(choices=[(str(day), day_name(day, today)) for day in days])
        self.fields["time"].widget.attrs |= {"placeholder": "Soonest", "inputmode": "numeric"}

    def clean(self) -> None:
        if not self.errors.keys() & {"day", "time", "fold"}:
            try:
                self.cleaned_data["departs_at"] = self._departure()
            except ValidationError as error:
                self.add_error("time", error)

    def _departure(self) -> datetime:
        day, typed, fold = (self.cleaned_data[name] for name in ("day", "time", "fold"))
        first_day = self.soonest.astimezone(self.market.zone).date()
        if typed is None:
            if day and day > first_day:
                raise ValidationError("Give a time, such as 0830.")
            return self.soonest
        moments = _moments(day or first_day, typed, self.market)
        self.repeats = len(moments) > 1
        if not moments:
            raise ValidationError("The clocks skip this time as they go forward.")
        if self.repeats and fold is None:
            raise ValidationError(f"Say whether you mean {' or '.join(map(clock, moments))}.")
        return moments[fold if self.repeats else 0]

    def row_values(self) -> dict[str, Any]:
        window, departs_at = self.values["window_minutes"], self.values["departs_at"]
        minutes = usual_window(self.market) if window is None else window
        values = {name: self.values[name] for name in TERMS}
        return values | {"departs_at": departs_at, "latest_at": departs_at + minutes * MINUTE}


def _moments(day: date, typed: time, market: Market) -> list[datetime]:
    try:
        return read_moments(f"{day} {typed:%H:%M}", market.zone)
    except FormatError as error:
        raise ValidationError(str(error)) from None
