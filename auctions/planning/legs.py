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
    """The sectors that its bidder named, in order."""
    passes: tuple[TimedCrossing, ...] = ()
    """Its holds on the sectors that it passes through. The market works them out, and they may overlap."""

    def __post_init__(self) -> None:
        hold_in_utc(self, "departs_at", "arrives_at")

    @property
    def begins_at(self) -> datetime:
        """When it first uses the network."""
        firsts = (*self.crossings[:1], *self.passes[:1])
        return self.departs_at or min((crossing.enters_at for crossing in firsts), default=self.arrives_at)

    @property
    def times(self) -> list[datetime]:
        """All that its bidder may give."""
        named = (moment for c in self.crossings for moment in (c.enters_at, c.leaves_at))
        return [self.departs_at or self.arrives_at, self.arrives_at, *named]

    def as_json(self) -> dict[str, Any]:
        return {
            "destination": self.destination,
            "departs_at": self.departs_at and self.departs_at.isoformat(),
            "arrives_at": self.arrives_at.isoformat(),
            "crossings": [crossing.as_json() for crossing in self.crossings],
        } | ({"passes": [held.as_json() for held in self.passes]} if self.passes else {})

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "TimedLeg":
        return cls(
            stored["destination"],
            datetime.fromisoformat(stored["departs_at"]) if stored["departs_at"] else None,
            datetime.fromisoformat(stored["arrives_at"]),
            tuple(map(TimedCrossing.from_json, stored["crossings"])),
            tuple(map(TimedCrossing.from_json, stored.get("passes", ()))),
        )


@dataclass(frozen=True, slots=True)
class TimedRoute:
    bid: Decimal
    legs: tuple[TimedLeg, ...]


def shifted(legs: Sequence[TimedLeg], by: timedelta) -> tuple[TimedLeg, ...]:
    def moved(crossings: Sequence[TimedCrossing]) -> tuple[TimedCrossing, ...]:
        return tuple(TimedCrossing(c.sector, c.enters_at + by, c.leaves_at + by) for c in crossings)

    return tuple(
        TimedLeg(
            leg.destination,
            leg.departs_at and leg.departs_at + by,
            leg.arrives_at + by,
            moved(leg.crossings),
            moved(leg.passes),
        )
        for leg in legs
    )
