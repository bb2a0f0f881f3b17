"""How messages name slots, resources, rolling limits and legs."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from auctions.mechanism.case.inputs import Case, Clock, Leg, Movements, Resource, RollingLimit, Timeline

RESOURCE_LABELS = {
    Resource.ARRIVAL: "arrivals at",
    Resource.DEPARTURE: "departures from",
    Resource.STAND: "aircraft parked at",
    Resource.SECTOR: "aircraft in sector",
}
MOVEMENTS = {Movements.ARRIVALS: "landings", Movements.DEPARTURES: "take-offs", Movements.BOTH: "movements"}
Label = Callable[[Timeline, int], str]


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


def limit_label(limit: RollingLimit, case: Case | None = None) -> str:
    """A rolling limit as it reads after "the": in a case file's terms, or with the case in a dispatcher's."""
    if case is None:
        movements = "movements" if limit.movements is Movements.BOTH else limit.movements.value
        what, places, clock = f"rolling limit on {movements}", list(limit.vertiports), None
    else:
        what, clock = f"limit on {MOVEMENTS[limit.movements]}", case.timeline.clock
        places = [case.vertiports[place].name for place in set(limit.vertiports)]
    return f"{what} at {', '.join(sorted(places))} ({limit.maximum} {period_label(limit, clock)})"


def period_label(limit: RollingLimit, clock: Clock | None = None) -> str:
    """Such as "in 3 slots", or in minutes by a clock."""
    length, unit = (limit.window * clock.slot_minutes, "minute") if clock else (limit.window, "slot")
    return f"a {unit}" if length == 1 else f"in {length} {unit}s"


@dataclass(frozen=True, slots=True)
class NamedLeg:
    """A leg in words. A time is empty where there is none to show."""

    origin: str
    departs: str
    destination: str
    arrives: str
    via: str = ""

    def text(self, at: str = " ") -> str:
        ends = ((self.origin, self.departs), (self.destination, self.arrives))
        path = " → ".join(at.join(filter(None, end)) for end in ends)
        return f"{path}, via {self.via}" if self.via else path


def sector_names(case: Case, leg: Leg) -> list[str]:
    """Those that it crosses in order, then any others that it passes through."""
    crossed = [c.sector for c in leg.crossings]
    passed = dict.fromkeys(c.sector for c in leg.passes if c.sector not in crossed)
    return [case.sectors[sector].name for sector in (*crossed, *passed) if sector in case.sectors]


def name_leg(
    case: Case, origin: str | None, leg: Leg, outside: str = "Outside", when: Label = slot_label
) -> NamedLeg:
    return NamedLeg(
        case.vertiports[origin].name if origin else outside,
        "" if leg.departs is None else when(case.timeline, leg.departs),
        case.vertiports[leg.destination].name if leg.destination else outside,
        when(case.timeline, leg.arrives),
        ", ".join(sector_names(case, leg)),
    )
