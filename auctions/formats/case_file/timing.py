"""Reads `timing_info`, and turns a file's times into slots."""

from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from auctions.formats import fields
from auctions.formats.errors import FormatError, within
from auctions.formats.fields import MAX_WHOLE, Keys, Strays
from auctions.formats.text import shown
from auctions.mechanism.case import Clock, Timeline
from auctions.mechanism.feasibility.validity import MAX_SLOTS

_TIMING = Keys("start_time end_time time_step", "clock")
_CLOCK = Keys("starts_at slot_minutes time_zone")


def read_timeline(value: Any, strays: Strays) -> Timeline:
    timing = _TIMING.read(value, strays)
    start = fields.whole(timing["start_time"], "start_time", -MAX_WHOLE)
    end = fields.whole(timing["end_time"], "end_time", start)
    step = fields.whole(timing["time_step"], "time_step", 1)
    steps, rest = divmod(end - start, step)
    if steps >= MAX_SLOTS:
        raise FormatError.at("", f"{steps + 1:,} slots are more than the limit of {MAX_SLOTS:,}")
    if rest:
        raise FormatError.at("end_time", f"{end} is not a whole number of steps of {step} after {start}")
    with within("clock"):
        clock = None if timing.get("clock") is None else _clock(timing["clock"], strays)
    return Timeline(steps + 1, start, step, clock)


def _clock(value: Any, strays: Strays) -> Clock:
    clock = _CLOCK.read(value, strays)
    try:
        starts_at = datetime.fromisoformat(fields.text(clock["starts_at"], "starts_at"))
    except ValueError:
        starts_at = None
    if starts_at is None or starts_at.tzinfo is None or not 1900 <= starts_at.year <= 9000:
        raise FormatError.at("starts_at", "must be a time with an offset, such as 2027-03-04T08:00:00Z")
    zone = fields.text(clock["time_zone"], "time_zone")
    try:
        ZoneInfo(zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise FormatError.at(
            "time_zone", f'"{shown(zone)}" is not a time zone such as Europe/Paris'
        ) from None
    minutes = fields.whole(clock["slot_minutes"], "slot_minutes", 1, 24 * 60)
    return Clock(starts_at.astimezone(UTC), minutes, zone)


def read_slot(value: Any, key: str, timeline: Timeline, *, before: int = 0, after: int = 0) -> int:
    """The slot of a time, which may lie so many slots `before` or `after` the horizon."""
    time = fields.whole(value, key, -MAX_WHOLE)
    slot, rest = divmod(time - timeline.start, timeline.step)
    if not -before <= slot < timeline.slots + after:
        last = timeline.time(timeline.slots - 1)
        raise FormatError.at(
            key, f"{time} is outside the horizon, which runs from {timeline.start} to {last}"
        )
    if rest:
        raise FormatError.at(
            key, f"{time} falls between slots: they start at {timeline.start}, {timeline.step} apart"
        )
    return slot
