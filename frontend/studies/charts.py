"""Plotly figures as plain data, each with the table behind it. studies/charts.js draws them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

# Okabe and Ito's colours, which colour-blind readers can tell apart. Lines differ by their dashes too.
COLOURS = ("#0072b2", "#e69f00", "#009e73")
DASHES = ("solid", "dash", "dot")
LONGEST_LABEL = 20
MOST_BARS = 30

Series = Mapping[str, Sequence[Any]]
"""Columns of numbers by their names. None is a gap."""


@dataclass(frozen=True, slots=True)
class Chart:
    title: str
    about: str
    figure: dict[str, Any]
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


def plain(text: str) -> str:
    """Plotly reads some HTML in its labels, so every name goes through this."""
    return re.sub("[&<>%]", lambda found: f"&#{ord(found[0])};", text)


def floats(values: Sequence[Any]) -> list[float | None]:
    return [None if value is None else float(value) for value in values]


def bars(
    title: str,
    about: str,
    operators: Sequence[str],
    series: Series,
    show: Callable[[Any], str],
    ticks: str = "",
) -> Chart:
    """One group of bars for each operator. `show` writes a number, and `ticks` is the axis's d3 format."""
    rows = _rows(operators, series, show)
    drawn = operators[:MOST_BARS]
    if len(drawn) < len(operators):
        about += f" The chart shows the first {MOST_BARS} operators, and the table all."
    # Bars stand at numbers, since two operators of a case file may have one name.
    places = list(range(len(drawn)))
    data = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "x": floats(values[:MOST_BARS]),
            "y": places,
            "marker": {"color": COLOURS[column]},
            "text": [row[column + 1] for row in rows[:MOST_BARS]],
            "textposition": "outside",
            "cliponaxis": False,
            "constraintext": "none",
            "hovertext": [plain(f"{row[0]}: {row[column + 1]}") for row in rows[:MOST_BARS]],
            "hoverinfo": "text",
        }
        for column, (name, values) in enumerate(series.items())
    ]
    labels = [name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 1]}…" for name in drawn]
    layout = {
        "height": 70 + len(drawn) * (12 + 16 * len(series)),
        "xaxis": _value_axis(series, ticks),
        "yaxis": {
            "tickvals": places,
            "ticktext": list(map(plain, labels)),
            "range": [len(drawn) - 0.5, -0.5],
        },
    }
    return Chart(title, about, {"data": data, "layout": layout}, ["Operator", *series], rows)


def lines(
    title: str,
    about: str,
    rounds: Mapping[int, str],
    series: Series,
    show: Callable[[Any], str],
    ticks: str = "",
) -> Chart:
    """One line for each series, across rounds that are given by their IDs and labels."""
    rows = _rows(list(rounds.values()), series, show)
    data = [
        {
            "type": "scatter",
            "mode": "lines+markers" if len(rounds) <= 40 else "lines",
            "name": name,
            "x": list(rounds),
            "y": floats(values),
            "cliponaxis": False,
            "line": {"color": COLOURS[column], "dash": DASHES[column]},
            "hovertext": [plain(f"Round {row[0]}: {row[column + 1]}") for row in rows],
            "hoverinfo": "text",
        }
        for column, (name, values) in enumerate(series.items())
    ]
    across = {"title": {"text": "Round"}, "tickformat": "d"} | (
        {"tickvals": list(rounds)} if len(rounds) < 12 else {}
    )
    layout = {"height": 280, "xaxis": across, "yaxis": _value_axis(series, ticks)}
    return Chart(title, about, {"data": data, "layout": layout}, ["Round", *series], rows[::-1])


def _rows(labels: Sequence[str], series: Series, show: Callable[[Any], str]) -> list[list[str]]:
    return [
        [label, *("–" if value is None else show(value) for value in values)]
        for label, *values in zip(labels, *series.values(), strict=True)
    ]


def _value_axis(series: Series, ticks: str) -> dict[str, Any]:
    axis: dict[str, Any] = {"rangemode": "tozero", "tickformat": ticks}
    largest = max((abs(v) for values in series.values() for v in floats(values) if v), default=0)
    if not largest:
        axis["range"] = [0, 1]
    if ticks == "d" and largest < 6:
        axis["dtick"] = 1
    return axis
