"""Finds the table in a file and reads all of its rows, or none."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from typing import Any

from auctions.formats.errors import FormatError, Problems, within
from auctions.formats.tables.cells import Habits
from auctions.formats.tables.columns import Column, Titles
from auctions.formats.tables.sheets import (
    MAX_ROWS,
    MAX_TITLE_ROWS,
    NumberedRow,
    Sheet,
    read_sheets,
    too_many_rows,
)
from auctions.formats.text import listed


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    """As a spreadsheet shows it."""
    values: dict[str, Any]
    """By column name, with None for an optional cell that is empty or absent."""


def read_table(data: bytes, columns: Sequence[Column], *, zone: tzinfo) -> list[Row]:
    """Read a CSV or Excel file. A date without an offset is in `zone`, and comes back in UTC."""
    titles = Titles(columns)
    sheet, start = _find_header(read_sheets(data, titles), titles, columns)
    number, header = sheet.rows[start]
    with within(f"row {number}"):
        positions = titles.locate(header)
    # Files that were pasted together repeat their header.
    body = [(number, cells) for number, cells in sheet.rows[start + 1 :] if cells != header]
    if len(body) > MAX_ROWS:
        raise too_many_rows()

    def texts(*kinds: str) -> set[str]:
        wanted = [positions[c.name] for c in columns if c.kind in kinds and c.name in positions]
        return {cells[p] for _, cells in body for p in wanted if p < len(cells) and isinstance(cells[p], str)}

    habits = Habits.of(texts("integer", "decimal"), texts("time"), sheet.delimiter, zone)
    problems = Problems()
    rows = []
    for row in body:
        if sheet.delimiter and len(row[1]) > len(header):
            cause = f'has more cells than the header; put a value that holds "{sheet.delimiter}" in quotes'
            problems.add(FormatError.at(f"row {row[0]}", cause))
        else:
            rows.append(_read_row(row, columns, positions, habits, problems))
    problems.refuse_if_any()
    return rows


def _find_header(sheets: list[Sheet], titles: Titles, columns: Sequence[Column]) -> tuple[Sheet, int]:
    """The sheet and the row that name most of the columns."""
    candidates = []
    for sheet in sheets:
        if counts := [titles.count(cells) for _, cells in sheet.rows[: MAX_TITLE_ROWS + 1]]:
            start = counts.index(max(counts))
            candidates.append(((counts[start], start + 1 < len(sheet.rows)), sheet, start))
    if not candidates:
        raise FormatError.at("", "the file is empty")
    best, sheet, start = max(candidates, key=lambda candidate: candidate[0])
    found, has_rows = best
    if not found:
        names = listed([column.name for column in columns])
        raise FormatError.at("", f"no header was found; a row near the top must name the columns: {names}")
    rivals = [other.name for rank, other, _ in candidates if rank == best]
    if has_rows and len(rivals) > 1:
        raise FormatError.at(
            "", f"several sheets have these columns ({listed(rivals)}); keep or show only one"
        )
    return sheet, start


def _read_row(
    row: NumberedRow,
    columns: Sequence[Column],
    positions: Mapping[str, int],
    habits: Habits,
    problems: Problems,
) -> Row:
    number, cells = row
    values = {}
    for column in columns:
        position = positions.get(column.name, len(cells))
        cell = cells[position] if position < len(cells) else None
        try:
            if cell is None and column.required:
                raise FormatError.at("", "is empty")
            values[column.name] = None if cell is None else habits.read(cell, column.kind)
        except FormatError as error:
            problems.add(error.within(f"row {number}, column {column.name}"))
    return Row(number, values)
