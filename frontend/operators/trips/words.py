"""Days and timetables in words."""

from datetime import date, datetime
from itertools import groupby

from auctions.models import Market, Timetable
from auctions.selectors.trips.timetables import next_departures
from frontend.templatetags.market import clock, weekday_names

_NEAR = {-1: "Yesterday", 0: "Today", 1: "Tomorrow"}


def day_name(day: date, today: date) -> str:
    year = f" {day.year}" if abs(day - today).days > 180 else ""
    return _NEAR.get((day - today).days) or f"{day:%a} {day.day} {day:%b}{year}"


def pattern_in_words(timetable: Timetable) -> str:
    """Such as "Mon–Fri, 07:00–10:00 every 20 min"."""
    days, first, last = weekday_names(timetable.weekdays), timetable.first_departure, timetable.last_departure
    if timetable.pattern.daily == 1:
        return f"{days} at {first:%H:%M}"
    until = "24:00" if last is None else f"{last:%H:%M}"
    return f"{days}, {first:%H:%M}–{until} every {timetable.every_minutes} min"


def next_in_words(timetable: Timetable, market: Market, now: datetime) -> str:
    """Such as "Today 18:00, 18:20; Tomorrow 07:00"."""
    today, moments = now.astimezone(market.zone).date(), next_departures(timetable, market, now, 3)
    days = groupby(moments, lambda moment: moment.astimezone(market.zone).date())
    return (
        "; ".join(f"{day_name(day, today)} {', '.join(map(clock, times))}" for day, times in days) or "None"
    )
