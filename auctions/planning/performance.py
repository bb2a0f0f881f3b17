"""How long an aircraft takes, in the air and on the ground."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from auctions.mechanism.case.geometry import Located, distance_km

CLIMB_AND_DESCENT_MINUTES = 2


@dataclass(frozen=True, slots=True)
class Performance:
    cruise_speed: int
    """In km/h."""
    turnaround_minutes: int

    def flight_time(self, path: Sequence[Located], slot_minutes: int) -> timedelta:
        """An estimate along great circles through these places, in whole slots."""
        km = sum(distance_km(one, other) for one, other in pairwise(path))
        minutes = CLIMB_AND_DESCENT_MINUTES + 60 * km / self.cruise_speed
        return timedelta(minutes=math.ceil(minutes / slot_minutes) * slot_minutes)

    def ready_at(self, lands_at: datetime) -> datetime:
        return turnaround_ends(lands_at, self.turnaround_minutes)


def turnaround_ends(lands_at: datetime, turnaround_minutes: int) -> datetime:
    return lands_at + timedelta(minutes=turnaround_minutes)
