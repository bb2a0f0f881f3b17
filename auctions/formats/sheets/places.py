"""A sheet of vertiports and sectors, one to a row."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC
from typing import Any

from auctions.formats import fields
from auctions.formats.errors import FormatError, Problems
from auctions.formats.numerals import parse_number, readings
from auctions.formats.tables import Column, Row, Sheet, read_table
from auctions.formats.text import shown

UNLIMITED = "unlimited"
CAPACITIES = {"vertiport": ("arrivals", "departures", "stands"), "sector": ("traffic",)}
# Numbers are read as text: a capacity may be a word, and a coordinate's range settles its decimal mark.
COLUMNS = (
    Column("Kind", "text", required=False, aliases=("Type",)),
    Column("Code", "text", aliases=("ID",)),
    Column("Name", "text"),
    Column("Latitude", "text", aliases=("Lat",)),
    Column("Longitude", "text", aliases=("Lon", "Lng", "Long")),
    Column("Arrivals", "text", required=False, aliases=("Landings", "Landing capacity")),
    Column("Departures", "text", required=False, aliases=("Take-offs", "Take-off capacity")),
    Column("Stands", "text", required=False, aliases=("Hold capacity",)),
    Column("Traffic", "text", required=False),
)
HEADER = tuple(column.name for column in COLUMNS)
TEMPLATE = (
    ("vertiport", "FERRY", "Ferry Building", 37.7955, -122.3937, 2, 2, 6, None),
    ("vertiport", "OAK", "Oakland Airport", 37.7126, -122.2197, 4, 4, UNLIMITED, None),
    ("sector", "BAY", "Bay crossing", 37.7712, -122.3264, None, None, None, 3),
)


@dataclass(frozen=True, slots=True)
class PlaceRow:
    number: int
    kind: str
    """Either vertiport or sector."""
    code: str
    fields: Mapping[str, Any]
    """A capacity of None is unlimited. One whose cell is empty is left out."""


def read_places(data: bytes) -> list[PlaceRow]:
    problems = Problems()
    places = [_read_place(row, problems) for row in read_table(data, COLUMNS, zone=UTC)]
    problems.refuse_if_any()
    if not places:
        raise FormatError.at("", "the file has a header but no vertiports or sectors")
    return places


def places_table(places: Iterable[tuple[str, Mapping[str, Any]]]) -> Sheet:
    """The header and the rows for places given as (kind, fields), such that they read back unchanged."""
    rows = []
    for kind, place in places:
        capacities = {name: UNLIMITED if place[name] is None else place[name] for name in CAPACITIES[kind]}
        cells = {**place, **capacities, "kind": kind}
        rows.append([cells.get(title.lower()) for title in HEADER])
    return HEADER, rows


def _read_place(row: Row, problems: Problems) -> PlaceRow:
    cells = {title.lower(): cell for title, cell in row.values.items()}
    kind = (cells["kind"] or ("sector" if cells["traffic"] else "vertiport")).casefold()
    found = {"name": cells["name"]}

    def at(name: str) -> Any:
        return problems.at(f"row {row.number}, column {name.title()}")

    for name, most, sides in (("latitude", 90, "NS"), ("longitude", 180, "EW")):
        with at(name):
            found[name] = _degrees(cells[name], most, sides)
    if kind not in CAPACITIES:
        with at("kind"):
            raise FormatError.at("", f'"{shown(cells["kind"])}" is neither "vertiport" nor "sector"')
        return PlaceRow(row.number, kind, cells["code"], found)
    for owner, names in CAPACITIES.items():
        for name in filter(cells.get, names):
            with at(name):
                if owner != kind:
                    raise FormatError.at("", f"only a {owner} has {name}; leave it empty for a {kind}")
                found[name] = _capacity(cells[name])
    return PlaceRow(row.number, kind, cells["code"], found)


def _degrees(text: str, most: int, sides: str) -> float:
    """Decimal degrees, signed or with a hemisphere's letter."""
    number, side = text.rstrip("° "), ""
    if match := re.fullmatch(rf"(\d[\d.,]*) ?°? ?([{sides}])", text.upper()):
        number, side = match.groups()
    values = {value for value in readings(number).values() if abs(value) <= most}
    if len(values) != 1:
        raise FormatError.at("", f'"{shown(text)}" is not in decimal degrees from -{most} to {most}')
    return float(-values.pop() if side == sides[1] else values.pop())


def _capacity(text: str) -> int | None:
    if text.casefold() == UNLIMITED:
        return None
    if not readings(text):
        raise FormatError.at("", f'"{shown(text)}" is neither a number nor "{UNLIMITED}"')
    return fields.whole(parse_number(text), "")
