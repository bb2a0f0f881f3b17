"""The charts of each page."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any

from auctions.formats.numerals import plain
from auctions.models import Round
from auctions.selectors.studies.reports import Report
from auctions.selectors.studies.trends import Point
from frontend.studies.charts import COLOURS, Chart, bars, floats, lines
from frontend.templatetags.market import money, when

percent = "{:.0%}".format


def fairness_charts(report: Report, round: Round) -> list[Chart]:
    rows = [treatment for treatment in report.treatments if treatment.requests]
    if not rows:
        return []
    names = [report.case.operators[row.operator].name for row in rows]
    clock = report.case.timeline.clock
    scale, unit = (clock.slot_minutes, "Minutes") if clock else (1, "Slots")
    delays = [None if row.mean_delay is None else row.mean_delay * scale for row in rows]
    return [
        bars(
            "Share of requests granted",
            "A request is an aircraft with at least one route on its menu.",
            names,
            {"Granted": [row.share_granted for row in rows]},
            percent,
            ".0%",
        ),
        bars(
            f"Delay from first choice, in {unit.lower()}",
            "How much later a granted route starts than the one with the highest bid, on average.",
            names,
            {unit: delays},
            "{:.1f}".format,
        ),
        bars(
            _in("Charge per flight", round.currency),
            "The operator's one charge for the round, over its granted routes.",
            names,
            {"Charge per flight": [row.charge_per_flight for row in rows]},
            money,
        ),
        bars(
            "Reversals of requested order",
            "A flight is overtaken by each rival's that asked to land there later, and lands earlier.",
            names,
            {"Overtaken": [row.overtaken for row in rows], "Overtakes": [row.overtakes for row in rows]},
            str,
            "d",
        ),
    ]


def comparison_charts(answer: Mapping[str, Any], labels: Sequence[str], currency: str) -> list[Chart]:
    sides = dict(zip(labels, (answer["cleared"]["operators"], answer["studied"]["operators"]), strict=True))
    names = [operator["name"] for operator in answer["cleared"]["operators"]]

    def series(figure: str) -> dict[str, list[Any]]:
        return {label: [operator[figure] for operator in side] for label, side in sides.items()}

    return [
        bars("Routes granted", "By operator.", names, series("granted"), str, "d"),
        bars(_in("Charges", currency), "By operator.", names, series("charge"), money),
    ]


def curve_charts(answer: Mapping[str, Any]) -> list[Chart]:
    points, cleared = answer["points"], answer["cleared"]

    def weight(point: Mapping[str, Any]) -> str:
        return plain(Decimal(point["congestion_weight"]))

    def place(point: Mapping[str, Any]) -> list[float | None]:
        return floats([point["congestion"], point["weighted_bids"]])

    # Several weights may give one allocation, and their labels would lie on top of each other.
    spots = [(spot, [weight(point) for point in same]) for spot, same in groupby(points, place)]
    curve = {
        "type": "scatter",
        "mode": "lines+markers+text",
        "name": "Best at each weight",
        "x": [x for (x, _), _ in spots],
        "y": [y for (_, y), _ in spots],
        "text": [f"λ {same[0]}" if len(same) == 1 else f"λ {same[0]}–{same[-1]}" for _, same in spots],
        "textposition": "bottom right",
        "cliponaxis": False,
        "line": {"color": COLOURS[0]},
        "hovertemplate": "%{text}: bids %{y:,.2f}, congestion %{x:,.2f}<extra></extra>",
    }
    x, y = place(cleared)
    actual = {
        "type": "scatter",
        "mode": "markers",
        "name": f"As cleared, at λ {weight(cleared)}",
        "x": [x],
        "y": [y],
        "marker": {"color": COLOURS[1], "size": 11, "symbol": "diamond-open", "line": {"width": 2}},
        "hoverinfo": "name",
    }
    layout = {
        "height": 420,
        "xaxis": {"title": {"text": "Congestion, before its weight", "standoff": 10}},
        "yaxis": {"title": {"text": "Weighted bids won"}},
    }
    rows = [
        [weight(p), money(p["weighted_bids"]), money(p["congestion"]), money(p["welfare"]), str(p["granted"])]
        for p in points
    ]
    return [
        Chart(
            "What less congestion costs",
            "Each point is the best allocation at one congestion weight λ. Up and to the left is better.",
            {"data": [curve, actual], "layout": layout},
            ["λ", "Weighted bids won", "Congestion", "Welfare", "Routes granted"],
            rows,
        )
    ]


def trend_charts(points: Sequence[Point]) -> list[Chart]:
    rounds = {point.round_id: f"{point.round_id} ({when(point.starts_at)})" for point in points}
    currency = " and ".join(dict.fromkeys(point.currency for point in points))
    shares = {
        "Requests granted": [point.share_granted for point in points],
        "Landings used": [point.landing_use for point in points],
        "Stands used": [point.stand_use for point in points],
    }
    welfare = {"Welfare": [point.welfare for point in points]}
    if any(point.gap for point in points):
        welfare["Most that was possible"] = [point.welfare + float(point.gap or 0) for point in points]
    return [
        lines(
            _in("Welfare", currency),
            "Weighted bids won, less weighted congestion. Parked aircraft can make it negative.",
            rounds,
            welfare,
            money,
        ),
        lines(
            _in("Revenue", currency),
            "The charges of each round, before refunds.",
            rounds,
            {"Revenue": [point.revenue for point in points]},
            money,
        ),
        lines(
            "Use",
            "Landings and stands are shares of the capacity over the round's horizon, with earlier grants.",
            rounds,
            shares,
            percent,
            ".0%",
        ),
    ]


def _in(title: str, currency: str) -> str:
    return f"{title}, in {currency}" if currency else title
