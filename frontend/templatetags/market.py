"""Filters and tags that every template has."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django import template
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html, json_script
from django.utils.safestring import SafeString

from auctions.formats.weekdays import write_weekdays
from auctions.mechanism.case.labels import clock_label
from auctions.mechanism.case.money import spelt
from auctions.models import Flight, Round
from auctions.models.flight_states import Progress
from frontend.rounds.gap import percent

register = template.Library()

TONES = {"open": "info", "closed": "warning", "clearing": "warning", "cleared": "success", "failed": "error"}
FLIGHT_TONES = {
    Progress.DELAYED: "warning",
    Progress.AIRBORNE: "info",
    Progress.FLOWN: "done",
    Progress.NOT_REPORTED: "warning",
    Progress.LANDING_NOT_REPORTED: "warning",
    Progress.NO_SHOW: "error",
    Progress.CANCELLED: "error",
}


@register.filter
def money(amount: Decimal | float | None, currency: str = "") -> str:
    if amount is None or amount == "":
        return "–"
    return spelt(Decimal(str(amount)), currency)


register.filter(percent)


@register.filter
def money_range(ends: tuple[Decimal, Decimal], currency: str = "") -> str:
    least, most = ends
    return money(most, currency) if least == most else f"{money(least, currency)} to {money(most, currency)}"


@register.filter
def clock(moment: datetime | None, pattern: str = "%H:%M") -> str:
    """The time in the market's zone, with the zone's name in the hour that comes twice."""
    return clock_label(timezone.localtime(moment), pattern) if moment else "–"


@register.filter
def when(moment: datetime | None) -> str:
    """The clock time, after the date unless that is today."""
    if not moment or timezone.localdate(moment) == timezone.localdate():
        return clock(moment)
    return clock(moment, "%d %b %Y, %H:%M").removeprefix("0")


@register.filter
def state(flight: Flight, now: datetime) -> str:
    return flight.state(now)


@register.simple_tag
def flight_tones() -> SafeString:
    """For the scripts of the map, which make badges of their own."""
    return json_script(FLIGHT_TONES, "flight-tones")


@register.inclusion_tag("reports/progress.html")
def progress(flight: Flight, now: datetime) -> dict[str, Any]:
    """The one word and colour for how a flight stands."""
    word, detail = flight.progress(now), flight.cancel_reason
    if word is Progress.DELAYED:
        detail = f"from {clock(flight.granted_begins_at)}"
    elif flight.on_time is False and (late_by := flight.late_by):
        minutes = late_by // timedelta(minutes=1)
        detail = f"{abs(minutes)} min {'late' if minutes > 0 else 'early'}"
    return {"flight": flight, "progress": word, "tone": FLIGHT_TONES.get(word, ""), "detail": detail}


@register.simple_tag
def status_badge(round: Round) -> SafeString:
    tone, label = (
        ("warning", "Unproven") if round.unproven else (TONES.get(round.status, ""), round.status.title())
    )
    if round.bounded:
        label = "Near best"
    return format_html('<span class="badge {}">{}</span>', tone, label)


@register.simple_tag
def countdown(moment: datetime) -> SafeString:
    """site.js counts this down from the server's clock, whatever the browser's says."""
    seconds = max(0, int((moment - timezone.now()).total_seconds()))
    return format_html(
        '<span role="timer" data-countdown="{}">{}:{}</span>', seconds, seconds // 60, f"{seconds % 60:02}"
    )


@register.simple_tag
def will_know(round: Round) -> str:
    return f"You will know just after {clock(round.closes_at)} whether you won."


@register.simple_tag(takes_context=True)
def tab(context: Any, label: str, name: str, *args: Any, exact: bool = False, also: str = "") -> SafeString:
    """A link in a row of tabs. It is current on its page and, unless `exact`, beneath it or `also`."""
    url, path = reverse(name, args=args), context["request"].path
    current = path == url if exact else path.startswith((url, reverse(also)) if also else url)
    return format_html(
        '<a href="{}"{}>{}</a>', url, SafeString(' aria-current="page"' if current else ""), label
    )


@register.filter
def of(mapping: Mapping[Any, str], key: object) -> str:
    return mapping.get(key, "") if mapping else ""


@register.filter
def starts_with(text: str, start: str) -> bool:
    return text.startswith(start)


@register.filter
def weekday_names(days: str) -> str:
    return write_weekdays(days).replace("-", "–").replace("Daily", "Every day")
