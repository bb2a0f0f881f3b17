"""OurAirports' list of airfields: the world's, a country's, or some of its rows saved from a spreadsheet."""

import csv
import io
from collections.abc import Sequence
from datetime import UTC

from auctions.formats.coordinates import read_degrees
from auctions.formats.errors import FormatError, Problems, Warn
from auctions.formats.published.listing import NAME_THE_CITY, Area, Listed, Positions, properties
from auctions.formats.sheets.places import LIMIT_COLUMNS
from auctions.formats.tables import MAX_BYTES, MAX_ROWS, Column, read_table
from auctions.formats.tables.columns import Titles, bare
from auctions.formats.tables.sheets import MAX_TITLE_ROWS, read_sheets
from auctions.formats.text import decode
from auctions.mechanism.case.geometry import Point

NORTH, EAST = "latitude_deg", "longitude_deg"
_SIGNATURE = tuple(Column(name, "text") for name in ("ident", "type", NORTH, EAST))
_COLUMNS = (*_SIGNATURE, Column("name", "text"), *LIMIT_COLUMNS)
_OTHERS = (
    *("id", "elevation_ft", "continent", "country_name", "iso_country", "region_name", "iso_region"),
    *("local_region", "municipality", "scheduled_service", "gps_code", "icao_code", "iata_code"),
    *("local_code", "home_link", "wikipedia_link", "keywords", "score", "last_updated"),
)
_EXPECTED = {f'The column "{name}" was not read.'.casefold() for name in _OTHERS}
_HEAD_BYTES = 2**14
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_ourairports(data: bytes) -> bool:
    """By its header. Of a CSV file it reads only the start."""
    titles = Titles(_SIGNATURE)
    if not data.startswith(_WORKBOOKS):
        # The titles are ASCII in any encoding, with zeros between in UTF-16.
        head = data[:_HEAD_BYTES].lower().translate(None, b"\0 _-").splitlines()
        return any(all(bare(column.name).encode() in line for column in _SIGNATURE) for line in head)
    rows = (cells for sheet in read_sheets(data, titles) for _, cells in sheet.rows[: MAX_TITLE_ROWS + 1])
    return any(titles.count(cells) == len(_SIGNATURE) for cells in rows)


def _narrowed(text: str, area: Area) -> bytes:
    """The file with the rows outside the area left empty, so that the others keep their numbers."""
    delimiter = max(",;\t|", key=text[:_HEAD_BYTES].count)
    kept, at = io.StringIO(), None
    rows, writer = (
        csv.reader(io.StringIO(text, newline=""), delimiter=delimiter),
        csv.writer(kept, delimiter=delimiter),
    )
    try:
        for cells in rows:
            writer.writerow(cells if at is None or _may_lie_in(area, cells, at) else ())
            if at is None and {NORTH, EAST} <= set(cells):
                at = cells.index(NORTH), cells.index(EAST)
    except csv.Error:
        raise FormatError.at(f"line {rows.line_num}", "a quotation mark is never closed") from None
    return kept.getvalue().encode()


def _may_lie_in(area: Area, cells: Sequence[str], at: tuple[int, int]) -> bool:
    try:
        return area.holds(Point(*(float(cells[position].replace(",", ".")) for position in at)))
    except (ValueError, IndexError):
        return True  # the reader says what is wrong with it


def read_ourairports(data: bytes, warn: Warn, area: Area | None = None) -> list[Listed]:
    """The world's list is too long for a sheet, so it needs an area."""
    if not data.startswith(_WORKBOOKS) and (len(data) > MAX_BYTES or data.count(b"\n") > MAX_ROWS):
        if area is None:
            raise FormatError.at("near", f"This list is too long to choose from. {NAME_THE_CITY}")
        data = _narrowed(decode(data)[0], area)

    def remark(text: str) -> None:
        if text.casefold() not in _EXPECTED:
            warn(text)

    found, positions, problems = [], Positions("row"), Problems()
    for row in read_table(data, _COLUMNS, zone=UTC, warn=remark):
        if row.values["ident"].startswith("#"):  # a country's file has tags under its header
            continue
        with problems.at(row.place):
            point = positions.point(row.number, [_position(row.values[EAST], row.values[NORTH])])
            given = {title: cell for title, cell in row.values.items() if cell is not None}
            found.append(Listed("row", row.number, point, properties(given), row.sheet))
    problems.refuse_if_any()
    positions.report(warn)
    return found


def _position(east: str, north: str) -> tuple[float, float]:
    """A latitude over 90 is let through, for `Positions` to swap."""
    try:
        return read_degrees(east, "longitude"), read_degrees(north, "latitude")
    except FormatError as error:
        try:
            return read_degrees(east, "latitude"), read_degrees(north, "longitude")
        except FormatError:
            raise error from None
