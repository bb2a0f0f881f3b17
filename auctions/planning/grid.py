"""A round's slots, laid on real time."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cache

from auctions.mechanism.case import Crossing, Leg, Route
from auctions.planning.legs import TimedCrossing, TimedLeg, TimedRoute, hold_in_utc

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@cache
def _minutes(count: int) -> timedelta:
    """A closing asks for a slot's length some hundred thousand times."""
    return timedelta(minutes=count)


@dataclass(frozen=True, slots=True)
class Grid:
    """Slots laid on real time. It counts in UTC, so a change of the clocks moves no slot."""

    starts_at: datetime
    slot_minutes: int

    def __post_init__(self) -> None:
        hold_in_utc(self, "starts_at")

    @classmethod
    def after(cls, moment: datetime, slot_minutes: int, zone: tzinfo = UTC) -> "Grid":
        """The grid whose first slot is the first to start later than `moment`, on the hours of `zone`."""
        local = moment.astimezone(zone)
        # By standard time, since one zone's summer time is half an hour and must move no slot.
        ahead = (local.utcoffset() or timedelta()) - (local.dst() or timedelta())
        every_slot = cls(EPOCH - ahead % timedelta(hours=1), slot_minutes)
        return cls(every_slot.time(every_slot.slot(moment) + 1), slot_minutes)

    @property
    def length(self) -> timedelta:
        return _minutes(self.slot_minutes)

    def time(self, slot: int) -> datetime:
        return self.starts_at + slot * self.length

    def slot(self, moment: datetime) -> int:
        """The slot that holds `moment`; negative before the first."""
        return (moment.astimezone(UTC) - self.starts_at) // self.length

    def position(self, moment: datetime) -> float:
        """In slots and parts of one, to well within a second."""
        return round((moment.astimezone(UTC) - self.starts_at) / self.length, 4)

    def slot_from(self, moment: datetime) -> int:
        """The first slot that starts at or after `moment`."""
        return -((self.starts_at - moment.astimezone(UTC)) // self.length)

    def starts_slot(self, moment: datetime) -> bool:
        return not (moment.astimezone(UTC) - self.starts_at) % self.length

    def leg(self, timed: TimedLeg) -> Leg:
        return Leg(
            timed.destination,
            None if timed.departs_at is None else self.slot(timed.departs_at),
            self.slot(timed.arrives_at),
            tuple(map(self._crossing, timed.crossings)),
            tuple(map(self._crossing, timed.passes)),
        )

    def routes(self, timed: Iterable[TimedRoute]) -> tuple[Route, ...]:
        """A menu's routes, numbered from 1."""
        return tuple(
            Route(str(number), route.bid, tuple(map(self.leg, route.legs)))
            for number, route in enumerate(timed, 1)
        )

    def timed(self, leg: Leg) -> TimedLeg:
        return TimedLeg(
            leg.destination,
            None if leg.departs is None else self.time(leg.departs),
            self.time(leg.arrives),
            tuple(map(self._timed_crossing, leg.crossings)),
            tuple(map(self._timed_crossing, leg.passes)),
        )

    def _crossing(self, timed: TimedCrossing) -> Crossing:
        return Crossing(timed.sector, self.slot(timed.enters_at), self.slot(timed.leaves_at))

    def _timed_crossing(self, crossing: Crossing) -> TimedCrossing:
        return TimedCrossing(crossing.sector, self.time(crossing.enters), self.time(crossing.leaves))
