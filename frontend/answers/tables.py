"""An answer's table in words, with its chart."""

from dataclasses import dataclass
from typing import Any

from django.utils.html import escape
from django.utils.safestring import SafeString

from auctions.selectors.answers.shape import Column, Table, Unit, hour_label
from frontend.answers.figures import MOST_LABELS, figure, legend
from frontend.templatetags.market import money

OPEN_ROWS = 15
"""A longer table is folded away."""


@dataclass(frozen=True, slots=True)
class Shown:
    key: str
    title: str
    figure: dict[str, Any] | None
    note: str
    columns: list[Column]
    rows: list[SafeString]
    """The cells of each. A template would take most of a second over a thousand rows."""

    @property
    def legend(self) -> list[tuple[str, str]]:
        return legend(self.figure) if self.figure else []

    @property
    def open(self) -> bool:
        return len(self.rows) <= OPEN_ROWS


def shown(table: Table, currency: str) -> Shown:
    def spelt(column: Column, value: Any) -> str:
        if value is None:
            return "" if column.unit is Unit.FLAG else "–"
        if column.unit is Unit.MONEY:
            return money(value, currency).removesuffix(currency).strip()
        if column.unit is Unit.HOUR:
            return hour_label(value)
        return format(value, {Unit.COUNT: ",", Unit.NUMBER: ",.1f", Unit.SHARE: ".1%"}.get(column.unit, ""))

    columns = [
        column
        for column in table.columns
        if column.unit is not Unit.CODE
        and not (column.optional and not any(row[column.key] for row in table.rows))
    ]
    rows = [_cells([(column, spelt(column, row[column.key])) for column in columns]) for row in table.rows]
    notes = [f"Amounts are in {currency}."] if any(column.unit is Unit.MONEY for column in columns) else []
    if table.plot and len({row[table.plot.label] for row in table.rows}) > MOST_LABELS:
        notes.append(f"The chart shows the first {MOST_LABELS}, and the table all.")
    return Shown(table.key, table.title, figure(table, spelt), " ".join(notes), columns, rows)


def _cells(row: list[tuple[Column, str]]) -> SafeString:
    (_, name), *rest = row
    cells = [f'<th scope="row" class="text-cell">{escape(name)}</th>']
    for column, text in rest:
        if column.unit is Unit.FLAG and text:
            cells.append(f'<td class="flag-cell"><span class="badge warning">{escape(text)}</span></td>')
        else:
            cells.append(f'<td class="{column.unit}-cell">{escape(text)}</td>')
    return SafeString("".join(cells))
