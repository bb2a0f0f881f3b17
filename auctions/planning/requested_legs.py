"""Legs as a dispatcher gives them, in which a time may be left for the market to fill in."""

from dataclasses import dataclass
from datetime import datetime

from auctions.planning.legs import TimedLeg

MAX_CROSSINGS = 50
"""The most sectors that one leg of a live bid may name."""


@dataclass(frozen=True, slots=True)
class CrossingSketch:
    sector: str
    enters_at: datetime | None = None
    leaves_at: datetime | None = None


@dataclass(frozen=True, slots=True)
class LegSketch:
    destination: str | None
    """A vertiport's code. None leaves the network."""
    departs_at: datetime | None = None
    arrives_at: datetime | None = None
    crossings: tuple[CrossingSketch, ...] = ()

    @classmethod
    def of(cls, leg: TimedLeg) -> "LegSketch":
        crossings = tuple(CrossingSketch(c.sector, c.enters_at, c.leaves_at) for c in leg.crossings)
        return cls(leg.destination, leg.departs_at, leg.arrives_at, crossings)
