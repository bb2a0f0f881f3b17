"""The Plotly figure of any answer's table. studies/charts.js draws it."""

from collections.abc import Callable, Sequence
from textwrap import wrap
from typing import Any

from auctions.selectors.answers.shape import Column, Plot, Row, Table, Unit, hour_label
from frontend.studies.charts import floats, plain

MOST_LABELS = 30
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#56b4e9", "#8695a4", "#d55e00", "#cc79a7", "#14212e")
"""Okabe and Ito's, with grey for yellow. A column keeps its colour whichever others are empty."""
SHADES = [[0, "#e3effa"], [1, "#0a4a85"]]

Spelling = Callable[[Column, Any], str]


def figure(table: Table, spelt: Spelling) -> dict[str, Any] | None:
    if (plot := table.plot) is None:
        return None
    columns = [column for key in plot.values for column in table.columns if column.key == key]
    if plot.by_hour:
        labels = list(dict.fromkeys(row[plot.label] for row in table.rows))[:MOST_LABELS]
        data, across = _grid(table.rows, plot, columns[0], labels, spelt)
    else:
        rows = table.rows[:MOST_LABELS]
        labels = [row[plot.label] for row in rows]
        data = _ranges(rows, plot, columns, spelt) if plot.ranges else _bars(rows, plot, columns, spelt)
        across = {"rangemode": "tozero", "tickformat": ",~r"}
        if columns[0].unit is Unit.SHARE:
            across = {"range": [0, 1], "tickformat": ".0%"}
        elif columns[0].unit is Unit.COUNT and max(sum(row[c.key] for c in columns) for row in rows) < 6:
            across["dtick"] = 1
    layout: dict[str, Any] = {
        "height": 60 + len(labels) * (36 if plot.stacked else 44),
        "barmode": "relative" if plot.stacked else "group",
        "showlegend": False,  # the page has its own, which wraps on a phone
        "margin": {"l": 8, "r": 16, "t": 8, "b": 28},
        "xaxis": across,
        "yaxis": {
            "tickvals": list(range(len(labels))),
            "ticktext": [_wrapped(label) for label in labels],
            "range": [len(labels) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
        },
    }
    if plot.mark is not None:
        line = {"type": "line", "x0": plot.mark, "x1": plot.mark, "yref": "paper", "y0": 0, "y1": 1}
        layout["shapes"] = [line | {"line": {"dash": "dash", "width": 2, "color": COLOURS[5]}}]
    return {"data": data, "layout": layout}


def legend(figure: dict[str, Any]) -> list[tuple[str, str]]:
    """Names and colours, where there is more than one kind of bar."""
    return [(bar["name"], bar["marker"]["color"]) for bar in figure["data"] if bar.get("showlegend")]


def _bars(
    rows: Sequence[Row], plot: Plot, columns: Sequence[Column], spelt: Spelling
) -> list[dict[str, Any]]:
    traces = [
        _bar(rows, [f"{row[plot.label]}. {column.label}: {spelt(column, row[column.key])}" for row in rows])
        | {"name": column.label, "x": floats([row[column.key] for row in rows]), "marker": {"color": colour}}
        for column, colour in zip(columns, COLOURS, strict=False)
    ]
    drawn = [trace for trace in traces if any(trace["x"])] or traces[:1]
    return [trace | {"showlegend": len(columns) > 1} for trace in drawn]


def _ranges(
    rows: Sequence[Row], plot: Plot, columns: Sequence[Column], spelt: Spelling
) -> list[dict[str, Any]]:
    low, high = columns
    starts = [float(row[low.key] or 0) for row in rows]
    lengths = [float(row[high.key]) - start for row, start in zip(rows, starts, strict=True)]
    texts = [
        ", ".join(f"{c.label.lower()} {spelt(c, row[c.key])}" for c in columns if row[c.key] is not None)
        for row in rows
    ]
    return [_bar(rows, texts) | {"base": starts, "x": lengths, "marker": {"color": COLOURS[0]}}]


def _bar(rows: Sequence[Row], texts: Sequence[str]) -> dict[str, Any]:
    hover = {"hovertext": list(map(plain, texts)), "hoverinfo": "text"}
    return {"type": "bar", "orientation": "h", "y": list(range(len(rows))), **hover}


def _grid(
    rows: Sequence[Row], plot: Plot, column: Column, labels: Sequence[str], spelt: Spelling
) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    values = {(row[plot.label], row["hour"]): row[column.key] for row in rows}
    hours = range(24)
    grid = {
        "type": "heatmap",
        "x": [hour + 0.5 for hour in hours],
        "z": [floats([values.get((label, hour)) for hour in hours]) for label in labels],
        "text": [
            [
                plain(f"{label}, {hour_label(hour)}: {spelt(column, values.get((label, hour)))}")
                for hour in hours
            ]
            for label in labels
        ],
        "hoverinfo": "text",
        "hoverongaps": False,
        "zmin": min(0.0, float(min(values.values()))),
        "zmax": max(1.0, float(max(values.values()))),
        "colorscale": SHADES,
        "colorbar": {"thickness": 10, "outlinewidth": 0},
        "xgap": 1,
        "ygap": 2,
    }
    ticks = {"tickvals": list(range(0, 25, 6)), "range": [0, 24], "title": {"text": "Hour of the day"}}
    return [grid], ticks


def _wrapped(label: str) -> str:
    """In two short lines at most, which leave a phone room for the bars."""
    return "<br>".join(map(plain, wrap(label, 16, max_lines=2, placeholder="…")))
