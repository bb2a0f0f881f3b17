"""Where a flight in the air could land instead, without displacing another."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from auctions.mechanism.case import Resource
from auctions.mechanism.feasibility.alternatives import flight_blockers
from auctions.mechanism.feasibility.usage import Ceilings
from auctions.models import Flight, Market, Vertiport
from auctions.planning.legs import TimedLeg
from auctions.selectors.flights.endurance import airborne
from auctions.selectors.flights.schedule import live_slots, planned_case, still_held

__all__ = ["Landing", "Landings", "free_landings"]

DIVERSIONS_OFFERED = 5
LOOK_AHEAD_MINUTES = 60
LONGEST_WAIT = timedelta(minutes=30)
"""In the air, for a landing to come free."""


@dataclass(frozen=True, slots=True)
class Landing:
    vertiport: Vertiport
    arrives_at: datetime
    km: float = 0
    """From where the aircraft is now."""
    wait_minutes: int = 0
    """Of circling."""


def free_landings(market: Market, flight: Flight, now: datetime) -> list[Landing]:
    """The soonest few, one for each vertiport. None is promised: diverting checks it again."""
    landings, found = Landings(market, flight, now), list[Landing]()
    for vertiport in sorted(Vertiport.objects.all(), key=lambda one: landings.flying.earliest(one.code)):
        if len(found) == DIVERSIONS_OFFERED and found[-1].arrives_at < landings.flying.earliest(
            vertiport.code
        ):
            break
        if landing := landings.first_at(vertiport):
            found = sorted([*found, landing], key=lambda one: (one.arrives_at, one.km))[:DIVERSIONS_OFFERED]
    return found


class Landings:
    """What all the other aircraft leave to one flight."""

    def __init__(self, market: Market, flight: Flight, now: datetime) -> None:
        self.flying, self._grid = airborne(market, flight, now), market.grid_after(now)
        self._in_sight = live_slots(market, now)
        case = planned_case(market, now, max(self._in_sight, LOOK_AHEAD_MINUTES // market.slot_minutes))
        others = {name: one for name, one in case.aircraft.items() if name != flight.aircraft.registration}
        self._ceilings = Ceilings(replace(case, aircraft=others))

    def first_at(self, vertiport: Vertiport) -> Landing | None:
        """With a pad, a stand and every sector on the way, at cruise speed and within its range."""
        code, grid, flying = vertiport.code, self._grid, self.flying
        first = max(0, grid.slot_from(flying.earliest(code)))
        for slot in range(first, self._ceilings.case.timeline.slots):
            stay = range(slot, max(slot + 1, self._in_sight))
            if not all(self._has_stand(code, parked) for parked in stay):
                continue
            diverted, wait = flying.divert(code, grid.time(slot)), (slot - first) * grid.length
            if diverted.fault or wait > LONGEST_WAIT or not flying.can_hold(diverted, wait):
                return None
            if self._can_fly(TimedLeg(code, None, grid.time(slot), diverted.crossings, diverted.passes)):
                return Landing(
                    vertiport, grid.time(slot), flying.km_to(code), (slot - first) * grid.slot_minutes
                )
        return None

    def _has_stand(self, code: str, slot: int) -> bool:
        use = Resource.STAND, code, slot
        return (most := self._ceilings.capacity(use)) is None or self._ceilings.idle[use] < most

    def _can_fly(self, timed: TimedLeg) -> bool:
        leg = self._grid.leg(timed)
        ahead = replace(leg, crossings=still_held(leg.crossings), passes=still_held(leg.passes))
        return not any(flight_blockers(self._ceilings, self._ceilings.idle, None, [ahead]))
