"""Reads the vertiports, sectors, congestion tables and rolling limits of a case file."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any

from auctions.formats import fields
from auctions.formats.errors import FormatError, Problems, within
from auctions.formats.fields import Keys, Object, Strays
from auctions.formats.text import shown
from auctions.mechanism.case import Movements, Profile, RollingLimit, Sector, Table, Timeline, Vertiport
from auctions.mechanism.feasibility.validity import MAX_AIRCRAFT, MAX_RADIUS_KM, MAX_SLOTS, table_fault

MAX_CONGESTION = 10**12

_VERTIPORT = Keys("latitude longitude landing_capacity takeoff_capacity hold_capacity", "name")
_SECTOR = Keys("latitude longitude hold_capacity", "name radius_km")
_LIMIT = Keys("vertiports movements window max", "earlier")

Tables = tuple[Table, ...]


class NetworkReader:
    """Places with equal capacities or tables share one tuple, so memory follows the size of the file."""

    def __init__(self, timeline: Timeline, strays: Strays) -> None:
        self._timeline = timeline
        self._strays = strays
        self._repeated: dict[Any, tuple[Any, ...]] = {}
        self._checked: dict[Table, Table] = {}

    def read(
        self, vertiports: Object, sectors: Object, congestion: Object
    ) -> tuple[dict[str, Vertiport], dict[str, Sector]]:
        with within("congestion_params"):
            arrival = self._tables_by_place(congestion, "C_arrival", vertiports, vertiports)
            departure = self._tables_by_place(congestion, "C_departure", vertiports, vertiports)
            held = self._tables_by_place(congestion, "C", vertiports, vertiports | sectors)
            crossed = self._tables_by_place(congestion, "C_sector", sectors, sectors)
        if isinstance(congestion.get("C"), dict):
            crossed = held | crossed
        problems = Problems()
        found_vertiports, found_sectors = {}, {}
        for key, value in vertiports.items():
            with problems.at(f"vertiport {shown(key)}"):
                place = _VERTIPORT.read(value, self._strays)
                found_vertiports[key] = Vertiport(
                    *_site(key, place),
                    arrivals=self._profile(place, "landing_capacity", arrival.get(key)),
                    departures=self._profile(place, "takeoff_capacity", departure.get(key)),
                    stands=self._profile(place, "hold_capacity", held.get(key)),
                )
        for key, value in sectors.items():
            with problems.at(f"sector {shown(key)}"):
                place = _SECTOR.read(value, self._strays)
                traffic = self._profile(place, "hold_capacity", crossed.get(key))
                found_sectors[key] = Sector(*_site(key, place), traffic=traffic, radius_km=_radius(place))
        problems.refuse_if_any()
        return found_vertiports, found_sectors

    def _every_slot(self, value: Any) -> tuple[Any, ...]:
        if value not in self._repeated:
            self._repeated[value] = (value,) * self._timeline.slots
        return self._repeated[value]

    def _check_length(self, entries: list[Any], key: str) -> None:
        if len(entries) != self._timeline.slots:
            cause = f"needs one entry for each of the {self._timeline.slots} slots, but has {len(entries)}"
            raise FormatError.at(key, cause)

    def _profile(self, place: Object, key: str, tables: Tables | None) -> Profile:
        given = place[key]
        if isinstance(given, list):
            self._check_length(given, key)
            capacity = tuple(
                _capacity(entry, f"{key} at time {self._timeline.time(slot)}")
                for slot, entry in enumerate(given)
            )
        else:
            capacity = self._every_slot(_capacity(given, key))
        return Profile(capacity, tables or self._every_slot(()))

    def _tables_by_place(
        self, congestion: Object, key: str, default_places: Collection[str], places: Collection[str]
    ) -> dict[str, Tables]:
        given = congestion.get(key)
        if given is None:
            return {}
        found = {}
        with within(key):
            if not isinstance(given, dict):
                return dict.fromkeys(default_places, self._tables(given))
            for place, tables in given.items():
                if place not in places:
                    self._strays.add(place, places)
                elif tables is not None:
                    with within(shown(place)):
                        found[place] = self._tables(tables)
        return found

    def _tables(self, value: Any) -> Tables:
        given = fields.sequence(value, "")
        if not (given and isinstance(given[0], list)):
            return self._every_slot(self._table(given))
        self._check_length(given, "")
        found = []
        for slot, table in enumerate(given):
            with within(f"time {self._timeline.time(slot)}"):
                found.append(self._table(table))
        return tuple(found)

    def _table(self, value: Any) -> Table:
        table: tuple[Decimal, ...] = tuple(
            fields.number(entry, f"C({count})", -MAX_CONGESTION, MAX_CONGESTION)
            for count, entry in enumerate(fields.sequence(value, "", MAX_AIRCRAFT + 1))
        )
        if table not in self._checked and (fault := table_fault(table)):
            raise FormatError.at("", fault)
        return self._checked.setdefault(table, table)


def _site(key: str, place: Object) -> tuple[str, str, float, float]:
    return (
        fields.identifier(key),
        fields.text(fields.optional(place, "name", key), "name"),
        float(fields.number(place["latitude"], "latitude", -90, 90, fields.FLOAT_PLACES)),
        float(fields.number(place["longitude"], "longitude", -180, 180, fields.FLOAT_PLACES)),
    )


def _radius(sector: Object) -> float | None:
    given = sector.get("radius_km")
    return (
        None
        if given is None
        else float(fields.number(given, "radius_km", 0, MAX_RADIUS_KM, fields.FLOAT_PLACES))
    )


def _capacity(value: Any, key: str) -> int | None:
    return None if value is None else fields.whole(value, key)


def read_limit(value: Any, vertiports: Collection[str], strays: Strays) -> RollingLimit:
    limit = _LIMIT.read(value, strays)
    names = [
        fields.identifier(name, "vertiports") for name in fields.sequence(limit["vertiports"], "vertiports")
    ]
    seen = set()
    for name in names:
        if name not in vertiports:
            raise FormatError.at("vertiports", f"there is no vertiport {shown(name)}")
        if name in seen:
            raise FormatError.at("vertiports", f"{shown(name)} is given twice")
        seen.add(name)
    earlier = fields.sequence(fields.optional(limit, "earlier", []), "earlier", MAX_SLOTS)
    return RollingLimit(
        vertiports=tuple(names),
        movements=fields.choice(limit["movements"], "movements", Movements),
        window=fields.whole(limit["window"], "window", 1),
        maximum=fields.whole(limit["max"], "max"),
        earlier=tuple(fields.whole(count, "earlier") for count in earlier),
    )
