"""Fills in the times that a dispatcher or the administrator leaves open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from auctions.mechanism.case.geometry import Located
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedCrossing, TimedLeg
from auctions.planning.performance import Performance
from auctions.planning.requested_legs import LegSketch


class UntimedError(ValueError):
    """Nothing says when a leg is to be flown."""


@dataclass(frozen=True, slots=True)
class Planner:
    """Whether the legs that it gives can be flown is for `Flyability` to judge."""

    grid: Grid
    places: Mapping[str, Located]
    """Vertiports and sectors, by code."""

    def complete(
        self, origin: str | None, sketches: Sequence[LegSketch], performance: Performance
    ) -> tuple[TimedLeg, ...]:
        """A route's legs. A later one with no time begins after the turnaround."""
        legs: list[TimedLeg] = []
        for sketch in sketches:
            ready_at = self.ready_after(legs[-1], performance) if legs else None
            legs.append(self.leg(origin, sketch, performance, ready_at))
            origin = sketch.destination
        return tuple(legs)

    def ready_after(self, leg: TimedLeg, performance: Performance) -> datetime:
        """The first slot in which the aircraft can leave again."""
        return self.grid.time(self.grid.slot_from(performance.ready_at(leg.arrives_at)))

    def leg(
        self, origin: str | None, sketch: LegSketch, performance: Performance, ready_at: datetime | None
    ) -> TimedLeg:
        """One leg. It begins at `ready_at` unless it says otherwise, and lands after its flight time."""
        in_sectors = len(sketch.crossings) * self.grid.length
        if origin is None:
            departs_at, arrives_at = (
                sketch.departs_at,
                sketch.arrives_at or (ready_at and ready_at + in_sectors),
            )
            if arrives_at is None:
                raise UntimedError("a flight from outside the network needs a time of arrival")
            begins_at = arrives_at - in_sectors
        else:
            departs_at = sketch.departs_at or ready_at
            if departs_at is None:
                raise UntimedError("the flight needs a time of departure")
            begins_at = departs_at
            flying = max(self._flight_time(origin, sketch, performance), in_sectors)
            arrives_at = sketch.arrives_at or departs_at + flying
        crossings = self._crossings(sketch, self.grid.slot(begins_at), self.grid.slot(arrives_at))
        return TimedLeg(sketch.destination, departs_at, arrives_at, crossings)

    def _flight_time(self, origin: str, sketch: LegSketch, performance: Performance) -> timedelta:
        codes = [origin, *(crossing.sector for crossing in sketch.crossings), sketch.destination]
        path = [self.places[code] for code in codes if code and code in self.places]
        return performance.flight_time(path, self.grid.slot_minutes) if len(path) > 1 else self.grid.length

    def _crossings(self, sketch: LegSketch, first: int, last: int) -> tuple[TimedCrossing, ...]:
        """Sectors with no times of their own share the flight evenly."""
        count = len(sketch.crossings)

        def boundary(number: int) -> datetime:
            return self.grid.time(first + (last - first) * number // count)

        return tuple(
            TimedCrossing(c.sector, c.enters_at or boundary(number), c.leaves_at or boundary(number + 1))
            for number, c in enumerate(sketch.crossings)
        )
