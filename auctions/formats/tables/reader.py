"""Finds the table in a file and reads all of its rows, or none. Whatever it passes over, it says so."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from functools import lru_cache
from typing import Any

from openpyxl.utils import get_column_letter

from auctions.formats.amounts import check_currency
from auctions.formats.errors import FormatError, Problems, Warn, ignore, within
from auctions.formats.tables import strays
from auctions.formats.tables.books.tab import NumberedRow
from auctions.formats.tables.cells import Habits, as_text
from auctions.formats.tables.columns import UTC_UNITS, Column, Titles, bare
from auctions.formats.tables.sheets import MAX_ROWS, MAX_TITLE_ROWS, Sheet, read_sheets, too_many_rows
from auctions.formats.text import listed, shown

NAMES_HEADER = ["Name", "Code", "Kind"]
"""Of the sheet of places that templates carry for looking up. It is the one that goes unremarked."""

_CURRENCY = Column("Currency", "currency", required=False)
_NUMBERS = ("integer", "decimal", "money")


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    """As a spreadsheet shows it."""
    values: dict[str, Any]
    """By column name, with None for an optional cell that is empty or absent."""
    sheet: str = ""
    """Its name, if several were read."""
    merged: tuple[str, ...] = ()
    """The columns whose cell it shares with the row above."""
    absent: frozenset[str] = field(default=frozenset(), compare=False)
    """The columns that its sheet does not have."""

    @property
    def place(self) -> str:
        return row_place([self.number], self.sheet)


def row_place(numbers: Sequence[int], sheet: str = "") -> str:
    """Such as "row 7", or "sheet Monday, rows 7, 8"."""
    rows = f"row{'s' if len(numbers) > 1 else ''} {listed(list(map(str, numbers)))}"
    return f"sheet {shown(sheet)}, {rows}" if sheet else rows


def read_table(
    data: bytes, columns: Sequence[Column], *, zone: tzinfo, currency: str = "", warn: Warn = ignore
) -> list[Row]:
    """Read every sheet of the file that has these columns, and `warn` of all that is not read.

    A date and time without an offset is in `zone`, and comes back in UTC. Money must be in `currency`.
    """
    if any(column.kind == "money" for column in columns):
        columns = [*columns, _CURRENCY]
    titles = Titles(columns)
    fitting = _fitting(read_sheets(data, titles, warn), titles, columns, warn)
    if len(fitting) > 1:
        warn(f"These sheets were read as one table: {listed([sheet.name for sheet, _ in fitting])}.")
    tables = [
        _Table(sheet, start, titles, columns, sheet.name if len(fitting) > 1 else "", warn)
        for sheet, start in fitting
    ]
    if sum(len(table.body) for table in tables) > MAX_ROWS:
        raise too_many_rows()
    problems = Problems()
    rows = [row for table in tables for row in table.read(zone, currency, problems)]
    problems.refuse_if_any()
    return rows


def _fitting(
    sheets: list[Sheet], titles: Titles, columns: Sequence[Column], warn: Warn
) -> list[tuple[Sheet, int]]:
    """The sheets that have the columns, each with the index of its header. Failing any, the nearest."""
    headers = []
    for sheet in sheets:
        if sheet.hidden:
            warn(f'The hidden sheet "{shown(sheet.name)}" was not read.')
        elif named := [titles.named(cells) for _, cells in sheet.rows[: MAX_TITLE_ROWS + 1]]:
            best = max(named, key=len)
            headers.append((sheet, named.index(best), best))
    if not headers:
        raise FormatError.at("", "the file is empty")
    nearest = max(headers, key=lambda header: len(header[2]))
    if not nearest[2]:
        names = listed([column.name for column in columns if column is not _CURRENCY])
        raise FormatError.at("", f"no header was found; a row near the top must name the columns: {names}")
    required = {column.name for column in columns if column.required}
    fitting = [h for h in headers if required <= h[2] and len(h[2]) >= min(2, len(nearest[2]))] or [nearest]
    for sheet, _, found in headers:
        if all(sheet is not header[0] for header in fitting) and sheet.rows[0][1] != NAMES_HEADER:
            lacking = listed(sorted(required - found)) if found else ""
            why = f"it has no column for {lacking}" if lacking else "it does not have the table's columns"
            warn(f'The sheet "{shown(sheet.name)}" was not read: {why}.')
    return [(sheet, start) for sheet, start, _ in fitting]


class _Table:
    """The header of one sheet, and the rows under it that hold data."""

    def __init__(
        self, sheet: Sheet, start: int, titles: Titles, columns: Sequence[Column], name: str, warn: Warn
    ) -> None:
        self.sheet, self.titles, self.columns, self.name = sheet, titles, columns, name
        self.warn: Warn = (lambda text: warn(f'Sheet "{shown(name)}": {text}')) if name else warn
        self.number, header = sheet.rows[start]
        # A title that is merged across is the title of its first column.
        self.header = [
            None if sheet.merged.get((self.number, position)) == "across" else cell
            for position, cell in enumerate(header)
        ]
        with within(row_place([self.number], name)):
            self.positions = titles.locate(self.header)
        self.absent = frozenset(column.name for column in columns) - self.positions.keys()
        above = [number for number, cells in sheet.rows[:start] if not str(cells[0]).startswith("sep=")]
        self._passed_over(above, "above the header")
        # Files that were pasted together repeat their header.
        self.body = self._data([row for row in sheet.rows[start + 1 :] if row[1] != header])
        self._remark_on_columns()

    def _at(self, *kinds: str) -> set[int]:
        return {self.positions[c.name] for c in self.columns if c.kind in kinds and c.name in self.positions}

    def _data(self, rows: list[NumberedRow]) -> list[NumberedRow]:
        required = {self.positions[column.name] for column in self.columns if column.required}
        texts = self._at("time", "date") | (required - self._at(*_NUMBERS, "latitude", "longitude"))
        numbers = set(self.positions.values())
        tests: dict[str, Callable[[NumberedRow], bool]] = {
            "hidden": lambda row: row[0] in self.sheet.hidden_rows,
            "totals": lambda row: strays.is_total(row[1], texts, numbers),
            "a heading": lambda row: bool(self.sheet.merged) and strays.is_heading(self.sheet, row),
        }
        for why, test in tests.items():
            numbers_of = {row[0] for row in rows if test(row)}
            self._passed_over(sorted(numbers_of), why)
            rows = [row for row in rows if row[0] not in numbers_of]
        return rows

    def _passed_over(self, numbers: list[int], why: str) -> None:
        if numbers:
            self.warn(f"R{row_place(numbers)[1:]} ({why}) {'were' if numbers[1:] else 'was'} not read.")

    def _remark_on_columns(self) -> None:
        read = {position: name for name, position in self.positions.items()}
        for position in range(max([len(self.header), *(len(cells) for _, cells in self.body)])):
            cell = self.header[position] if position < len(self.header) else None
            if position in read:
                if position in self.sheet.hidden_columns:
                    self.warn(f'The column "{shown(cell or "")}" is hidden, and was read all the same.')
            elif title := self.titles.read(cell):
                chosen = self.header[self.positions[title.column.name]] or ""
                self.warn(f'The column "{shown(cell or "")}" was not read: "{shown(chosen)}" counts instead.')
            elif cell is not None:
                self.warn(f'The column "{shown(as_text(cell))}" was not read.')
            elif any(cells[position] is not None for _, cells in self.body if position < len(cells)):
                self.warn(f"Column {get_column_letter(position + 1)} has no title, and was not read.")

    def read(self, zone: tzinfo, currency: str, problems: Problems) -> Iterator[Row]:
        def texts(*kinds: str) -> set[str]:
            wanted = self._at(*kinds)
            cells = (cells[p] for _, cells in self.body for p in wanted if p < len(cells))
            return {cell for cell in cells if isinstance(cell, str)}

        habits = Habits.of(
            texts(*_NUMBERS), texts("time", "date", "dates"), self.sheet.delimiter, zone, currency
        )
        readers = {c.name: self._reader(c, habits) for c in self.columns if c.name in self.positions}
        misaligned = self._misaligned()
        for number, cells in self.body:
            if number in misaligned:
                problems.add(misaligned[number].within(row_place([number], self.name)))
            else:
                yield self._row(number, cells, readers, problems)

    def _reader(self, column: Column, habits: Habits) -> Callable[[Any], Any]:
        title = self.titles.read(self.header[self.positions[column.name]])
        unit = title.unit if title else ""
        if column.kind == "money":
            with within(f"{row_place([self.number], self.name)}, column {column.name}"):
                check_currency(unit, habits.currency)
        own = replace(habits, in_utc=bare(unit) in UTC_UNITS, units=column.units)
        return lru_cache(maxsize=4096, typed=True)(lambda cell: own.read(cell, column.kind))

    def _misaligned(self) -> dict[int, FormatError]:
        """The rows of a CSV file whose cells may not stand under their titles."""
        delimiter = self.sheet.delimiter
        found: dict[int, FormatError] = {}
        for column in self.columns if delimiter == "," else ():
            if column.kind == "money" and column.name in self.positions:
                position = self.positions[column.name]
                cut = strays.cut_amounts(self.sheet, self.number, self.body, position, self.warn)
                found |= {number: error.within(f"column {column.name}") for number, error in cut}
        cause = f'has more cells than the header; put a value that holds "{delimiter}" in quotes'
        long = (number for number, cells in self.body if delimiter and len(cells) > len(self.header))
        return dict.fromkeys(long, FormatError.at("", cause)) | found

    def _row(
        self, number: int, cells: list[Any], readers: dict[str, Callable[[Any], Any]], problems: Problems
    ) -> Row:
        values, merged = {}, []
        for column in self.columns:
            position = self.positions.get(column.name, len(cells))
            cell = cells[position] if position < len(cells) else None
            merge = self.sheet.merged.get((number, position))
            try:
                if cell is None and column.required:
                    raise FormatError.at("", "is empty")
                if merge == "across" and column.kind == "money":
                    raise FormatError.at("", "is merged with the cell to its left; give it a cell of its own")
                values[column.name] = None if cell is None else readers[column.name](cell)
            except FormatError as error:
                problems.add(error.within(f"{row_place([number], self.name)}, column {column.name}"))
            if merge == "down":
                merged.append(column.name)
        values.pop(_CURRENCY.name, None)
        return Row(number, values, self.name, tuple(merged), self.absent)
