"""How a sheet names aircraft, places and times."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from auctions.formats.errors import FormatError
from auctions.formats.tables import Column
from auctions.formats.text import closest, folded, listed, shown
from auctions.mechanism.case.labels import repeated
from auctions.planning.grid import Grid

AIRCRAFT = Column(
    "Aircraft",
    "text",
    aliases=("Registration", "Aircraft registration", "Reg", "Tail", "Tail number", "Tail no"),
)
OUTSIDE = "(outside)"
_OUTSIDE_SPELLINGS = tuple(map(folded, (OUTSIDE, "outside", "outside the network")))
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)


def yes_or_no(cell: str) -> bool:
    if folded(cell) not in _ANSWERS:
        raise FormatError.at("", f'"{shown(cell)}" is neither yes nor no')
    return _ANSWERS[folded(cell)]


class Names:
    """Finds a thing by its name or its code, whatever the letter case, spacing and Unicode form."""

    def __init__(self, kind: str, by_code: Mapping[str, str]) -> None:
        self._kind, self._by_code = kind, by_code
        self._codes: dict[str, set[str]] = {}
        for code, name in by_code.items():
            for spelling in (code, name):
                self._codes.setdefault(folded(spelling), set()).add(code)

    def _meant(self, text: str) -> set[str]:
        """An exact code comes first, and then an exact name that has no twin."""
        if text in self._by_code:
            return {text}
        codes = self._codes.get(folded(text), set())
        named = [code for code in codes if folded(self._by_code[code]) == folded(text)]
        return set(named) if len(named) == 1 and self._by_code[named[0]] == text else codes

    def __contains__(self, text: str) -> bool:
        return folded(text) in self._codes

    def code(self, text: str) -> str:
        codes = sorted(self._meant(text))
        if len(codes) == 1:
            return codes[0]
        if codes:
            raise FormatError.at("", f'"{shown(text)}" is ambiguous; write one of the codes {listed(codes)}')
        likely = closest(text, self._by_code.values())
        hint = f' (is it "{shown(likely)}"?)' if likely else ""
        raise FormatError.at("", f'there is no {self._kind} "{shown(text)}"{hint}')

    def place(self, text: str) -> str | None:
        """The code, or None for outside the network."""
        outside = text == OUTSIDE or (folded(text) in _OUTSIDE_SPELLINGS and text not in self)
        return None if outside else self.code(text)

    def name(self, code: str | None) -> str:
        """What reads back as this code: its name, unless that could mean something else."""
        if code is None:
            return OUTSIDE
        name = self._by_code.get(code, code)
        return name if name != OUTSIDE and self._meant(name) == {code} else code


@dataclass(frozen=True, slots=True)
class Hours:
    """Clock times to and from the slots of one round."""

    grid: Grid
    slots: int
    zone: ZoneInfo

    def moment(self, cell: time | datetime, day: date | None = None) -> datetime:
        """A time with no date is the one within the round, or else the nearest to it.

        With `day`, it must fall on that day by its own clock.
        """
        zone = cell.tzinfo if isinstance(cell, time) and cell.tzinfo else self.zone
        if isinstance(cell, time):
            inside = [m for m in self._inside(cell) if day in (None, m.astimezone(zone).date())]
            if len(inside) > 1:
                choices = " or ".join(m.astimezone(self.zone).isoformat(" ", "minutes") for m in inside[:2])
                raise FormatError.at("", f"{cell:%H:%M} comes twice in this round; write {choices}")
            cell = inside[0] if inside else self._nearest(cell)
        if day not in (None, cell.astimezone(zone).date()):
            raise self._other_day(f"{day} {cell.astimezone(zone):%H:%M}")
        slot = self.grid.slot(cell)
        if self.grid.time(slot) != cell:
            before, after = (f"{self.grid.time(s).astimezone(self.zone):%H:%M}" for s in (slot, slot + 1))
            raise FormatError.at(
                "", f"slots last {self.grid.slot_minutes} minutes; write {before} or {after}"
            )
        return cell

    def check_day(self, day: date) -> None:
        first, last = self._ends()
        if not first.date() <= day <= last.date():
            raise self._other_day(str(day))

    def _other_day(self, when: str) -> FormatError:
        first, last = (f"{end:%Y-%m-%d %H:%M}" for end in self._ends())
        return FormatError.at("", f"{when} is not in this round, which sells {first} to {last}")

    def _ends(self) -> list[datetime]:
        return [self.grid.time(slot).astimezone(self.zone) for slot in (0, self.slots - 1)]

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
        zone = clock.tzinfo or self.zone
        first, last = (self.grid.time(slot).astimezone(zone).date() for slot in (0, self.slots))
        moments = {
            datetime.combine(first + timedelta(days), clock, zone).replace(fold=fold).astimezone(UTC)
            for days in range(-1, (last - first).days + 2)
            for fold in (0, 1)
        }
        # A time that the clocks skip comes back as another.
        return sorted(
            moment for moment in moments if moment.astimezone(zone).time() == clock.replace(tzinfo=None)
        )
