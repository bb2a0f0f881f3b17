"""Whether an aircraft can fly what is asked of it in the live market."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

from auctions.formats.timed import Grid, TimedLeg, TimedRoute
from auctions.mechanism.case import Clock, Timeline
from auctions.mechanism.labels import slot_label
from auctions.mechanism.rules import MAX_BID, route_fault
from auctions.models import Aircraft, Round, Sector, Vertiport
from auctions.selectors.fleet import Position


def amount_fault(amount: Decimal) -> str | None:
    if not amount.is_finite() or not 0 <= amount <= MAX_BID:
        return f"must be from 0 to {MAX_BID:,}"
    return None if amount == round(amount, 2) else "must be in whole cents"


@dataclass(frozen=True)
class Airspace:
    """The slots and places that routes may use."""

    grid: Grid
    slots: int
    time_zone: str
    vertiports: set[str] = field(
        default_factory=lambda: set(Vertiport.objects.values_list("code", flat=True))
    )
    sectors: set[str] = field(default_factory=lambda: set(Sector.objects.values_list("code", flat=True)))

    @classmethod
    def of(cls, round: Round) -> "Airspace":
        return cls(round.grid, round.slots, round.time_zone)

    @property
    def timeline(self) -> Timeline:
        return Timeline(self.slots, clock=Clock(self.grid.starts_at, self.grid.slot_minutes, self.time_zone))

    def route_fault(self, aircraft: Aircraft, position: Position, route: TimedRoute) -> str | None:
        if fault := amount_fault(route.bid):
            return f"the bid {fault}"
        return self.legs_fault(position, route.legs, aircraft.turnaround_minutes)

    def legs_fault(self, position: Position, legs: Sequence[TimedLeg], turnaround_minutes: int) -> str | None:
        fault = route_fault(
            [self.grid.leg(leg) for leg in legs],
            origin=position.code,
            ready=position.ready_slot(self.grid),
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
        for number, (leg, following) in enumerate(pairwise(legs), 2):
            ready_at = leg.arrives_at + timedelta(minutes=turnaround_minutes)
            if following.begins_at < ready_at:
                ready = slot_label(self.timeline, self.grid.slot_from(ready_at))
                return (
                    f"leg {number} begins before the {turnaround_minutes}-minute turnaround ends at {ready}"
                )
        return None
