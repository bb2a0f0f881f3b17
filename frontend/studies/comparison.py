"""A study's answer beside the round as it was cleared: the finding in a sentence, and the figures."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from auctions.formats.numerals import plain
from auctions.models import Study
from frontend.templatetags.market import money

FIGURES = {
    "welfare": "Welfare",
    "weighted_bids": "Weighted bids won",
    "bids": "Bids won, unweighted",
    "congestion": "Congestion, before its weight",
    "revenue": "Revenue",
    "granted": "Routes granted",
}


@dataclass(frozen=True, slots=True)
class Comparison:
    labels: tuple[str, str]
    finding: str
    rows: list[tuple[str, str, str, str]]
    """A figure's name, its two values, and the change."""


def comparison(study: Study) -> Comparison:
    answer = study.answer or {}
    cleared, studied = answer["cleared"], answer["studied"]
    labels = {
        Study.Kind.FIRST_COME: ("Auction", "First come"),
        Study.Kind.PRICING: (cleared["pricing"].capitalize(), studied["pricing"].capitalize()),
    }.get(Study.Kind(study.kind), ("As cleared", Study.Kind(study.kind).label))
    change = {figure: Decimal(studied[figure]) - Decimal(cleared[figure]) for figure in FIGURES}
    rows = []
    for figure, name in FIGURES.items():
        show = _count if figure == "granted" else money
        sign = "+" if change[figure] > 0 else ""
        rows.append((name, show(cleared[figure]), show(studied[figure]), sign + show(change[figure])))
    if study.kind == Study.Kind.WEIGHTS:
        rows += [
            (f"Weight of {before['name']}", plain(Decimal(before["weight"])), after["weight"], "")
            for before, after in zip(cleared["operators"], studied["operators"], strict=True)
            if before["operator"] in study.parameters["weights"]
        ]
    return Comparison(labels, _finding(study, change, answer["changed"]), rows)


def _count(number: int | Decimal) -> str:
    return f"{number:,}".replace("-", "−")


def _finding(study: Study, change: dict[str, Decimal], changed: int) -> str:
    # Welfare under other weights is on another scale, and a pricing rule changes only the charges.
    figure, name = {
        Study.Kind.WEIGHTS: ("bids", "The unweighted bids won"),
        Study.Kind.PRICING: ("revenue", "Revenue"),
    }.get(Study.Kind(study.kind), ("welfare", "Welfare"))
    amount = money(abs(change[figure]), study.round.currency)
    if amount == money(0, study.round.currency):
        outcome = "the same"
    else:
        outcome = f"{amount} {'higher' if change[figure] > 0 else 'lower'}"
    return f"{name} would have been {outcome}, and {changed or 'no'} aircraft would have had another result."


def doubt(answer: Mapping[str, Any]) -> Decimal | None:
    """The widest gap of the outcomes in an answer. None if none is bounded."""
    outcomes = [answer["cleared"], *(answer.get("points") or [answer["studied"]])]
    return max((Decimal(one["gap"]) for one in outcomes if one.get("gap") is not None), default=None)
