"""Whether an aircraft can fly what is asked of it. Whether there is room is another question."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

from auctions.mechanism.case import Clock, Timeline
from auctions.mechanism.case.labels import slot_label
from auctions.mechanism.feasibility.rules import amount_fault, route_fault
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedLeg, TimedRoute
from auctions.planning.performance import Performance


class Start(Protocol):
    """Where an aircraft's next route begins, and from when."""

    @property
    def code(self) -> str | None: ...

    def ready_slot(self, grid: Grid) -> int: ...


@dataclass(frozen=True, slots=True)
class Flyability:
    """Judges routes against the slots and the places that they may use."""

    grid: Grid
    slots: int
    time_zone: str
    vertiports: Collection[str]
    sectors: Collection[str]

    @property
    def timeline(self) -> Timeline:
        return Timeline(self.slots, clock=Clock(self.grid.starts_at, self.grid.slot_minutes, self.time_zone))

    def route_fault(self, start: Start, route: TimedRoute, performance: Performance) -> str | None:
        if fault := amount_fault(route.bid):
            return f"the bid {fault}"
        return self.legs_fault(start, route.legs, performance)

    def legs_fault(self, start: Start, legs: Sequence[TimedLeg], performance: Performance) -> str | None:
        fault = route_fault(
            [self.grid.leg(leg) for leg in legs],
            origin=start.code,
            ready=start.ready_slot(self.grid),
            timeline=self.timeline,
            vertiports=self.vertiports,
            sectors=self.sectors,
        )
        if fault:
            return fault
        if any(self.grid.timed(self.grid.leg(leg)) != leg for leg in legs):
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
