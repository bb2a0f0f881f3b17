"""Checking places with no query for each, since thousands may be saved under the market's lock."""

from collections import Counter, defaultdict

from auctions.formats.errors import Problem
from auctions.formats.text import folded
from auctions.mechanism.feasibility.validity import MAX_VERTIPORTS
from auctions.models import Place, Sector, Vertiport
from auctions.services.errors import RefusedError, validate_fields

NAME_TAKEN = Problem("name", "This name is taken.")


class Gazetteer:
    """The codes and names that are in use."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}
        self._holders: dict[tuple[type[Place], str], set[str]] = defaultdict(set)
        self._folded_codes: set[str] = set()
        self._counts = Counter[type[Place]]()
        for kind in (Vertiport, Sector):
            for code, name in kind.objects.values_list("code", "name"):
                self.enter(kind, code, name)

    def enter(self, kind: type[Place], code: str, name: str) -> None:
        """Count in a new place, or a new name."""
        if code in self._names:
            self._holders[kind, self._names[code]].discard(code)
        else:
            self._counts[kind] += 1
        self._names[code] = folded(name)
        self._holders[kind, folded(name)].add(code)
        self._folded_codes.add(folded(code))

    def require_room(self, kind: type[Place], code: str) -> None:
        """For a new place."""
        # Case files name both kinds in one table, and spreadsheets ignore letter case.
        if folded(code) in self._folded_codes:
            raise RefusedError([Problem("code", "A vertiport or sector already has this code.")])
        if self._counts[kind] >= MAX_VERTIPORTS:
            raise RefusedError(
                f"The market holds at most {MAX_VERTIPORTS:,} {kind._meta.verbose_name_plural}."
            )

    def check(self, place: Place) -> None:
        """Its fields, and its name by the rule of `refuse_twins`."""
        validate_fields(place)
        holders = self._holders[type(place), folded(place.name)]
        if holders and place.code not in holders:
            raise RefusedError([NAME_TAKEN])
