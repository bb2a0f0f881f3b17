"""Excel's .xlsx files."""

import re
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import IO, Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.escape import unescape

# Its public readers give either a formula or its value, and hidden or merged cells only with all in memory.
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from auctions.formats.tables.books.tab import MAX_COLUMNS, NumberedRow, Tab, formatted, too_wide, trimmed
from auctions.formats.tables.workbook import UNSAVED_FORMULA

_NEVER_CALCULATED = re.compile(rb"fullCalcOnLoad=.(?:1|true)|calcOnSave=.(?:0|false)")


@contextmanager
def tabs(archive: IO[bytes]) -> Iterator[list[Tab]]:
    with warnings.catch_warnings():
        # They are about features that would be lost on saving.
        warnings.filterwarnings("ignore", module="openpyxl")
        book: Any = openpyxl.load_workbook(archive, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            parts = (name for name in book._archive.namelist() if name.endswith("workbook.xml"))
            stale = any(_NEVER_CALCULATED.search(book._archive.read(name)) for name in parts)
            found = [Tab(sheet.title, sheet.sheet_state != "visible") for sheet in book.worksheets]
            # Once for each text, however many cells show it.
            texts = [_text(text) for sheet in book.worksheets[:1] for text in sheet._shared_strings]
            for tab, sheet in zip(found, book.worksheets, strict=True):
                tab.rows = _rows(tab, sheet, texts, stale)
            yield found


def _text(text: str) -> str | None:
    return trimmed(unescape(text))


class _Parser(WorkSheetParser):
    stale = False
    """Whether its writer asks for every formula to be worked out, having saved each as 0."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        if isinstance(cell["value"], str) and element.get("t") != "s":
            cell["value"] = _text(cell["value"])
        if element.find(FORMULA_TAG) is not None:
            saved = element.findtext(VALUE_TAG) or ""
            if saved in ("", "0") if self.stale else not saved and element.get("t", "n") == "n":
                cell["value"] = UNSAVED_FORMULA
        return cell


def _rows(tab: Tab, sheet: Any, texts: list[Any], stale: bool) -> Iterator[NumberedRow]:
    book = sheet.parent
    with sheet._get_source() as source:
        parser: Any = _Parser(source, texts, True, book.epoch, book._date_formats, book._timedelta_formats)
        parser.stale = stale
        for number, cells in parser.parse():
            if _is_hidden(parser.row_dimensions.pop(str(number), {})):
                tab.hidden_rows.add(number)
            if values := {cell["column"]: _value(sheet, cell) for cell in cells if cell["value"] is not None}:
                if max(values) > MAX_COLUMNS:
                    raise too_wide(number)
                yield number, [values.get(column) for column in range(1, max(values) + 1)]
    for columns in filter(_is_hidden, parser.column_dimensions.values()):
        tab.hidden_columns.update(range(int(columns["min"]) - 1, min(int(columns["max"]), MAX_COLUMNS)))
    for merge in parser.merged_cells.mergeCell if parser.merged_cells else ():
        tab.merges.append((merge.min_row, merge.max_row, merge.min_col - 1, merge.max_col - 1))


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in ("1", "true")


def _value(sheet: Any, cell: dict[str, Any]) -> Any:
    if cell["style_id"] and type(cell["value"]) in (int, float):
        return formatted(cell["value"], ReadOnlyCell(sheet, **cell).number_format or "")
    return cell["value"]
