"""How a sheet names places and times."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from auctions.formats.errors import FormatError
from auctions.formats.text import closest, shown
from auctions.mechanism.case.labels import repeated
from auctions.planning.grid import Grid

OUTSIDE = "(outside)"
_OUTSIDE_SPELLINGS = (OUTSIDE, "outside", "outside the network")


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


class Names:
    """Finds a thing by its name or its code, whatever the letter case."""

    def __init__(self, kind: str, by_code: Mapping[str, str]) -> None:
        self._kind, self._by_code = kind, by_code
        self._codes = {_folded(code): code for code in by_code}
        self._codes |= {_folded(name): code for code, name in by_code.items()}

    def code(self, text: str) -> str:
        if code := self._codes.get(_folded(text)):
            return code
        likely = closest(text, self._by_code.values())
        hint = f' (is it "{shown(likely)}"?)' if likely else ""
        raise FormatError.at("", f'there is no {self._kind} "{shown(text)}"{hint}')

    def place(self, text: str) -> str | None:
        """The code, or None for outside the network."""
        outside = _folded(text) in _OUTSIDE_SPELLINGS and _folded(text) not in self._codes
        return None if outside else self.code(text)

    def name(self, code: str | None) -> str:
        return OUTSIDE if code is None else self._by_code.get(code, code)


@dataclass(frozen=True, slots=True)
class Hours:
    """Clock times to and from the slots of one round."""

    grid: Grid
    slots: int
    zone: ZoneInfo

    def moment(self, cell: time | datetime) -> datetime:
        """A time with no date is the one within the round, or else the nearest to it."""
        if isinstance(cell, time):
            inside = self._inside(cell)
            if len(inside) > 1:
                choices = " or ".join(m.astimezone(self.zone).isoformat(" ", "minutes") for m in inside[:2])
                raise FormatError.at("", f"{cell:%H:%M} comes twice in this round; write {choices}")
            cell = inside[0] if inside else self._nearest(cell)
        slot = self.grid.slot(cell)
        if self.grid.time(slot) != cell:
            before, after = (f"{self.grid.time(s).astimezone(self.zone):%H:%M}" for s in (slot, slot + 1))
            raise FormatError.at(
                "", f"slots last {self.grid.slot_minutes} minutes; write {before} or {after}"
            )
        return cell

    def cell(self, moment: datetime) -> time | datetime:
        """The clock time, with its date and offset only where it could be mistaken."""
        local = moment.astimezone(self.zone)
        clock = local.time().replace(fold=0)
        return local if repeated(local) or self._inside(clock) != [moment] else clock

    def _nearest(self, clock: time) -> datetime:
        middle = self.grid.time(self.slots // 2)
        nearest = min(self._occurrences(clock), key=lambda moment: abs(moment - middle))
        # A time that comes each day is never more than half of the longest day away.
        if abs(nearest - middle) > timedelta(hours=12.5):
            raise FormatError.at("", f"the clocks skip {clock:%H:%M} on this day")
        return nearest

    def _inside(self, clock: time) -> list[datetime]:
        return [moment for moment in self._occurrences(clock) if 0 <= self.grid.slot(moment) < self.slots]

    def _occurrences(self, clock: time) -> list[datetime]:
        """When the clock shows this time, from the day before the round to the day after."""
        first, last = (self.grid.time(slot).astimezone(self.zone).date() for slot in (0, self.slots))
        moments = {
            datetime.combine(first + timedelta(days), clock, self.zone).replace(fold=fold).astimezone(UTC)
            for days in range(-1, (last - first).days + 2)
            for fold in (0, 1)
        }
        # A time that the clocks skip comes back as another.
        return sorted(moment for moment in moments if moment.astimezone(self.zone).time() == clock)
