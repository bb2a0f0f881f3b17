"""Timetables as a table with one row each. docs/trips.md describes the columns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import time, tzinfo
from typing import Any

from auctions.formats.errors import FormatError, Problems, Warn, ignore
from auctions.formats.sheets.words import AIRCRAFT, Names, yes_or_no
from auctions.formats.tables import Column, read_table
from auctions.formats.weekdays import read_weekdays, write_weekdays


def _minutes(name: str, *aliases: str) -> Column:
    return Column(f"{name} minutes", "integer", False, (name, *aliases), ("min", "mins", "minutes"))


COLUMNS = {
    "reference": Column("Flight number", "text", False, ("Flight", "Flight no", "Reference", "Callsign")),
    "origin": Column("From", "text", aliases=("Origin", "ADEP")),
    "destination": Column("To", "text", aliases=("Destination", "Dest", "ADES")),
    "weekdays": Column("Days", "text", False, ("Weekdays", "Days of operation", "Days of the week")),
    "first_departure": Column("Departs", "time", aliases=("First departure", "Departure", "STD", "ETD")),
    "last_departure": Column("Last departure", "time", False),
    "every_minutes": _minutes("Every", "Interval", "Headway"),
    "window_minutes": _minutes("Late by", "May leave late by", "Window"),
    "bid": Column("Worth", "money", aliases=("Bid", "Value")),
    "loss_per_minute": Column("Loss per minute", "money", False, ("Loss a minute",)),
    "return_after_minutes": _minutes("Return after"),
    "aircraft": Column(AIRCRAFT.name, "text", False, AIRCRAFT.aliases),
    "aircraft_type": Column("Aircraft type", "text", False, ("Type", "Equipment")),
    "may_fetch": Column("Empty flight", "text", False, ("Allow an empty flight", "May fetch")),
    "lead_minutes": _minutes("Start bidding", "Lead"),
    "starts_on": Column("First day", "date", False, ("Starts on", "Valid from", "Start date")),
    "ends_on": Column("Last day", "date", False, ("Ends on", "Valid until", "Valid to", "End date")),
    "exceptions": Column("Except on", "dates", False, ("Exceptions", "Except")),
}
"""By the timetable's field."""
HEADER = [column.name for column in COLUMNS.values()]


@dataclass(frozen=True, slots=True)
class TimetableSheet:
    """Reads and writes one operator's timetables. Places, aircraft and types are codes on this side."""

    zone: tzinfo
    currency: str
    vertiports: Names
    fleet: Names
    types: Names

    def read(self, data: bytes, warn: Warn = ignore) -> dict[str, dict[str, Any]]:
        """By each row's place, its fields as JSON holds them. A column that the file lacks is left out."""
        readers: dict[str, Callable[[Any], Any]] = {
            "origin": self.vertiports.code,
            "destination": self.vertiports.code,
            "weekdays": read_weekdays,
            "first_departure": _clock,
            "last_departure": _clock,
            "aircraft": self.fleet.code,
            "aircraft_type": self.types.code,
            "may_fetch": yes_or_no,
            "exceptions": lambda days: list(map(str, days)),
        }
        found: dict[str, dict[str, Any]] = {}
        problems = Problems()
        for row in read_table(
            data, list(COLUMNS.values()), zone=self.zone, currency=self.currency, warn=warn
        ):
            fields = found[row.place] = {}
            for name, column in COLUMNS.items():
                cell = row.values[column.name]
                if column.name not in row.absent:
                    with problems.at(f"{row.place}, column {column.name}"):
                        fields[name] = None if cell is None else readers.get(name, str)(cell)
        problems.refuse_if_any()
        if not found:
            raise FormatError.at("", "there is no timetable under the header")
        return found

    def row(self, fields: Mapping[str, Any]) -> list[Any]:
        cells = {
            **fields,
            "origin": self.vertiports.name(fields["origin"]),
            "destination": self.vertiports.name(fields["destination"]),
            "weekdays": write_weekdays(fields["weekdays"]),
            "may_fetch": "yes" if fields["may_fetch"] else None,
            "exceptions": "; ".join(fields["exceptions"]),
        }
        return [cells[name] for name in COLUMNS]


def _clock(cell: Any) -> str:
    if not isinstance(cell, time) or cell.tzinfo:
        raise FormatError.at("", "give a time of day by the market's own clock, with no date or offset")
    return cell.isoformat()
