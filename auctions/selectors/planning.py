"""Fills in the times that a dispatcher leaves open."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from auctions.formats.errors import FormatError
from auctions.formats.sketches import LegSketch
from auctions.formats.timed import Grid, TimedCrossing, TimedLeg
from auctions.models import Market, Place, Sector, Vertiport
from auctions.selectors.network import flight_time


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


class Planner:
    def __init__(self, market: Market, grid: Grid) -> None:
        self.market, self.grid = market, grid
        self.places: dict[str | None, Place] = {
            place.code: place for place in (*Vertiport.objects.all(), *Sector.objects.all())
        }

    def complete(
        self, origin: str | None, sketches: Sequence[LegSketch], turnaround_minutes: int
    ) -> tuple[TimedLeg, ...]:
        """A later leg leaves after the turnaround, and a leg lands after its estimated flight time.

        Raises FormatError if nothing says when the route begins. Whether it can be flown is not judged.
        """
        legs: list[TimedLeg] = []
        ready_at = None
        for sketch in sketches:
            legs.append(self._leg(origin, sketch, ready_at))
            origin = sketch.destination
            ready_at = self.grid.time(
                self.grid.slot_from(legs[-1].arrives_at + timedelta(minutes=turnaround_minutes))
            )
        return tuple(legs)

    def _leg(self, origin: str | None, sketch: LegSketch, ready_at: datetime | None) -> TimedLeg:
        in_sectors = len(sketch.crossings) * self.grid.length
        if origin is None:
            if sketch.arrives_at is None:
                raise FormatError.at("", "a flight from outside the network needs a time of arrival")
            departs_at, arrives_at = sketch.departs_at, sketch.arrives_at
            begins_at = arrives_at - in_sectors
        else:
            departs_at = sketch.departs_at or ready_at
            if departs_at is None:
                raise FormatError.at("", "the flight needs a time of departure")
            begins_at = departs_at
            arrives_at = sketch.arrives_at or departs_at + max(self._estimate(origin, sketch), in_sectors)
        crossings = self._crossings(sketch, self.grid.slot(begins_at), self.grid.slot(arrives_at))
        return TimedLeg(sketch.destination, departs_at, arrives_at, crossings)

    def _estimate(self, origin: str, sketch: LegSketch) -> timedelta:
        codes = [origin, *(crossing.sector for crossing in sketch.crossings), sketch.destination]
        path = [self.places[code] for code in codes if code in self.places]
        return flight_time(self.market, *path) if len(path) > 1 else self.grid.length

    def _crossings(self, sketch: LegSketch, first: int, last: int) -> tuple[TimedCrossing, ...]:
        """Sectors with no times of their own share the flight evenly."""
        count = len(sketch.crossings)

        def boundary(number: int) -> datetime:
            return self.grid.time(first + (last - first) * number // count)

        return tuple(
            TimedCrossing(c.sector, c.enters_at or boundary(number), c.leaves_at or boundary(number + 1))
            for number, c in enumerate(sketch.crossings)
        )
