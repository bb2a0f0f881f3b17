"""Whether an aircraft can fly what is asked of it. Whether there is room is another question."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Protocol
from zoneinfo import ZoneInfo

from auctions.mechanism.case import Clock, Leg, Timeline
from auctions.mechanism.case.labels import slot_label
from auctions.mechanism.case.legs import with_origins
from auctions.mechanism.feasibility.alternatives import AsFlown
from auctions.mechanism.feasibility.validity import amount_fault, leg_name, route_fault
from auctions.planning.chart import Chart
from auctions.planning.endurance import Stage, clock, endurance_fault
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedLeg, TimedRoute
from auctions.planning.passing import track_of, with_passes
from auctions.planning.performance import Performance

LEAST_ABSENCE = timedelta(minutes=30)
"""An aircraft that is back in the network sooner than this, beyond its flying time, has not left it."""


class Exit(NamedTuple):
    """The vertiport from which an aircraft left the network, and when."""

    code: str
    departs_at: datetime


class Start(Protocol):
    """Where an aircraft's next route begins, from when, and with how many km flown on its charge."""

    @property
    def code(self) -> str | None: ...
    @property
    def lands_at(self) -> datetime | None: ...
    @property
    def km(self) -> float: ...
    @property
    def exit(self) -> Exit | None: ...

    def ready_slot(self, grid: Grid) -> int: ...


@dataclass(frozen=True)
class Flyability:
    """Judges routes against the slots and the places that they may use, and the aircraft's limits."""

    grid: Grid
    slots: int
    time_zone: str
    chart: Chart

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.slots, clock=Clock(self.grid.starts_at, self.grid.slot_minutes, self.time_zone))

    def with_passes(
        self, origin: str | None, legs: Sequence[TimedLeg], performance: Performance
    ) -> tuple[TimedLeg, ...]:
        """The legs as they are judged, and as they must be stored."""
        return with_passes(self.chart, self.grid, origin, legs, performance)

    def as_flown(self, start: Start, performance: Performance) -> AsFlown:
        """For a search that works in slots and knows no aircraft's limits."""

        def judged(legs: tuple[Leg, ...]) -> tuple[Leg, ...] | None:
            timed = self.with_passes(start.code, [self.grid.timed(leg) for leg in legs], performance)
            return None if self.legs_fault(start, timed, performance) else tuple(map(self.grid.leg, timed))

        return judged

    def route_fault(self, start: Start, route: TimedRoute, performance: Performance) -> str | None:
        if fault := amount_fault(route.bid):
            return f"the bid {fault}"
        return self.legs_fault(start, route.legs, performance)

    def legs_fault(self, start: Start, legs: Sequence[TimedLeg], performance: Performance) -> str | None:
        if performance.needs_type:
            return "the aircraft has no type, and this market takes no bids without one"
        legs = self.with_passes(start.code, legs, performance)
        # The aircraft's own limits come first, since "not ready" would hide that it is recharging.
        return self._limit_fault(start, legs, performance) or self._time_fault(start, legs, performance)

    def _limit_fault(self, start: Start, legs: Sequence[TimedLeg], performance: Performance) -> str | None:
        stages = [
            Stage(
                leg.begins_at,
                leg.arrives_at,
                track_of(self.chart, origin, leg).km,
                self.chart.recharges(origin),
                self.chart.vertiports.get(leg.destination or ""),
            )
            for origin, leg in with_origins(start.code, legs)
        ]
        found = endurance_fault(performance, start.km, start.lands_at, stages, self._zone) or next(
            self._speed_faults(start, legs, stages, performance), None
        )
        return found and f"{leg_name(found[0] + 1, len(legs))} {found[1]}"

    def _speed_faults(
        self, start: Start, legs: Sequence[TimedLeg], stages: Sequence[Stage], performance: Performance
    ) -> Iterator[tuple[int, str]]:
        exit, km = start.exit, start.km
        for index, (origin, leg) in enumerate(with_origins(start.code, legs)):
            stage = stages[index]
            if origin is None:
                if exit and leg.destination and (fault := self._return_fault(exit, km, leg, performance)):
                    yield index, fault
            elif leg.departs_at and leg.arrives_at >= leg.departs_at:
                if fault := speed_fault(performance, stage.km, leg.arrives_at - leg.departs_at):
                    yield index, fault
                if leg.passes and leg.arrives_at == leg.departs_at:
                    name = self.chart.sectors[leg.passes[0].sector].name
                    yield index, f"passes through {name}, so it must last at least one slot"
                exit = Exit(origin, leg.departs_at)
            km = stage.km + (0 if stage.leaves_charged else km)

    def _return_fault(self, exit: Exit, km: float, leg: TimedLeg, performance: Performance) -> str | None:
        """Leaving the network and coming back elsewhere is no way round speed, range or a sector."""
        straight, left = (
            self.chart.track(exit.code, (), leg.destination),
            self.chart.vertiports[exit.code].name,
        )
        flown_at = exit.departs_at + performance.least_time(straight.km)
        back_at = flown_at + performance.recharge_time(km + straight.km)
        if back_at > exit.departs_at and leg.arrives_at < back_at:
            return (
                f"comes back too soon: the aircraft leaves {left} at {self._clock(exit.departs_at)}, "
                f"and cannot be here before {self._clock(back_at)}"
            )
        if straight.km and straight.stretches and leg.arrives_at < flown_at + LEAST_ABSENCE:
            sector = self.chart.sectors[straight.stretches[0].sector]
            return (
                f"comes back too soon to have avoided {sector.name}: "
                f"file it as one flight from {left}, or arrive from {self._clock(flown_at + LEAST_ABSENCE)}"
            )
        return None

    def _time_fault(self, start: Start, legs: Sequence[TimedLeg], performance: Performance) -> str | None:
        fault = route_fault(
            [self.grid.leg(leg) for leg in legs],
            origin=start.code,
            ready=start.ready_slot(self.grid),
            timeline=self.timeline,
            vertiports=self.chart.vertiports,
            sectors=self.chart.sectors,
        )
        if fault:
            return fault
        if not all(self.grid.starts_slot(moment) for leg in legs for moment in leg.times):
            return f"each time must be the start of a {self.grid.slot_minutes}-minute slot"
        if any(crossing.leaves_at > leg.arrives_at for leg in legs for crossing in leg.crossings):
            return "a leg must leave its sectors by the time it arrives"
        return self._turnaround_fault(legs, performance)

    def _turnaround_fault(self, legs: Sequence[TimedLeg], performance: Performance) -> str | None:
        for number, (leg, following) in enumerate(pairwise(legs), 2):
            ready_at = performance.ready_at(leg.arrives_at)
            if following.begins_at < ready_at:
                ready = slot_label(self.timeline, self.grid.slot_from(ready_at))
                minutes = performance.turnaround_minutes
                return f"leg {number} begins before the {minutes}-minute turnaround ends at {ready}"
        return None

    @cached_property
    def _zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def _clock(self, moment: datetime) -> str:
        return clock(moment, self._zone)


def speed_fault(performance: Performance, km: float, taken: timedelta) -> str | None:
    least, minute = performance.least_time(km), timedelta(minutes=1)
    if taken >= least:
        return None
    return (
        f"is too fast: {km:,.0f} km in {taken // minute} min, "
        f"which take {least // minute} min at the top speed of {performance.top_speed} km/h"
    )
