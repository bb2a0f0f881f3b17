"""A fleet as a table with one row an aircraft."""

from dataclasses import dataclass
from datetime import UTC

from auctions.formats.errors import FormatError, Problems, Warn, ignore, within
from auctions.formats.sheets.words import AIRCRAFT, Names
from auctions.formats.tables import Column, read_table
from auctions.formats.tables.reader import row_place
from auctions.formats.text import folded, listed, shown

COLUMNS = (
    AIRCRAFT,
    Column("Vertiport", "text", aliases=("Base", "Parked at", "Home base", "Location")),
    Column(
        "Turnaround minutes",
        "integer",
        required=False,
        aliases=("Turnaround", "Turnaround time", "Turn time", "TAT"),
        units=("min", "mins", "minutes"),
    ),
    Column("Type", "text", required=False, aliases=("Aircraft type", "Type code")),
)
HEADER = [column.name for column in COLUMNS]


@dataclass(frozen=True, slots=True)
class FleetRow:
    number: int
    registration: str
    base: str | None
    turnaround_minutes: int | None
    sheet: str = ""
    type: str | None = None
    """The code of its type. None leaves it as it is."""

    @property
    def place(self) -> str:
        return row_place([self.number], self.sheet)


def read_fleet(
    data: bytes, vertiports: Names, warn: Warn = ignore, types: Names | None = None
) -> list[FleetRow]:
    found: dict[str, FleetRow] = {}
    problems, unknown = Problems(), dict[str, None]()
    for row in read_table(data, COLUMNS, zone=UTC, warn=warn):
        registration, base, turnaround, type = (row.values[name] for name in HEADER)
        with problems.at(row.place):
            if earlier := found.get(folded(registration)):
                raise FormatError.at("column Aircraft", f"{earlier.place} has this registration too")
            with within("column Vertiport"):
                code = vertiports.place(base)
            # Fleet lists had such a column before it meant anything here, so a stranger refuses no file.
            known = types.code(type) if type and types and type in types else None
            if type and not known:
                unknown[shown(type)] = None
            found[folded(registration)] = FleetRow(
                row.number, registration, code, turnaround, row.sheet, known
            )
    problems.refuse_if_any()
    if unknown:
        warn(f"Column Type: there is no aircraft type {listed(unknown)}, so those cells do not count.")
    if not found:
        raise FormatError.at("", "there is no aircraft under the header")
    return list(found.values())
