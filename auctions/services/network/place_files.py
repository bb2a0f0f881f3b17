"""From an uploaded file of places, and the choices made in its preview, to the rows that are imported."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from auctions.formats.errors import Problem, Warn
from auctions.formats.published import Area, Doubt, doubts, read_any_places
from auctions.formats.published.listing import USUAL_KM
from auctions.formats.sheets.places import PlaceRow
from auctions.formats.text import folded, listed
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.places import places
from auctions.services.errors import RefusedError
from auctions.services.network.place_sheets import Entry

Capacities = Mapping[str, int | None]
"""By field. None is unlimited."""
_POSITION = {"latitude", "longitude"}


def read_file(data: bytes, warn: Warn, near: str = "", within_km: float = USUAL_KM) -> list[PlaceRow]:
    return read_any_places(data, warn, known=places(), area=Area.near(near, within_km) if near else None)


def doubtful(entries: Sequence[Entry]) -> dict[str, Doubt]:
    """By code: the places that would be put somewhere unlikely."""
    moving = {e.place.code: e.place for e in entries if e.before is None or e.before.keys() & _POSITION}
    return doubts(moving, [place for place in places() if place.code not in moving], get_market().time_zone)


@dataclass(frozen=True, slots=True)
class Choices:
    keep: Collection[str] | None = None
    """Codes. None keeps all but airfields that have closed."""
    usual: Capacities = field(default_factory=dict)
    """For each new place that lacks them."""
    own: Mapping[str, Capacities] = field(default_factory=dict)
    """By code, in place of the usual ones."""
    swap: Collection[str] = ()

    def rows(self, entries: Sequence[Entry]) -> list[PlaceRow]:
        """Nothing that the file gives, or that a place already has, is filled in."""
        codes = {folded(entry.place.code) for entry in entries}
        if unknown := [code for code in self.keep or () if folded(code) not in codes]:
            raise RefusedError([Problem("only", f"The file has no {listed(unknown)}.")])
        keep = None if self.keep is None else set(map(folded, self.keep))
        kept = (e for e in entries if (not e.row.closed if keep is None else folded(e.place.code) in keep))
        return list(map(self._completed, kept))

    def _completed(self, entry: Entry) -> PlaceRow:
        row, given = entry.row, {**self.usual, **self.own.get(entry.place.code, {})}
        fields = {**row.fields, **{name: given[name] for name in entry.missing if name in given}}
        if entry.place.code in self.swap:
            fields |= {"latitude": row.point.longitude, "longitude": row.point.latitude}
        return replace(row, fields=fields)


def unanswered(entries: Sequence[Entry]) -> dict[str, list[str]]:
    """By capacity: the new places from a published list that lack it. On our own sheet, empty is no limit."""
    found: dict[str, list[str]] = {}
    for entry in entries:
        for name in entry.missing if entry.row.published else ():
            found.setdefault(name, []).append(entry.place.code)
    return found
