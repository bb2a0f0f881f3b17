"""What is still free in an open round, and what that means for a route. It rests on no bid."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

from auctions.mechanism.case import Leg, Resource
from auctions.mechanism.case.labels import time_label
from auctions.mechanism.feasibility.alternatives import blockers, flight_blockers
from auctions.mechanism.feasibility.reasons import full_reason, limit_reason, place_name, with_stay
from auctions.mechanism.feasibility.usage import Ceilings, Use, Window
from auctions.models import Round
from auctions.planning.legs import TimedLeg, shifted
from auctions.selectors.flights.schedule import committed_case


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
        self._under_limits: dict[Use, int] = {}
        for window, most in self._ceilings.windows.items():
            room = most - window.count(self._ceilings.idle)
            for use in window.uses:
                self._under_limits[use] = min(room, self._under_limits.get(use, room))

    def places(self, resource: Resource) -> dict[str, str]:
        """The name of each place that has this resource, by code."""
        places = self.case.sectors if resource is Resource.SECTOR else self.case.vertiports
        return {code: place.name for code, place in places.items()}

    def free(self, resource: Resource, place: str, slot: int) -> int | None:
        """How many more this slot alone could take, within the rolling limits. None is unlimited."""
        use = resource, place, slot
        most, room = self._ceilings.capacity(use), self._under_limits.get(use)
        if most is None:
            return room
        left = max(0, most - self._ceilings.idle[use])
        return left if room is None else min(left, room)

    def by_slot(self, resource: Resource, place: str) -> list[int | None]:
        return [self.free(resource, place, slot) for slot in range(self.round.slots)]

    def obstacle(self, origin: str | None, legs: Sequence[TimedLeg]) -> Obstacle | None:
        """The worst that stands in the way of legs which the aircraft can fly from `origin`."""
        in_slots = list(map(self.round.grid.leg, legs))
        found = (self._obstacle(blocker, in_slots) for blocker in self._blockers(origin, legs))
        return max(found, key=lambda obstacle: obstacle.certain, default=None)

    def bar_in_flight(self, origin: str | None, legs: Sequence[TimedLeg]) -> str | None:
        """Why no bid can win these legs, wherever the aircraft parks."""
        in_slots = list(map(self.round.grid.leg, legs))
        blocker = next(flight_blockers(self._ceilings, self._ceilings.idle, origin, in_slots), None)
        return self._obstacle(blocker, in_slots).reason if blocker else None

    def bar_on_the_ground(self, origin: str | None, legs: Sequence[TimedLeg]) -> str | None:
        """Why no bid can win these legs, if nothing bars them in flight."""
        if not any(leg.destination in self._short_of_stands for leg in legs):
            return None
        obstacle = self.obstacle(origin, legs)
        return obstacle.reason if obstacle and obstacle.certain else None

    @cached_property
    def _short_of_stands(self) -> set[str]:
        """The vertiports that are overfull, or have no stand at all, in some slot."""
        overfull = {place for resource, place, _ in self._ceilings.exceeded if resource is Resource.STAND}
        return overfull | {code for code, port in self.case.vertiports.items() if 0 in port.stands.capacity}

    def delay(self, origin: str | None, legs: Sequence[TimedLeg]) -> timedelta | None:
        """The least that the legs must be put off to have no obstacle. None if no time in the round does."""
        delays = self._delays(legs)
        return next((by for by in delays if not any(self._blockers(origin, shifted(legs, by)))), None)

    def delay_to_a_chance(self, origin: str | None, legs: Sequence[TimedLeg]) -> timedelta | None:
        """The least that they must be put off for some bid to win them, if only once a stand is left."""
        for by in self._delays(legs):
            obstacle = self.obstacle(origin, shifted(legs, by))
            if not (obstacle and obstacle.certain):
                return by
        return None

    def _delays(self, legs: Sequence[TimedLeg]) -> Iterator[timedelta]:
        grid = self.round.grid
        return (slots * grid.length for slots in range(self.round.slots - grid.slot(legs[-1].arrives_at)))

    def _blockers(self, origin: str | None, legs: Sequence[TimedLeg]) -> Iterator[Use | Window]:
        return blockers(self._ceilings, self._ceilings.idle, origin, list(map(self.round.grid.leg, legs)))

    def _obstacle(self, blocker: Use | Window, legs: Sequence[Leg]) -> Obstacle:
        if isinstance(blocker, Window):
            return Obstacle(limit_reason(self.case, blocker), certain=True)
        resource, place, slot = blocker
        # Movements that were granted are firm, but a parked aircraft may leave in this very round.
        if (
            resource is not Resource.STAND
            or blocker in self._ceilings.exceeded
            or not self._ceilings.capacity(blocker)
        ):
            return Obstacle(
                with_stay(full_reason(self.case, blocker), self.case, blocker, legs), certain=True
            )
        name, time = place_name(self.case, resource, place), time_label(self.case.timeline, slot)
        reason = f"Every stand at {name} is taken at {time}, so another aircraft must leave it first."
        return Obstacle(with_stay(reason, self.case, blocker, legs), certain=False)
