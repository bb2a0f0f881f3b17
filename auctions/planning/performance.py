"""What an aircraft can do: how fast and how far it flies, and how long it needs on the ground."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from auctions.mechanism.case.geometry import Located, distance_km

CLIMB_AND_DESCENT_MINUTES = 2


@dataclass(frozen=True, slots=True)
class Performance:
    """Speeds are in km/h. A limit that is None does not apply."""

    cruise_speed: int
    turnaround_minutes: int
    top_speed: int | None = None
    range_km: float | None = None
    recharge_minutes: int = 0
    """After flying its whole range."""
    size_m: float | None = None
    needs_type: bool = False
    """It has no type, and the market takes no bids without one."""

    def flight_time(self, path: Sequence[Located], slot_minutes: int) -> timedelta:
        """Along great circles through these places."""
        return self.cruise_time(sum(distance_km(one, other) for one, other in pairwise(path)), slot_minutes)

    def cruise_time(self, km: float, slot_minutes: int) -> timedelta:
        """An estimate, in whole slots."""
        minutes = CLIMB_AND_DESCENT_MINUTES + 60 * km / self.cruise_speed
        return timedelta(minutes=math.ceil(minutes / slot_minutes) * slot_minutes)

    def km_in(self, time: timedelta) -> float:
        """At cruise speed."""
        return self.cruise_speed * (time / timedelta(hours=1))

    def least_time(self, km: float) -> timedelta:
        """At top speed all the way, in whole minutes."""
        return _whole_minutes(60 * km / self.top_speed) if self.top_speed else timedelta()

    def recharge_time(self, km: float) -> timedelta:
        return recharge_time(km, self.range_km, self.recharge_minutes)

    def ready_at(self, lands_at: datetime, recharging_km: float = 0) -> datetime:
        """It recharges during its turnaround."""
        return max(
            turnaround_ends(lands_at, self.turnaround_minutes), lands_at + self.recharge_time(recharging_km)
        )


def turnaround_ends(lands_at: datetime, turnaround_minutes: int) -> datetime:
    return lands_at + timedelta(minutes=turnaround_minutes)


def recharge_time(km: float, range_km: float | None, recharge_minutes: int) -> timedelta:
    """To put back what `km` of flight have used."""
    return _whole_minutes(recharge_minutes * min(1, km / range_km)) if range_km else timedelta()


def _whole_minutes(minutes: float) -> timedelta:
    return timedelta(minutes=math.ceil(round(minutes, 6)))
