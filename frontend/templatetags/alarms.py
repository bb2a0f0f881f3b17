"""The banner, and the words for alarms."""

from datetime import datetime
from typing import Any

from django import template

from auctions.models import Alarm
from frontend.alarms.banner import Banner, banner_for

register = template.Library()


@register.simple_tag(takes_context=True)
def load_banner(context: Any) -> Banner:
    return banner_for(context["user"], context["now"])


@register.filter
def urgency(alarm: Alarm, now: datetime) -> Alarm.Urgency:
    return alarm.urgency(now)


@register.filter
def headline(alarm: Alarm, now: datetime) -> str:
    stage = alarm.urgency(now)
    if stage is Alarm.Urgency.AIRBORNE and alarm.rule and alarm.rule.sector_id:
        return f"{alarm.flight.aircraft} is in the air with no way through {alarm.rule.sector}"
    return f"{alarm.flight.aircraft} {stage.label}"


@register.filter
def stop(text: str) -> str:
    """Someone's words, as the end of a sentence."""
    return text if text.endswith((".", "!", "?")) else f"{text}."
