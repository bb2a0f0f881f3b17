"""Reports as a table with one row a flight. docs/reports.md describes the columns."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from auctions.formats.errors import FormatError, Problems, Warn, ignore, within
from auctions.formats.sheets.words import AIRCRAFT, yes_or_no
from auctions.formats.tables import Column, read_table
from auctions.formats.tables.times import read_time

__all__ = ["HEADER", "ReportRow", "moment_near", "read_reports"]

COLUMNS = {
    "id": Column("Flight ID", "integer", False, ("ID",)),
    "aircraft": Column(AIRCRAFT.name, "text", False, AIRCRAFT.aliases),
    "reference": Column("Flight number", "text", False, ("Flight", "Flight no", "Reference", "Callsign")),
    "origin": Column("From", "text", False, ("Origin", "ADEP")),
    "destination": Column("To", "text", False, ("Destination", "Dest", "ADES")),
    "granted": Column("Granted take-off", "time", False, ("Granted", "Scheduled", "Departs", "STD")),
    "departed_at": Column("Took off", "time", False, ("Take-off", "Departed", "Departed at", "ATD", "ATOT")),
    "landed_at": Column("Landed", "time", False, ("Landing", "Landed at", "Arrived", "ATA", "ALDT")),
    "delay": Column(
        "Delay minutes", "integer", False, ("Delay", "Expected delay"), ("min", "mins", "minutes")
    ),
    "no_show": Column("Did not leave", "text", False, ("No-show",)),
}
DAY = Column("Date", "date", False, ("Day", "Flight date"))
"""For logs that keep it apart from their times."""
HEADER = [column.name for column in COLUMNS.values()]

Cell = time | datetime | None


@dataclass(frozen=True, slots=True)
class ReportRow:
    place: str
    id: int | None
    aircraft: str | None
    reference: str | None
    origin: str | None
    destination: str | None
    granted: Cell
    departed_at: Cell
    landed_at: Cell
    delay: int | None
    no_show: bool
    day: date | None


def read_reports(data: bytes, zone: tzinfo, warn: Warn = ignore) -> list[ReportRow]:
    """The rows that report anything."""
    found, problems = [], Problems()
    for row in read_table(data, [*COLUMNS.values(), DAY], zone=zone, warn=warn):
        cells = {name: row.values[column.name] for name, column in COLUMNS.items()}
        with problems.at(row.place):
            with within("column Did not leave"):
                cells["no_show"] = yes_or_no(cells["no_show"] or "no")
            report = ReportRow(row.place, **cells, day=row.values[DAY.name])
            flew = report.departed_at is not None or report.landed_at is not None
            if not (flew or report.no_show or report.delay is not None):
                continue
            if report.no_show and flew:
                raise FormatError.at("", "it has a take-off or a landing, and yet did not leave")
            if report.id is None and not (
                (report.aircraft or report.reference) and report.granted is not None
            ):
                cause = "give the Flight ID, or the Granted take-off with the Aircraft or the Flight number"
                raise FormatError.at("", cause)
            found.append(report)
    problems.refuse_if_any()
    if not found:
        raise FormatError.at("", "no row has a time under Took off or Landed, a delay, or Did not leave")
    return found


def moment_near(cell: time | datetime, near: datetime, zone: tzinfo) -> datetime:
    """A time with no date is the nearest that the clock shows, also across midnight or a change of clocks."""
    if isinstance(cell, datetime):
        return cell
    zone = cell.tzinfo or zone
    local = near.astimezone(zone)
    days = (local.date() + timedelta(days) for days in (-1, 0, 1))
    shown = (datetime.combine(day, cell, zone).replace(fold=fold) for day in days for fold in (0, 1))
    nearest = min(shown, key=lambda moment: abs(moment.astimezone(UTC) - near))
    if nearest.astimezone(UTC).astimezone(zone).time() != nearest.time():
        read_time(nearest.replace(tzinfo=None), zone, None)  # refuses it: the clocks skip that time
    return nearest.astimezone(UTC)
