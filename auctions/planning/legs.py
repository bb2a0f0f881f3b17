"""Legs in clock time, as people and the database hold them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any


def hold_in_utc(timed: object, *names: str) -> None:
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
        hold_in_utc(self, "enters_at", "leaves_at")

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
        hold_in_utc(self, "departs_at", "arrives_at")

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


def shifted(legs: Sequence[TimedLeg], by: timedelta) -> tuple[TimedLeg, ...]:
    return tuple(
        TimedLeg(
            leg.destination,
            leg.departs_at and leg.departs_at + by,
            leg.arrives_at + by,
            tuple(TimedCrossing(c.sector, c.enters_at + by, c.leaves_at + by) for c in leg.crossings),
        )
        for leg in legs
    )
