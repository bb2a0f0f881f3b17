"""How messages name slots and resources."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from auctions.mechanism.case import Movements, Resource, RollingLimit, Timeline

RESOURCE_LABELS = {
    Resource.ARRIVAL: "arrivals at",
    Resource.DEPARTURE: "departures from",
    Resource.STAND: "aircraft parked at",
    Resource.SECTOR: "aircraft in sector",
}


def slot_start(timeline: Timeline, slot: int) -> datetime | int:
    """When a slot starts in the round's zone, or the case file's time if the round has no clock."""
    if (clock := timeline.clock) is None:
        return timeline.time(slot)
    moment = clock.starts_at.astimezone(UTC) + timedelta(minutes=slot * clock.slot_minutes)
    return moment.astimezone(ZoneInfo(clock.time_zone))


def repeated(local: datetime) -> bool:
    """Whether the clocks show this time twice, as they go back."""
    return local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()


def clock_label(local: datetime, pattern: str = "%H:%M") -> str:
    return local.strftime(f"{pattern} %Z" if repeated(local) else pattern)


def slot_label(timeline: Timeline, slot: int) -> str:
    start = slot_start(timeline, slot)
    return clock_label(start) if isinstance(start, datetime) else str(start)


def time_label(timeline: Timeline, slot: int) -> str:
    """The slot as it reads in a sentence: "08:15", or "time 3"."""
    label = slot_label(timeline, slot)
    return label if timeline.clock else f"time {label}"


def limit_label(limit: RollingLimit) -> str:
    """A rolling limit as it reads after "the"."""
    movements = "movements" if limit.movements is Movements.BOTH else limit.movements.value
    period = "a slot" if limit.window == 1 else f"in {limit.window} slots"
    return f"rolling limit on {movements} at {', '.join(sorted(limit.vertiports))} ({limit.maximum} {period})"
