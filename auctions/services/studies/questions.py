"""What may be asked about a cleared round. Each question has one spelling, so a repeat is recognised."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import Any, NoReturn

from auctions.formats.errors import Problem
from auctions.formats.numerals import plain
from auctions.mechanism.case import Case
from auctions.mechanism.feasibility.validity import MAX_BID
from auctions.models import Round, Study, User
from auctions.models.accounts import MAX_WEIGHT, MIN_WEIGHT
from auctions.selectors.accounts.roles import require_overseer
from auctions.selectors.rounds.records import unsealed_case, unsealed_result
from auctions.selectors.studies.explanations import visible_aircraft
from auctions.services.errors import RefusedError

Kind = Study.Kind

MOST_POINTS = 12
WEIGHT_RANGE = (MIN_WEIGHT, MAX_WEIGHT)
PARAMETERS = {
    Kind.FIRST_COME: (),
    Kind.CONGESTION: ("congestion_weights",),
    Kind.WEIGHTS: ("weights",),
    Kind.PRICING: (),
    Kind.STAND: ("vertiport",),
    Kind.PAD: ("vertiport",),
    Kind.WINNING_BID: ("aircraft", "route"),
}


@dataclass(frozen=True, slots=True)
class Question:
    title: str
    parameters: dict[str, Any] = field(default_factory=dict)
    solves: int = 1
    operator: str | None = None
    """The code of the operator that it is about."""


def check_question(actor: User, round: Round, kind: str, parameters: Mapping[str, Any]) -> Question:
    if kind not in Kind.values:
        _refuse("kind", f"Choose from: {', '.join(Kind.values)}.")
    kind = Kind(kind)
    if kind is not Kind.WINNING_BID:
        require_overseer(actor)
    if not isinstance(parameters, Mapping) or set(parameters) != set(PARAMETERS[kind]):
        _refuse("parameters", f"This study takes {' and '.join(PARAMETERS[kind]) or 'none'}.")
    case = unsealed_case(round)
    priced = len(case.operators) + 1
    match kind:
        case Kind.WINNING_BID:
            return _winning_bid(actor, round, case, **parameters)
        case Kind.CONGESTION:
            return _congestion(**parameters)
        case Kind.WEIGHTS:
            return Question(kind.label, {"weights": _weights(case, **parameters)}, priced)
        case Kind.STAND | Kind.PAD:
            place = parameters["vertiport"]
            if not isinstance(place, str) or place not in case.vertiports:
                _refuse("vertiport", f"{round} has no such vertiport.")
            return Question(f"{kind.label} at {case.vertiports[place].name}", {"vertiport": place}, priced)
        case _:
            return Question(kind.label, solves=priced if kind is Kind.PRICING else 1)


def _winning_bid(actor: User, round: Round, case: Case, aircraft: object, route: object) -> Question:
    found = visible_aircraft(actor, case, str(aircraft))
    route = str(route)
    if all(offered.id != route for offered in found.routes):
        _refuse("route", f"{found.id} had no such route in {round}.")
    if round.unproven:
        _refuse("", f"{round} was not proven optimal, so no bid was sure to win.")
    if unsealed_result(round).allocation.get(found.id) == route:
        _refuse("route", "This route was granted.")
    title = f"{Kind.WINNING_BID.label} for route {route} of {found.id}"
    return Question(title, {"aircraft": found.id, "route": route}, operator=found.operator)


def _congestion(congestion_weights: object) -> Question:
    place = "congestion_weights"
    if not isinstance(congestion_weights, list | tuple) or not 0 < len(congestion_weights) <= MOST_POINTS:
        _refuse(place, f"Give 1 to {MOST_POINTS} congestion weights.")
    weights = sorted(
        {_number(place, weight, Decimal(0), MAX_BID) for weight in congestion_weights}, key=Decimal
    )
    return Question(Kind.CONGESTION.label, {place: weights}, len(weights))


def _weights(case: Case, weights: object) -> dict[str, str]:
    if not isinstance(weights, Mapping) or not all(code in case.operators for code in weights):
        _refuse("weights", "Give weights by the codes of this round's operators.")
    given = {code: _number(f"weights.{code}", weights[code], *WEIGHT_RANGE) for code in sorted(weights)}
    changed = {
        code: weight for code, weight in given.items() if Decimal(weight) != case.operators[code].weight
    }
    if not changed:
        _refuse("", "These are the weights that the round had. Change at least one.")
    return changed


def _number(place: str, given: object, least: Decimal, most: Decimal) -> str:
    try:
        number = Decimal(str(given))
        usable = least <= number <= most and number == round(number, 6)
    except InvalidOperation:
        usable = False
    if not usable:
        _refuse(place, f"{str(given)[:20]!r} is no number from {least} to {most:,} with at most 6 decimals.")
    return plain(number)


def _refuse(place: str, cause: str) -> NoReturn:
    raise RefusedError([Problem(place, cause)])
