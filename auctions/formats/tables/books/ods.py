"""OpenDocument's .ods files.

They state a run of equal rows or cells once, with a count. Libraries spell such runs out, so that a few bytes
could ask for a billion cells. Here an empty run only moves a counter.
"""

import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import IO, Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from auctions.formats.tables.books.tab import MAX_COLUMNS, NumberedRow, Tab, figure, too_wide, trimmed
from auctions.formats.tables.workbook import UNSAVED_FORMULA

CONTENT = "content.xml"

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_ERROR = ("{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type", "error")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SHOWN_NUMBER = re.compile(r"(\D*?)([.,]?\d(?:.*\d)?)(\D*)")

Events = Iterator[tuple[str, Element]]


def tabs(archive: IO[bytes]) -> Iterator[Tab]:
    """Each tab's rows must be read before the next tab is asked for."""
    hidden_styles = set()
    with zipfile.ZipFile(archive) as parts, parts.open(CONTENT) as content:
        events = iterparse(content, ("start", "end"))
        for event, element in events:
            if event == "end" and element.tag == f"{_STYLE}style":
                if any(part.get(f"{_TABLE}display") == "false" for part in element):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
                element.clear()
            elif event == "start" and element.tag == f"{_TABLE}table":
                tab = Tab(
                    element.get(f"{_TABLE}name", ""), element.get(f"{_TABLE}style-name") in hidden_styles
                )
                tab.rows = _rows(tab, element, events)
                yield tab
                for _, passed in events if tab.hidden else ():
                    if passed is element:
                        break
                element.clear()


def _count(element: Element, name: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{name}", 1)))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _rows(tab: Tab, table: Element, events: Events) -> Iterator[NumberedRow]:
    number, column = 1, 0
    for event, element in events:
        if element is table:
            return
        if event == "end" and element.tag == f"{_TABLE}table-column":
            first, column = column, column + _count(element, "columns-repeated")
            if _is_hidden(element):
                tab.hidden_columns.update(range(first, min(column, MAX_COLUMNS)))
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            first, number = number, number + _count(element, "rows-repeated")
            cells = _cells(tab, element, first)
            for each in range(first, number) if cells else ():
                if _is_hidden(element):
                    tab.hidden_rows.add(each)
                yield each, cells.copy()
            if not cells and _is_hidden(element):  # a merged cell may yet reach into it
                tab.hidden_rows.add(first)
            element.clear()


def _cells(tab: Tab, row: Element, number: int) -> list[Any]:
    cells: list[Any] = []
    column = 0
    for cell in row:
        first, column = column, column + _count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (value := _value(cell)) is not None:
            if column > MAX_COLUMNS:
                raise too_wide(number)
            cells += [None] * (first - len(cells)) + [value] * (column - first)
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down > 1 or across > 1:
                tab.merges.append((number, number + down - 1, first, first + across - 1))
    return cells


def _value(cell: Element) -> Any:
    text = "\n".join(map(_text, cell.iterfind(f"{_TEXT}p")))
    kind = cell.get(f"{_OFFICE}value-type")
    if _ERROR in cell.items():
        return text if text.startswith("#") else "#VALUE!"
    match kind:
        case "float" | "percentage" | "currency" if stated := cell.get(f"{_OFFICE}value"):
            return _number(
                float(stated), text, "%" if kind == "percentage" else cell.get(f"{_OFFICE}currency")
            )
        case "date":
            return datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]).replace(tzinfo=None)
        case "time" if match := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"]):
            days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
            return timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if match[1] else 1)
        case "boolean":
            return cell.get(f"{_OFFICE}boolean-value") == "true"
    if cell.get(f"{_TABLE}formula") and kind != "string" and cell.find(f"{_TEXT}p") is None:
        return UNSAVED_FORMULA
    return trimmed(cell.get(f"{_OFFICE}string-value") or text)


def _number(value: float, text: str, unit: str | None) -> Any:
    shown = None if unit else _SHOWN_NUMBER.fullmatch(text[:100])
    if shown is None:
        return figure(value, "", 0, unit or "")
    padded = shown[2].isdigit() and shown[2].startswith("0")
    return figure(value, shown[1], len(shown[2]) if padded else 0, shown[3])


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
