"""Telling a file of places by its content, and reading any of them as the rows of the market's own sheet."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

from auctions.formats.errors import FormatError, Warn, ignore
from auctions.formats.published import kml, ourairports
from auctions.formats.published.geojson import read_geojson
from auctions.formats.published.listing import NAME_THE_CITY, Area, Listed
from auctions.formats.published.naming import Known, Namer
from auctions.formats.sheets.places import (
    CAPACITIES,
    LIMIT_COLUMNS,
    LIMITS,
    PlaceRow,
    column_title,
    read_limit,
    read_places,
)
from auctions.formats.tables.columns import bare
from auctions.formats.text import check_size, decode, encoding_warnings, folded, listed, shown
from auctions.mechanism.feasibility.validity import MAX_VERTIPORTS

MAX_BYTES = 25 * 2**20
"""OurAirports' list of the world has about half as much."""
MAX_UNREAD = 10

_MAP_FILE = re.compile(rb'[\xef\xbb\xbf\xff\xfe]*\s*(<[?!\w]|\{\s*["}]|\[\s*[{\]])')
Placed = TypeVar("Placed", Listed, PlaceRow)


def read_any_places(
    data: bytes, warn: Warn = ignore, *, known: Sequence[Known] = (), area: Area | None = None
) -> list[PlaceRow]:
    """`known` are the places that the market has. With an area, those outside it are left out."""
    check_size(data, MAX_BYTES)
    found = _map_file(data, warn)
    if found is None:
        if own := _own_sheet(data, warn):
            return _within(area, own, warn)
        found = ourairports.read_ourairports(data, warn, area)
    if not (found := _within(area, found, warn)):
        raise FormatError.at("", "the file has no places")
    if len(found) > MAX_VERTIPORTS:
        advice = "Choose a smaller distance." if area else NAME_THE_CITY
        raise FormatError.at("near", f"That is {len(found):,} places, too many to choose from. {advice}")
    return _as_rows(found, known, warn)


def _map_file(data: bytes, warn: Warn) -> list[Listed] | None:
    """GeoJSON, KML or KMZ. None for anything else."""
    if data.startswith(b"PK\x03\x04"):
        data = kml.unzipped(data) or data
    if not (start := _MAP_FILE.match(data[:4096].replace(b"\0", b""))):
        return None
    text, encoding = decode(data)
    for warning in encoding_warnings(encoding):
        warn(warning)
    return kml.read_kml(text, warn) if start[1].startswith(b"<") else read_geojson(text, warn)


def _own_sheet(data: bytes, warn: Warn) -> list[PlaceRow] | None:
    """None for OurAirports' list, which is never one: its types are no kinds of place."""
    remarks: list[str] = []
    try:
        rows = read_places(data, remarks.append)
    except FormatError:
        if ourairports.is_ourairports(data):
            return None
        raise
    for remark in remarks:
        warn(remark)
    return rows


def _within(area: Area | None, places: list[Placed], warn: Warn) -> list[Placed]:
    if area is None:
        return places
    if not (inside := [place for place in places if area.holds(place.point)]):
        raise FormatError.at("near", f"The file has no place within {area}.")
    warn(f"Only the places within {area} were read: {len(inside):,}.")
    return inside


def _as_rows(found: Sequence[Listed], known: Sequence[Known], warn: Warn) -> list[PlaceRow]:
    namer, rows, unread = Namer(known, (each.properties for each in found)), [], list[str]()
    for each in found:
        about = each.properties
        sort = about.get("kind") or about.get("type") or about.get("aeroway") or ""
        kind = "sector" if folded(sort) == "sector" else "vertiport"
        code, name = namer.name(about, each.point)
        fields = {"name": name, **each.point._asdict(), **_limits(each, kind, unread.append)}
        sort = shown(sort.replace("_", " ").lower()) or kind
        rows.append(PlaceRow(each.number, kind, code, fields, each.sheet, each.unit, sort))
    if namer.renamed:
        warn(
            f"These share a name with another place, so each has its code added: {listed(namer.renamed, 10)}."
        )
    for text in unread[:MAX_UNREAD]:
        warn(text)
    if len(unread) > MAX_UNREAD:
        warn(f"More values that were not read: {len(unread) - MAX_UNREAD:,}.")
    return rows


def _limits(place: Listed, kind: str, warn: Warn) -> dict[str, Any]:
    """Someone else's "parking" may mean anything, so a value that is no limit is passed over."""
    found: dict[str, Any] = {}
    for name in (*CAPACITIES[kind], *LIMITS[kind]):
        title = next((title for title in _titles(name) if title in place.properties), None)
        if title is None:
            continue
        if (text := place.properties[title]) is None:
            # The market's own export writes null for no limit. For others it means unknown.
            if place.properties.get("kind") == kind and name in CAPACITIES[kind]:
                found[name] = None
            continue
        try:
            found[name] = read_limit(name, text)
        except FormatError as error:
            warn(f"{place.unit.title()} {place.number}: {column_title(name)} was not read, as {error}.")
    return found


@cache
def _titles(field: str) -> list[str]:
    (column,) = (column for column in LIMIT_COLUMNS if column.name == column_title(field))
    exported = ["capacity"] if field == "traffic" else []
    return [bare(title) for title in (field, column.name, *column.aliases, *exported)]
