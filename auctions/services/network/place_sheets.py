"""Adding and changing many vertiports and sectors from a sheet, all or none."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils.text import capfirst

from auctions.formats.errors import MAX_PROBLEMS, Problem
from auctions.formats.sheets.places import CAPACITIES, PlaceRow, column_title
from auctions.formats.text import folded
from auctions.mechanism.feasibility.validity import MAX_VERTIPORTS
from auctions.models import Place, Sector, User, Vertiport
from auctions.selectors.network.places import places
from auctions.services.edit_conflicts import as_new, edited, fingerprint
from auctions.services.errors import RefusedError, require_administrator
from auctions.services.flights.disruptions import Decision
from auctions.services.network.editing import save_places
from auctions.services.network.place_checks import Gazetteer

KINDS: dict[str, type[Place]] = {"vertiport": Vertiport, "sector": Sector}


@dataclass(frozen=True, slots=True)
class Entry:
    """What one row would do."""

    row: PlaceRow
    place: Place
    """As it would be. It is not saved."""
    before: Mapping[str, Any] | None
    """The fields that would change, as they are now. None if the place is new."""

    @property
    def missing(self) -> list[str]:
        """The capacities that a new place is not given."""
        names = CAPACITIES[self.row.kind] if self.before is None else ()
        return [name for name in names if name not in self.row.fields]


def preview_places(actor: User | None, rows: Sequence[PlaceRow]) -> list[Entry]:
    """What the rows would do. Problems name the row and the column."""
    require_administrator(actor)
    existing = {folded(place.code): place for place in places()}
    _require_room(rows, existing)
    entries, problems, known = [], _repeats(rows), Gazetteer()
    for row in rows:
        if len(problems) > MAX_PROBLEMS:
            break
        try:
            entries.append(_entry(row, existing.get(folded(row.code)), known))
        except RefusedError as error:
            problems += [_in_row(row, problem.place or "name", problem.cause) for problem in error.problems]
    if len(problems) > MAX_PROBLEMS:
        problems[MAX_PROBLEMS:] = [Problem("", f"Only the first {MAX_PROBLEMS} problems are listed.")]
    if problems:
        raise RefusedError(problems)
    return entries


def preview_fingerprint(entries: Sequence[Entry]) -> str:
    """Differs once the same rows would do anything else."""
    return fingerprint([entry.before for entry in entries])


def import_places(
    actor: User | None, entries: Sequence[Entry], *, now: datetime, decision: Decision | None = None
) -> list[Place]:
    """Do what `preview_places` has shown, and return the places that were added or changed."""
    edits = []
    for entry in entries:
        if entry.before is None:
            edits.append((type(entry.place), entry.place.code, as_new(entry.row.fields)))
        elif entry.before:
            seen = {name: fingerprint(value) for name, value in entry.before.items()}
            changed = edited({name: entry.row.fields[name] for name in seen}, seen)
            edits.append((type(entry.place), entry.place.code, changed))
    return save_places(actor, edits, now=now, decision=decision) if edits else []


def _require_room(rows: Sequence[PlaceRow], existing: Mapping[str, Place]) -> None:
    for name, kind in KINDS.items():
        there = sum(isinstance(place, kind) for place in existing.values())
        new = {folded(row.code) for row in rows if row.kind == name} - existing.keys()
        if new and there + len(new) > MAX_VERTIPORTS:
            raise RefusedError(
                f"The market holds at most {MAX_VERTIPORTS:,} {name}s. "
                f"It has {there:,}, and the file adds {len(new):,}."
            )


def _entry(row: PlaceRow, current: Place | None, known: Gazetteer) -> Entry:
    kind = KINDS[row.kind]
    if current is not None and not isinstance(current, kind):
        raise RefusedError(
            [Problem("code", f"This is the code of the {current._meta.verbose_name} {current}.")]
        )
    place = copy(current) if current else kind(code=row.code)
    for name, value in row.fields.items():
        setattr(place, name, value)
    if current is None:
        known.check(place)
        return Entry(row, place, None)
    before = {
        name: getattr(current, name) for name in row.fields if getattr(current, name) != row.fields[name]
    }
    if before:
        known.check(place)
    return Entry(row, place, before)


def _repeats(rows: Sequence[PlaceRow]) -> list[Problem]:
    first: dict[tuple[str, ...], PlaceRow] = {}
    problems = []
    for row in rows:
        for key in (("code", folded(row.code)), ("name", row.kind, folded(row.fields["name"]))):
            if (earlier := first.setdefault(key, row)) is not row:
                problems.append(_in_row(row, key[0], f"{capfirst(earlier.place)} has the same {key[0]}."))
    return problems


def _in_row(row: PlaceRow, name: str, cause: str) -> Problem:
    where = f"column {column_title(name)}" if row.unit == "row" else column_title(name).lower()
    return Problem(f"{row.place}, {where}", cause)
