"""The departures of a timetable, by the wall clock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import count, takewhile

DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Pattern:
    weekdays: frozenset[int]
    """From 1 for Monday."""
    first: time
    last: time | None
    """If it is before `first`, the day's departures run on past midnight. None runs to midnight."""
    every_minutes: int | None
    """None is once a day."""
    starts_on: date
    ends_on: date | None = None
    exceptions: frozenset[date] = frozenset()

    @property
    def interval(self) -> timedelta:
        return timedelta(minutes=self.every_minutes) if self.every_minutes else DAY

    @property
    def daily(self) -> int:
        """How many departures a day has."""
        first, last = (datetime.combine(date.min, clock) for clock in (self.first, self.last or time.max))
        return (last - first) % DAY // self.interval + 1

    def runs_on(self, day: date) -> bool:
        within = self.starts_on <= day <= (self.ends_on or day)
        return within and day.isoweekday() in self.weekdays and day not in self.exceptions

    def days(self, start: date) -> Iterator[date]:
        """Those on which it runs, from `start` on."""
        ahead = (max(start, self.starts_on) + number * DAY for number in count())
        return filter(self.runs_on, takewhile(lambda day: day <= (self.ends_on or day), ahead))

    def shares_a_day(self, other: "Pattern") -> bool:
        """Exceptions aside."""
        start = max(self.starts_on, other.starts_on)
        end = min(self.ends_on or date.max, other.ends_on or date.max)
        week = (start + number * DAY for number in range(7))
        return any(day <= end and day.isoweekday() in self.weekdays & other.weekdays for day in week)

    def departures(self, zone: tzinfo, start: datetime) -> Iterator[datetime]:
        """In UTC and in order, from `start` on.

        A time that the clocks repeat is flown once, the first time. One that they skip is flown as much
        later as they jump, unless another departure is there already.
        """
        last = start - timedelta.resolution
        for day in self.days(start.astimezone(zone).date() - DAY):
            for moment in sorted({wall.replace(tzinfo=zone).astimezone(UTC) for wall in self._times(day)}):
                if moment > last:
                    yield (last := moment)

    def _times(self, day: date) -> list[datetime]:
        return [datetime.combine(day, self.first) + number * self.interval for number in range(self.daily)]


def pair_up(old: Sequence[datetime], new: Sequence[datetime], reach: timedelta) -> dict[datetime, datetime]:
    """The new departure that each old one becomes, less than `reach` away. The nearest pair up first."""
    pairs = {moment: moment for moment in set(old) & set(new)}
    left, free = set(old) - pairs.keys(), set(new) - pairs.keys()
    near = sorted(
        (abs(one - other), one, other) for one in left for other in free if abs(one - other) < reach
    )
    for _, one, other in near:
        if one not in pairs and other in free:
            pairs[one] = other
            free.remove(other)
    return pairs
