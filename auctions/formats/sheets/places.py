"""A sheet of vertiports and sectors, one to a row."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC
from functools import partial
from typing import Any

from auctions.formats import fields
from auctions.formats.errors import FormatError, Problems, Warn, ignore
from auctions.formats.numerals import parse_number, readings
from auctions.formats.tables import Column, Row, Sheet, read_table
from auctions.formats.tables.reader import row_place
from auctions.formats.text import folded, shown
from auctions.mechanism.case.geometry import Point

UNLIMITED = "unlimited"
CAPACITIES = {"vertiport": ("arrivals", "departures", "stands"), "sector": ("traffic",)}
NONE = "none"
TITLES = {"max_size_m": "Largest aircraft", "radius_km": "Radius"}
"""Of the fields whose column has another name."""
LIMITS = {"vertiport": ("max_size_m", "chargers"), "sector": ("radius_km",)}


def _capacity_column(name: str, *aliases: str) -> Column:
    """It is read as text, since a capacity may be a word."""
    return Column(name, "text", required=False, aliases=(f"Max {name}", *aliases), units=("per slot", "max"))


LIMIT_COLUMNS = (
    _capacity_column("Arrivals", "Landings", "Landing capacity", "Arrival capacity"),
    _capacity_column("Departures", "Take-offs", "Take-off capacity", "Departure capacity"),
    _capacity_column(
        "Stands", "Hold capacity", "Parking stands", "Parking", "Parking spots", "Stand capacity"
    ),
    _capacity_column("Traffic", "Sector capacity"),
    Column(
        "Largest aircraft",
        "text",
        required=False,
        aliases=("Largest size", "Max size"),
        units=("m", "metres", "meters"),
    ),
    Column("Chargers", "text", required=False, aliases=("Charger",)),
    Column("Radius", "text", required=False, units=("km",)),
)
COLUMNS = (
    Column("Kind", "text", required=False, aliases=("Type",)),
    Column("Code", "text", aliases=("ID", "Identifier", "Ident", "Vertiport code", "Sector code")),
    Column("Name", "text", aliases=("Vertiport name", "Sector name")),
    Column("Latitude", "latitude", aliases=("Lat",)),
    Column("Longitude", "longitude", aliases=("Lon", "Lng", "Long")),
    *LIMIT_COLUMNS,
)
HEADER = tuple(column.name for column in COLUMNS)
TEMPLATE = (
    ("vertiport", "FERRY", "Ferry Building", 37.7955, -122.3937, 2, 2, 6, None, 15, "no", None),
    (
        "vertiport",
        "OAK",
        "Oakland Airport",
        37.7126,
        -122.2197,
        4,
        4,
        UNLIMITED,
        None,
        UNLIMITED,
        "yes",
        None,
    ),
    ("sector", "BAY", "Bay crossing", 37.7712, -122.3264, None, None, None, 3, None, None, 2),
)


@dataclass(frozen=True, slots=True)
class PlaceRow:
    number: int
    kind: str
    """Either vertiport or sector."""
    code: str
    fields: Mapping[str, Any]
    """A capacity of None is unlimited. One whose cell is empty is left out."""
    sheet: str = ""
    unit: str = "row"
    """Or feature, or placemark."""
    sort: str = ""
    """What a published list calls it, such as heliport. Empty on the market's own sheet."""

    @property
    def place(self) -> str:
        return row_place([self.number], self.sheet) if self.unit == "row" else f"{self.unit} {self.number}"

    @property
    def point(self) -> Point:
        return Point(self.fields["latitude"], self.fields["longitude"])

    @property
    def published(self) -> bool:
        return bool(self.sort)

    @property
    def closed(self) -> bool:
        return self.sort in ("closed", "closed airport")


def read_places(data: bytes, warn: Warn = ignore) -> list[PlaceRow]:
    problems = Problems()
    places = [_read_place(row, problems) for row in read_table(data, COLUMNS, zone=UTC, warn=warn)]
    problems.refuse_if_any()
    if not places:
        raise FormatError.at("", "the file has a header but no vertiports or sectors")
    return places


def places_table(places: Iterable[tuple[str, Mapping[str, Any]]]) -> Sheet:
    """The header and the rows for places given as (kind, fields), such that they read back unchanged."""
    rows = []
    for kind, place in places:
        cells = {column_title(name): cell(name, value) for name, value in {**place, "kind": kind}.items()}
        rows.append([cells.get(title) for title in HEADER])
    return HEADER, rows


def column_title(field: str) -> str:
    return TITLES.get(field, field.title())


def cell(field: str, value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (NONE if field == "radius_km" else UNLIMITED) if value is None else value


def _read_place(row: Row, problems: Problems) -> PlaceRow:
    cells = {title.lower(): cell for title, cell in row.values.items()}
    cells |= {name: row.values[title] for name, title in TITLES.items()}
    sector = cells["traffic"] or row.sheet.casefold() in ("sector", "sectors")
    kind = folded(cells["kind"] or ("sector" if sector else "vertiport"))
    found = {name: cells[name] for name in ("name", "latitude", "longitude")}

    def at(name: str) -> Any:
        return problems.at(f"{row.place}, column {column_title(name)}")

    if kind not in CAPACITIES:
        with at("kind"):
            raise FormatError.at("", f'"{shown(cells["kind"])}" is neither "vertiport" nor "sector"')
        return PlaceRow(row.number, kind, cells["code"], found, row.sheet)
    for owner, names in CAPACITIES.items():
        for name in filter(cells.get, (*names, *LIMITS[owner])):
            with at(name):
                if owner != kind:
                    what = name if name in names else "this"
                    raise FormatError.at("", f"only a {owner} has {what}; leave it empty for a {kind}")
                found[name] = read_limit(name, cells[name])
    return PlaceRow(row.number, kind, cells["code"], found, row.sheet)


def read_limit(field: str, text: str) -> Any:
    """A capacity, a size, a radius or chargers."""
    return _READERS.get(field, _capacity)(text)


def _capacity(text: str) -> int | None:
    if folded(text) == UNLIMITED:
        return None
    if not readings(text):
        raise FormatError.at("", f'"{shown(text)}" is neither a number nor "{UNLIMITED}"')
    return fields.whole(parse_number(text), "")


def _measure(unit: str, word: str, text: str) -> float | None:
    if text.casefold() in (UNLIMITED, NONE):
        return None
    number = text.casefold().removesuffix(unit).strip()
    if not readings(number):
        raise FormatError.at("", f'"{shown(text)}" is neither a number of {unit} nor "{word}"')
    # None of these runs to thousands, so a mark before three digits is a decimal one.
    return float(parse_number(number, "," if "," in number else "."))


def _chargers(text: str) -> bool:
    """Yes or no, or how many."""
    word = text.casefold()
    if word in ("no", "n", "false", NONE, "0"):
        return False
    if word in ("yes", "y", "true", "x") or word.isdecimal():
        return True
    raise FormatError.at("", f'"{shown(text)}" is neither "yes" nor "no"')


_READERS: dict[str, Callable[[str], Any]] = {
    "max_size_m": partial(_measure, "m", UNLIMITED),
    "radius_km": partial(_measure, "km", NONE),
    "chargers": _chargers,
}
