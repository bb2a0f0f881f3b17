"""A flight that turns in the air for another vertiport, or lands at another time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from auctions.mechanism.case.geometry import Located, Point, bearing, destination_point, distance_km
from auctions.planning.chart import Chart
from auctions.planning.endurance import range_fault, size_fault
from auctions.planning.flyability import speed_fault
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedCrossing, TimedLeg
from auctions.planning.passing import holds, timed_holds, waypoints
from auctions.planning.performance import Performance

HOUR = timedelta(hours=1)


class Turn(NamedTuple):
    """Where a flight was at a moment, and how far it had flown."""

    at: datetime
    point: Point
    km: float

    def as_json(self) -> dict[str, Any]:
        return {"at": self.at.isoformat(), **self.point._asdict(), "km": self.km}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Turn":
        return cls(
            datetime.fromisoformat(stored["at"]), Point(stored["latitude"], stored["longitude"]), stored["km"]
        )


class Diverted(NamedTuple):
    """What a flight becomes."""

    km: float
    turn: Turn | None
    passes: tuple[TimedCrossing, ...]
    fault: str | None
    crossings: tuple[TimedCrossing, ...]


@dataclass(frozen=True, slots=True)
class Airborne:
    """A flight in the air. The market takes it to be as far along its track as it is through its time."""

    chart: Chart
    grid: Grid
    now: datetime
    performance: Performance
    origin: str | None
    leg: TimedLeg
    km: float
    km_before: float
    """Flown on the same charge before it left."""
    turn: Turn | None = None

    def divert(self, destination: str | None, arrives_at: datetime) -> Diverted:
        grid, here, target = self.grid, self._here(), self.chart.site(destination)
        points: list[Located] = [place for place in (here and here.point, target) if place]
        onward = self.chart.track_over(points, enters=here is None, leaves=target is None)
        km, first = (here.km if here else 0) + onward.km, grid.slot(self.now)
        flown = [
            (c.sector, grid.slot(c.enters_at), min(first, grid.slot(c.leaves_at))) for c in self.leg.passes
        ]
        ahead = holds(onward, first, grid.slot(arrives_at), self.performance.km_in(grid.length))
        passes = timed_holds(grid, [*(hold for hold in flown if hold[1] < hold[2]), *ahead])
        # What is no worse than flying on is never refused.
        fault = (
            (size_fault(self.performance, target) if destination != self.leg.destination else None)
            or (range_fault(self.performance, self.km_before, km) if km > self.km + 0.01 else None)
            or self._speed_fault(here, onward.km, destination, arrives_at)
        )
        crossings = self._crossings(destination, arrives_at)
        return Diverted(km, here, passes, fault and f"The flight {fault}.", crossings)

    def km_to(self, destination: str) -> float:
        """From where it is now. Where that is not known, the most that it can be."""
        here, target = self._here(), self.chart.vertiports[destination]
        if here is None:
            planned = self.chart.site(self.leg.destination) or target
            return self._km_between(self.now, self.leg.arrives_at) + distance_km(planned, target)
        return self._km_between(here.at, self.now) + distance_km(here.point, target)

    def earliest(self, destination: str) -> datetime:
        """When it could land there at its cruise speed."""
        if destination == self.leg.destination and self.leg.arrives_at > self.now:
            return self.leg.arrives_at
        return self.now + self.performance.cruise_time(self.km_to(destination), 1)

    def can_hold(self, diverted: Diverted, wait: timedelta) -> bool:
        """Whether its range leaves it this long to circle first."""
        km = diverted.km + self.performance.km_in(wait)
        return not wait or not range_fault(self.performance, self.km_before, km)

    def _km_between(self, start: datetime, end: datetime) -> float:
        return self.performance.km_in(max(end - start, timedelta()))

    def _crossings(self, destination: str | None, arrives_at: datetime) -> tuple[TimedCrossing, ...]:
        """Once it turns away, it gives up the sectors that its bidder named on the way."""
        until = arrives_at if destination == self.leg.destination else min(arrives_at, self.grid.starts_at)
        return tuple(
            replace(c, leaves_at=min(c.leaves_at, until)) for c in self.leg.crossings if c.enters_at < until
        )

    def _speed_fault(
        self, here: Turn | None, km: float, destination: str | None, arrives_at: datetime
    ) -> str | None:
        if destination == self.leg.destination and arrives_at >= self.leg.arrives_at:
            return None
        if here:
            return speed_fault(self.performance, km, arrives_at - here.at)
        planned, target = self.chart.site(self.leg.destination), self.chart.site(destination)
        if not (planned and target):
            return None
        # It may be anywhere from which it would have been on time, so only the rest of the way counts.
        reach = (self.performance.top_speed or 0) * max(0, (self.leg.arrives_at - self.now) / HOUR)
        return speed_fault(
            self.performance, max(0, distance_km(planned, target) - reach), arrives_at - self.now
        )

    def _here(self) -> Turn | None:
        """None if it comes from outside the network. If it is leaving, this is its last known place."""
        start, via = self.turn, []
        if start is None:
            if (origin := self.chart.site(self.origin)) is None:
                return None
            start, via = (
                Turn(self.leg.begins_at, Point(origin.latitude, origin.longitude), 0),
                waypoints(self.leg),
            )
        if self.leg.destination is None:
            return start
        path: list[Located] = [start.point, *filter(None, map(self.chart.site, (*via, self.leg.destination)))]
        overdue = self.now >= self.leg.arrives_at  # it is then taken to circle over its destination
        share = 1 if overdue else max(0, (self.now - start.at) / (self.leg.arrives_at - start.at))
        km = share * sum(distance_km(one, other) for one, other in pairwise(path))
        return Turn(self.now, _along(path, km), start.km + km)


def _along(path: Sequence[Located], km: float) -> Point:
    for one, other in pairwise(path):
        if km <= (length := distance_km(one, other)):
            return destination_point(one, bearing(one, other), km)
        km -= length
    return Point(path[-1].latitude, path[-1].longitude)
