"""Fills in the times that a dispatcher or the administrator leaves open."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from auctions.planning.chart import Chart
from auctions.planning.flyability import Exit, Start
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedCrossing, TimedLeg, shifted
from auctions.planning.passing import track_of, with_passes
from auctions.planning.performance import Performance
from auctions.planning.requested_legs import LegSketch


class UntimedError(ValueError):
    """Nothing says when a leg is to be flown."""


@dataclass(frozen=True, slots=True)
class NextStart:
    """Where and when an aircraft could start again after legs that are only planned."""

    code: str | None
    lands_at: datetime
    ready_at: datetime
    km: float
    exit: Exit | None

    def ready_slot(self, grid: Grid) -> int:
        return max(0, grid.slot_from(self.ready_at))


@dataclass(frozen=True, slots=True)
class Planner:
    """Whether the legs that it gives can be flown is for `Flyability` to judge."""

    grid: Grid
    chart: Chart

    def complete(
        self, origin: str | None, sketches: Sequence[LegSketch], performance: Performance, km: float = 0
    ) -> tuple[TimedLeg, ...]:
        """A route's legs. A later one with no time of departure leaves once the aircraft is ready again.

        `km` is what the aircraft has flown on its charge as it reaches `origin`.
        """
        legs: list[TimedLeg] = []
        ready_at = None
        for sketch in sketches:
            legs.append(leg := self.leg(origin, sketch, performance, ready_at))
            origin, km = leg.destination, self.km_after(origin, leg, km)
            ready_at = self.ready_after(leg, performance, km)
        return tuple(legs)

    def after(self, start: Start, legs: Sequence[TimedLeg], performance: Performance) -> NextStart:
        code, km, exit = start.code, start.km, start.exit
        for leg in legs:
            exit = Exit(code, leg.begins_at) if code else exit
            code, km = leg.destination, self.km_after(code, leg, km)
        ready_at = self.ready_after(legs[-1], performance, km)
        return NextStart(code, legs[-1].arrives_at, ready_at, km, None if code else exit)

    def km_after(self, origin: str | None, leg: TimedLeg, km: float) -> float:
        """What the aircraft has flown on its charge as the leg lands, given `km` as it reached `origin`."""
        return track_of(self.chart, origin, leg).km + (0 if self.chart.recharges(origin) else km)

    def ready_after(self, leg: TimedLeg, performance: Performance, km: float = 0) -> datetime:
        """The first slot in which the aircraft can leave again, if it lands with `km` flown on its charge."""
        ready_at = performance.ready_at(leg.arrives_at, km if self.chart.recharges(leg.destination) else 0)
        return self.grid.time(self.grid.slot_from(ready_at))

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
        timed = TimedLeg(sketch.destination, departs_at, arrives_at, crossings)
        [leg] = with_passes(self.chart, self.grid, origin, [timed], performance)
        if origin is None and ready_at and not sketch.arrives_at and leg.begins_at < ready_at:
            [leg] = shifted([leg], ready_at - leg.begins_at)  # it needs longer to cross its sectors
        return leg

    def _flight_time(self, origin: str, sketch: LegSketch, performance: Performance) -> timedelta:
        km = self.chart.track(
            origin, (crossing.sector for crossing in sketch.crossings), sketch.destination
        ).km
        return (
            performance.cruise_time(km, self.grid.slot_minutes)
            if km or sketch.destination
            else self.grid.length
        )

    def _crossings(self, sketch: LegSketch, first: int, last: int) -> tuple[TimedCrossing, ...]:
        """Sectors with no times of their own share the flight evenly."""
        count = len(sketch.crossings)

        def boundary(number: int) -> datetime:
            return self.grid.time(first + (last - first) * number // count)

        return tuple(
            TimedCrossing(c.sector, c.enters_at or boundary(number), c.leaves_at or boundary(number + 1))
            for number, c in enumerate(sketch.crossings)
        )
