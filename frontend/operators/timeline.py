"""Flights as bars on a line of time, one line an aircraft. Places along it are in percent."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone

from auctions.models import Flight
from auctions.planning.grid import Grid

LOOK_BACK = timedelta(minutes=15)
LEAST_AHEAD = timedelta(minutes=45)
_MARGIN = timedelta(minutes=3)
_TICK_MINUTES = (15, 30, 60, 120, 240, 480, 1440)
_MOST_TICKS = 12
_LEAST_WIDTH = 0.6
_PIXELS_A_MINUTE = 7
"""The least at which a short flight and its turnaround leave room for its times."""


@dataclass(frozen=True, slots=True)
class Bar:
    flight: Flight
    left: float
    width: float


@dataclass(frozen=True, slots=True)
class Timeline:
    now: float
    ticks: list[tuple[float, datetime]]
    lines: list[tuple[str, list[Bar]]]
    """In the order of their registrations, so that an aircraft keeps its place."""
    pixels: int = 0
    """The least width."""


def timeline(flights: Iterable[Flight], now: datetime) -> Timeline:
    ordered = sorted(flights, key=lambda flight: flight.begins_at)
    first = max(now - LOOK_BACK, min([now, *(flight.begins_at for flight in ordered)]) - _MARGIN)
    span = max([now + LEAST_AHEAD, *(flight.arrives_at + 2 * _MARGIN for flight in ordered)]) - first

    def along(moment: datetime) -> float:
        return round(max(0, 100 * (moment - first) / span), 2)

    lines: dict[str, list[Bar]] = {}
    for flight in ordered:
        left = along(flight.begins_at)
        width = round(max(_LEAST_WIDTH, along(flight.arrives_at) - left), 2)
        lines.setdefault(flight.aircraft.registration, []).append(Bar(flight, left, width))
    fitting = (minutes for minutes in _TICK_MINUTES if span <= timedelta(minutes=minutes * _MOST_TICKS))
    grid = Grid.after(first, next(fitting, _TICK_MINUTES[-1]), timezone.get_current_timezone())
    ticks = [(along(time), time) for time in map(grid.time, range(grid.slot_from(first + span)))]
    rows = sorted(lines.items(), key=lambda line: _counting_order(line[0]))
    return Timeline(along(now), ticks, rows, _PIXELS_A_MINUTE * (span // timedelta(minutes=1)))


def _counting_order(registration: str) -> str:
    """Puts A2 before A10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(16), registration.casefold())
