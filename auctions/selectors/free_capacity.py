"""What is still free in an open round, and what that means for a route. It rests on no bid."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from auctions.formats.timed import TimedLeg
from auctions.mechanism.alternatives import blockers, nearest_fit
from auctions.mechanism.case import Resource
from auctions.mechanism.labels import time_label
from auctions.mechanism.reasons import full_reason, limit_reason, place_name
from auctions.mechanism.usage import Ceilings, Use, Window
from auctions.models import Round
from auctions.selectors.schedule import committed_case


@dataclass(frozen=True, slots=True)
class Obstacle:
    reason: str
    certain: bool
    """The route cannot be granted at any bid. Otherwise it needs another aircraft to be granted a way out."""


class FreeCapacity:
    """A round's capacities, less what parked aircraft and earlier grants use."""

    def __init__(self, round: Round) -> None:
        self.round = round
        self.case = committed_case(round)
        self._ceilings = Ceilings(self.case)

    def places(self, resource: Resource) -> dict[str, str]:
        """The name of each place that has this resource, by code."""
        places = self.case.sectors if resource is Resource.SECTOR else self.case.vertiports
        return {code: place.name for code, place in places.items()}

    def free(self, resource: Resource, place: str, slot: int) -> int | None:
        """None is unlimited."""
        most = self._ceilings.capacity((resource, place, slot))
        return None if most is None else max(0, most - self._ceilings.idle[resource, place, slot])

    def by_slot(self, resource: Resource, place: str) -> list[int | None]:
        return [self.free(resource, place, slot) for slot in range(self.round.slots)]

    def obstacle(self, origin: str | None, legs: Sequence[TimedLeg]) -> Obstacle | None:
        """The worst that stands in the way of legs which the aircraft can fly from `origin`."""
        route = [self.round.grid.leg(leg) for leg in legs]
        found = map(self._obstacle, blockers(self._ceilings, self._ceilings.idle, origin, route))
        return max(found, key=lambda obstacle: obstacle.certain, default=None)

    def nearest_shift(self, aircraft: str, legs: Sequence[TimedLeg], ready: int) -> timedelta | None:
        """The least move in time that makes the same trip fit, beginning no earlier than the slot `ready`."""
        grid, bidder = self.round.grid, self.case.aircraft[aircraft]
        found = nearest_fit(self._ceilings, self._ceilings.idle, bidder, list(map(grid.leg, legs)), ready)
        if (
            found is None
            or found[-1].destination != legs[-1].destination
            or found[-1].arrives >= self.round.slots
        ):
            return None
        return grid.time(found[-1].arrives) - legs[-1].arrives_at

    def _obstacle(self, blocker: Use | Window) -> Obstacle:
        if isinstance(blocker, Window):
            return Obstacle(limit_reason(self.case, blocker), certain=True)
        resource, place, slot = blocker
        # Movements that were granted are firm, but a parked aircraft may leave in this very round.
        if (
            resource is not Resource.STAND
            or blocker in self._ceilings.exceeded
            or not self._ceilings.capacity(blocker)
        ):
            return Obstacle(full_reason(self.case, blocker), certain=True)
        name, time = place_name(self.case, resource, place), time_label(self.case.timeline, slot)
        reason = f"Every stand at {name} is taken at {time}, so another aircraft must leave it first."
        return Obstacle(reason, certain=False)
