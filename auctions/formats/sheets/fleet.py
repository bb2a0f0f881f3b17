"""A fleet as a table with one row an aircraft."""

from dataclasses import dataclass
from datetime import UTC

from auctions.formats.errors import FormatError, Problems, within
from auctions.formats.sheets.words import Names
from auctions.formats.tables import Column, read_table

COLUMNS = (
    Column("Aircraft", "text", aliases=("Registration", "Tail", "Tail number")),
    Column("Vertiport", "text", aliases=("Base", "Parked at")),
    Column("Turnaround minutes", "integer", required=False, aliases=("Turnaround", "Turnaround (min)")),
)
HEADER = [column.name for column in COLUMNS]


@dataclass(frozen=True, slots=True)
class FleetRow:
    number: int
    registration: str
    base: str | None
    turnaround_minutes: int | None


def read_fleet(data: bytes, vertiports: Names) -> list[FleetRow]:
    found: dict[str, FleetRow] = {}
    problems = Problems()
    for row in read_table(data, COLUMNS, zone=UTC):
        registration, base, turnaround = (row.values[name] for name in HEADER)
        with problems.at(f"row {row.number}"):
            if earlier := found.get(registration.casefold()):
                raise FormatError.at("column Aircraft", f"row {earlier.number} has this registration too")
            with within("column Vertiport"):
                code = vertiports.place(base)
            found[registration.casefold()] = FleetRow(row.number, registration, code, turnaround)
    problems.refuse_if_any()
    if not found:
        raise FormatError.at("", "there is no aircraft under the header")
    return list(found.values())
