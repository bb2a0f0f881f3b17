"""An aircraft's battery and size, followed from flight to flight. These hold for granted flights too."""

import math
from collections.abc import Iterable
from datetime import datetime, tzinfo
from typing import NamedTuple

from auctions.planning.chart import Site
from auctions.planning.performance import Performance


class Stage(NamedTuple):
    """One flight, as far as range and size care."""

    begins_at: datetime
    arrives_at: datetime
    km: float
    leaves_charged: bool
    destination: Site | None


def endurance_fault(
    performance: Performance,
    km: float,
    lands_at: datetime | None,
    stages: Iterable[Stage],
    zone: tzinfo,
) -> tuple[int, str] | None:
    """The index of the first stage that cannot be flown, and why. It starts with `km` on its charge."""
    for index, stage in enumerate(stages):
        if stage.leaves_charged:
            wait = performance.recharge_time(km)
            if wait and lands_at and stage.begins_at < lands_at + wait:
                cause = f"after {km:,.0f} km, the aircraft is recharging until {clock(lands_at + wait, zone)}"
                return index, f"leaves too soon: {cause}"
            km = 0
        if fault := size_fault(performance, stage.destination) or range_fault(performance, km, stage.km):
            return index, fault
        km, lands_at = km + stage.km, stage.arrives_at
    return None


def clock(moment: datetime, zone: tzinfo) -> str:
    return f"{moment.astimezone(zone):%H:%M}"


def size_fault(performance: Performance, vertiport: Site | None) -> str | None:
    size, most = performance.size_m, vertiport.max_size_m if vertiport else None
    if vertiport and size and most and size > most:
        return (
            f"cannot land at {vertiport.name}: the aircraft is too large, at {size:g} m where {most:g} m fit"
        )
    return None


def range_fault(performance: Performance, before: float, km: float) -> str | None:
    """For a flight of `km`, with `before` already flown on the same charge."""
    if performance.range_km is None or before + km <= performance.range_km:
        return None
    # Rounded up, so that it never reads as equal to the range.
    flown = f"{math.ceil(before + km):,} km{' since the last charger' if before else ''}"
    return f"is too far: {flown}, and the aircraft's range is {performance.range_km:,g} km"
