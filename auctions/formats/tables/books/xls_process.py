"""A script that turns an .xls file on standard input into JSON, within a limit on memory.

It imports nothing of this project, so that it starts quickly.
"""

import io
import json
import sys
from contextlib import suppress
from typing import Any

import xlrd

TOO_LARGE = 3
"""The exit status when a limit is passed."""


def _sheet(book: Any, index: int) -> dict[str, Any]:
    sheet = book.sheet_by_index(index)
    rows = [
        [
            [column, cell.ctype, cell.value, cell.xf_index]
            for column, cell in enumerate(row)
            if cell.ctype not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
        ]
        for row in sheet.get_rows()
    ]
    book.unload_sheet(index)
    return {
        "name": sheet.name,
        "hidden": bool(sheet.visibility),
        "rows": [(number, cells) for number, cells in enumerate(rows, 1) if cells],
        "hidden_rows": [number + 1 for number, row in sheet.rowinfo_map.items() if row.hidden],
        "hidden_columns": [number for number, column in sheet.colinfo_map.items() if column.hidden],
        "merges": [(top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells],
    }


def _convert(data: bytes) -> str:
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    )
    formats = [getattr(book.format_map.get(style.format_key), "format_str", "") for style in book.xf_list]
    sheets = [_sheet(book, index) for index in range(book.nsheets)]
    return json.dumps({"from_1904": book.datemode, "formats": formats, "sheets": sheets})


def main(most_memory: int, most_output: int) -> int:
    with suppress(
        ImportError, ValueError, OSError
    ):  # where the system has no such limit, that on time remains
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (most_memory, most_memory))
    try:
        text = _convert(sys.stdin.buffer.read())
    except MemoryError:
        return TOO_LARGE
    if len(text) > most_output:
        return TOO_LARGE
    sys.stdout.write(text)
    return 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
