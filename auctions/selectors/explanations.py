"""An operator's charge and refused routes, explained. Overseers may see any operator's."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.core.exceptions import ObjectDoesNotExist

from auctions.mechanism.case import Aircraft, Case, Leg
from auctions.mechanism.checker import won_bids
from auctions.mechanism.explain import ChargeSplit, Obstacle, refusals, split_charge
from auctions.mechanism.labels import time_label
from auctions.mechanism.legs import with_origins
from auctions.models import Round, Study, User
from auctions.selectors.rounds import cleared_rounds, unsealed_case, unsealed_result
from auctions.selectors.studies import studies


@dataclass(frozen=True, slots=True)
class Charge:
    operator: str
    name: str
    weight: Decimal
    won: Decimal
    """Its granted bids and stay values."""
    flights: int
    split: ChargeSplit
    aircraft: tuple[str, ...]
    """Its aircraft that asked to fly, starting with those that were granted nothing."""


@dataclass(frozen=True, slots=True)
class Trip:
    legs: tuple[Leg, ...]
    text: str


@dataclass(frozen=True, slots=True)
class ExplainedRoute:
    id: str
    bid: Decimal
    trip: Trip
    granted: bool
    obstacles: tuple[Obstacle, ...] = ()
    blocked: bool = False
    alternative: Trip | None = None
    winning_bid: Study | None = None
    """The latest request for its lowest winning bid."""


@dataclass(frozen=True, slots=True)
class ExplainedMenu:
    aircraft: str
    granted: bool
    routes: tuple[ExplainedRoute, ...]


def explainable_operators(viewer: User, round: Round) -> dict[str, str]:
    """The names, by code, of the operators of a cleared round whose affairs the viewer may see."""
    operators = sorted(_case(viewer, round).operators.values(), key=lambda o: (o.name, o.id))
    return {operator.id: operator.name for operator in operators if _may_see(viewer, operator.id)}


def explain_charge(viewer: User, round: Round, operator: str | None = None) -> Charge:
    """The charge of the viewer's own operator, or of the one with this code."""
    case = _case(viewer, round)
    code = operator or (viewer.operator.code if viewer.operator else "")
    if code not in case.operators or not _may_see(viewer, code):
        raise ObjectDoesNotExist(f"{round} has no such operator.")
    result = unsealed_result(round)
    asked = [
        name for name, aircraft in case.aircraft.items() if aircraft.operator == code and aircraft.routes
    ]
    return Charge(
        operator=code,
        name=case.operators[code].name,
        weight=case.operators[code].weight,
        won=won_bids(case, result.allocation)[code],
        flights=sum(name in result.allocation for name in asked),
        split=split_charge(case, result, code),
        aircraft=tuple(sorted(asked, key=lambda name: (name in result.allocation, name))),
    )


def explain_menus(viewer: User, round: Round, aircraft_ids: Sequence[str]) -> list[ExplainedMenu]:
    """Each route of these aircraft, with what stood in the way of those that were refused."""
    case, result = _case(viewer, round), unsealed_result(round)
    fleet = [visible_aircraft(viewer, case, name) for name in aircraft_ids]
    refused = {(found.aircraft, found.route): found for found in refusals(case, result, aircraft_ids)}
    requests = studies(viewer).filter(round=round, kind=Study.Kind.WINNING_BID).order_by("pk")
    asked = {(study.parameters["aircraft"], study.parameters["route"]): study for study in requests}
    menus = []
    for aircraft in fleet:
        routes = []
        for route in aircraft.routes:
            trip, found = _trip(case, aircraft, route.legs), refused.get((aircraft.id, route.id))
            if found is None:
                routes.append(ExplainedRoute(route.id, route.bid, trip, granted=True))
                continue
            routes.append(
                ExplainedRoute(
                    route.id,
                    route.bid,
                    trip,
                    granted=False,
                    obstacles=found.obstacles,
                    blocked=found.blocked,
                    alternative=_trip(case, aircraft, found.alternative) if found.alternative else None,
                    winning_bid=asked.get((aircraft.id, route.id)),
                )
            )
        routes.sort(key=lambda route: not route.granted)
        menus.append(ExplainedMenu(aircraft.id, aircraft.id in result.allocation, tuple(routes)))
    return menus


def visible_aircraft(viewer: User, case: Case, aircraft_id: str) -> Aircraft:
    """A rival's aircraft is refused just as an unknown one is, so that no answer tells of its menu."""
    aircraft = case.aircraft.get(aircraft_id)
    if aircraft is None or not _may_see(viewer, aircraft.operator):
        raise ObjectDoesNotExist("The round has no such aircraft.")
    return aircraft


def _may_see(viewer: User, operator: str) -> bool:
    return viewer.oversees or (viewer.operator is not None and viewer.operator.code == operator)


def _case(viewer: User, round: Round) -> Case:
    return unsealed_case(cleared_rounds(viewer).get(pk=round.pk))


def _trip(case: Case, aircraft: Aircraft, legs: tuple[Leg, ...]) -> Trip:
    def at(place: str | None, slot: int | None) -> str:
        if place is None or slot is None:
            return "outside the network"
        return f"{case.vertiports[place].name} at {time_label(case.timeline, slot)}"

    hops = (
        f"{at(origin, leg.departs)} → {at(leg.destination, leg.arrives)}"
        for origin, leg in with_origins(aircraft.menu_origin, legs)
    )
    return Trip(legs, ", then ".join(hops))
