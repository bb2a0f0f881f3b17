"""An operator's charge and refused routes, explained. Overseers may see any operator's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import starmap

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Q

from auctions import models
from auctions.mechanism.analysis.explain import ChargeSplit, Obstacle, refusals, split_charge
from auctions.mechanism.case import Aircraft, Case, Leg
from auctions.mechanism.case.labels import name_leg, time_label
from auctions.mechanism.case.legs import with_origins
from auctions.mechanism.checker import won_bids
from auctions.mechanism.feasibility.alternatives import AsFlown
from auctions.models import Round, Study, User
from auctions.selectors.fleet.whereabouts import positions
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.planning import round_flyability
from auctions.selectors.rounds.lookup import cleared_rounds
from auctions.selectors.rounds.records import unsealed_case, unsealed_result
from auctions.selectors.studies.reports import studies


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
    """Its aircraft that asked to fly: first those granted nothing, then those granted a lesser route."""
    exact: tuple[Decimal, Decimal] | None = None
    """In a bounded round, the least and the most that its exact charge can be."""


@dataclass(frozen=True, slots=True)
class Itinerary:
    legs: tuple[Leg, ...]
    text: str


@dataclass(frozen=True, slots=True)
class ExplainedRoute:
    id: str
    bid: Decimal
    trip: Itinerary
    granted: bool
    obstacles: tuple[Obstacle, ...] = ()
    blocked: bool = False
    alternative: Itinerary | None = None
    winning_bid: Study | None = None
    """The latest request for its lowest winning bid."""


@dataclass(frozen=True, slots=True)
class ExplainedMenu:
    aircraft: str
    granted: bool
    routes: tuple[ExplainedRoute, ...]
    """The granted one comes first."""

    @property
    def first_choice(self) -> ExplainedRoute:
        return max(self.routes, key=lambda route: route.bid)

    @property
    def other_choices(self) -> list[ExplainedRoute]:
        first = self.first_choice
        return [route for route in self.routes if route is not first]

    @property
    def asked(self) -> bool:
        """Whether someone has asked what would have won one of its routes."""
        return any(route.winning_bid for route in self.routes)


def explainable_operators(viewer: User, round: Round) -> dict[str, str]:
    """The names, by code, of the operators of a cleared round whose affairs the viewer may see."""
    operators = sorted(_case(viewer, round).operators.values(), key=lambda o: (o.name, o.id))
    return {operator.id: operator.name for operator in operators if viewer.sees_bids_of(operator.id)}


def explain_charge(viewer: User, round: Round, operator: str | None = None) -> Charge:
    """The charge of the viewer's own operator, or of the one with this code."""
    case = _case(viewer, round)
    code = operator or (viewer.operator.code if viewer.operator else "")
    if code not in case.operators or not viewer.sees_bids_of(code):
        raise ObjectDoesNotExist(f"{round} has no such operator.")
    result = unsealed_result(round)
    asked = [
        name for name, aircraft in case.aircraft.items() if aircraft.operator == code and aircraft.routes
    ]

    def rank(name: str) -> tuple[int, str]:
        if name not in result.allocation:
            return 0, name
        aircraft = case.aircraft[name]
        lesser = aircraft.route(result.allocation[name]).bid < max(route.bid for route in aircraft.routes)
        return 1 if lesser else 2, name

    return Charge(
        operator=code,
        name=case.operators[code].name,
        weight=case.operators[code].weight,
        won=won_bids(case, result.allocation)[code],
        flights=sum(name in result.allocation for name in asked),
        split=split_charge(case, result, code),
        aircraft=tuple(sorted(asked, key=rank)),
        exact=result.charge_ranges.get(code),
    )


def explain_menus(viewer: User, round: Round, aircraft_ids: Sequence[str]) -> list[ExplainedMenu]:
    """Each route of these aircraft, with what stood in the way of those that were refused."""
    case, result = _case(viewer, round), unsealed_result(round)
    fleet = [visible_aircraft(viewer, case, name) for name in aircraft_ids]
    found_refusals = refusals(case, result, aircraft_ids, _as_flown(round, case, aircraft_ids))
    refused = {(found.aircraft, found.route): found for found in found_refusals}
    requests = studies(viewer).filter(round=round, kind=Study.Kind.WINNING_BID).order_by("pk")
    asked = {(study.parameters["aircraft"], study.parameters["route"]): study for study in requests}
    menus = []
    for aircraft in fleet:
        routes = []
        for route in aircraft.routes:
            trip, found = _itinerary(case, aircraft, route.legs), refused.get((aircraft.id, route.id))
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
                    alternative=_itinerary(case, aircraft, found.alternative) if found.alternative else None,
                    winning_bid=asked.get((aircraft.id, route.id)),
                )
            )
        routes.sort(key=lambda route: not route.granted)
        menus.append(ExplainedMenu(aircraft.id, aircraft.id in result.allocation, tuple(routes)))
    return menus


def _as_flown(round: Round, case: Case, aircraft_ids: Sequence[str]) -> dict[str, AsFlown]:
    """So that no alternative is beyond its aircraft, from where it stood as the round closed."""
    if round.imported:
        return {}
    fleet = models.Aircraft.objects.filter(
        registration__in=aircraft_ids, menus__round=round, menus__latest=True
    )
    where = positions(fleet, Q(reservation__granted_at__lte=round.closed_at) & ~Q(reservation__round=round))
    market, flyability = get_market(), round_flyability(round)
    return {
        row.registration: flyability.as_flown(where[row.pk], row.performance(market))
        if where[row.pk].code == case.aircraft[row.registration].menu_origin
        else lambda legs: None
        for row in fleet.select_related("type")
    }


def visible_aircraft(viewer: User, case: Case, aircraft_id: str) -> Aircraft:
    """A rival's aircraft is refused just as an unknown one is, so that no answer tells of its menu."""
    aircraft = case.aircraft.get(aircraft_id)
    if aircraft is None or not viewer.sees_bids_of(aircraft.operator):
        raise ObjectDoesNotExist("The round has no such aircraft.")
    return aircraft


def _case(viewer: User, round: Round) -> Case:
    return unsealed_case(cleared_rounds(viewer).get(pk=round.pk))


def _itinerary(case: Case, aircraft: Aircraft, legs: tuple[Leg, ...]) -> Itinerary:
    def in_short(origin: str | None, leg: Leg) -> str:
        named = name_leg(case, origin, leg, "outside the network", time_label)
        return replace(named, arrives=named.arrives if leg.destination else "", via="").text(" at ")

    return Itinerary(legs, ", then ".join(starmap(in_short, with_origins(aircraft.menu_origin, legs))))
