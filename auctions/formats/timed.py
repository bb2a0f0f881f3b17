"""Legs in clock time, as people and the database hold them, to and from a round's slots."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any

from auctions.mechanism.case import Crossing, Leg, Route

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def _hold_in_utc(timed: object, *names: str) -> None:
    """Python compares and adds times of one zone by the wall clock, which is wrong when the clocks change."""
    for name in names:
        moment = getattr(timed, name)
        if moment is not None and moment.tzinfo is not UTC:
            object.__setattr__(timed, name, moment.astimezone(UTC))


@dataclass(frozen=True, slots=True)
class TimedCrossing:
    sector: str
    enters_at: datetime
    leaves_at: datetime

    def __post_init__(self) -> None:
        _hold_in_utc(self, "enters_at", "leaves_at")

    def as_json(self) -> dict[str, str]:
        return {
            "sector": self.sector,
            "enters_at": self.enters_at.isoformat(),
            "leaves_at": self.leaves_at.isoformat(),
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, str]) -> "TimedCrossing":
        enters_at, leaves_at = (datetime.fromisoformat(stored[key]) for key in ("enters_at", "leaves_at"))
        return cls(stored["sector"], enters_at, leaves_at)


@dataclass(frozen=True, slots=True)
class TimedLeg:
    destination: str | None
    """A vertiport's code. None leaves the network."""
    departs_at: datetime | None
    """None when the leg comes from outside."""
    arrives_at: datetime
    crossings: tuple[TimedCrossing, ...] = ()

    def __post_init__(self) -> None:
        _hold_in_utc(self, "departs_at", "arrives_at")

    @property
    def begins_at(self) -> datetime:
        """When it first uses the network."""
        return self.departs_at or (self.crossings[0].enters_at if self.crossings else self.arrives_at)

    def as_json(self) -> dict[str, Any]:
        return {
            "destination": self.destination,
            "departs_at": self.departs_at and self.departs_at.isoformat(),
            "arrives_at": self.arrives_at.isoformat(),
            "crossings": [crossing.as_json() for crossing in self.crossings],
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "TimedLeg":
        return cls(
            stored["destination"],
            datetime.fromisoformat(stored["departs_at"]) if stored["departs_at"] else None,
            datetime.fromisoformat(stored["arrives_at"]),
            tuple(map(TimedCrossing.from_json, stored["crossings"])),
        )


@dataclass(frozen=True, slots=True)
class TimedRoute:
    bid: Decimal
    legs: tuple[TimedLeg, ...]


@dataclass(frozen=True, slots=True)
class Grid:
    """Slots laid on real time. It counts in UTC, so a change of the clocks moves no slot."""

    starts_at: datetime
    slot_minutes: int

    def __post_init__(self) -> None:
        _hold_in_utc(self, "starts_at")

    @classmethod
    def after(cls, moment: datetime, slot_minutes: int) -> "Grid":
        """The grid whose first slot is the first to start later than `moment`."""
        every_slot = cls(EPOCH, slot_minutes)
        return cls(every_slot.time(every_slot.slot(moment) + 1), slot_minutes)

    @property
    def length(self) -> timedelta:
        return timedelta(minutes=self.slot_minutes)

    def time(self, slot: int) -> datetime:
        return self.starts_at + slot * self.length

    def slot(self, moment: datetime) -> int:
        """The slot that holds `moment`; negative before the first."""
        return (moment.astimezone(UTC) - self.starts_at) // self.length

    def slot_from(self, moment: datetime) -> int:
        """The first slot that starts at or after `moment`."""
        return -((self.starts_at - moment.astimezone(UTC)) // self.length)

    def leg(self, timed: TimedLeg) -> Leg:
        return Leg(
            timed.destination,
            None if timed.departs_at is None else self.slot(timed.departs_at),
            self.slot(timed.arrives_at),
            tuple(
                Crossing(c.sector, self.slot(c.enters_at), self.slot(c.leaves_at)) for c in timed.crossings
            ),
        )

    def routes(self, timed: Iterable[TimedRoute]) -> tuple[Route, ...]:
        """A menu's routes, numbered from 1."""
        return tuple(
            Route(str(number), route.bid, tuple(map(self.leg, route.legs)))
            for number, route in enumerate(timed, 1)
        )

    def timed(self, leg: Leg) -> TimedLeg:
        return TimedLeg(
            leg.destination,
            None if leg.departs is None else self.time(leg.departs),
            self.time(leg.arrives),
            tuple(TimedCrossing(c.sector, self.time(c.enters), self.time(c.leaves)) for c in leg.crossings),
        )
