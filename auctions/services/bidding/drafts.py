"""A menu that is ready to file, and the one way to it from a form, a request or a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet

from auctions.formats.errors import FormatError, Problems
from auctions.models import Aircraft, Market, Round
from auctions.planning.legs import TimedLeg, TimedRoute
from auctions.planning.planner import Planner, UntimedError
from auctions.planning.requested_legs import LegSketch
from auctions.selectors.fleet.whereabouts import Position, positions
from auctions.selectors.network.planning import load_planner
from auctions.services.bidding.fitting import Fit, fit_routes

ANYWHERE = "*"


@dataclass(frozen=True, slots=True)
class Draft:
    """A menu to file. One with no routes and no stay value withdraws the aircraft's menu."""

    aircraft: str
    routes: tuple[TimedRoute, ...] = ()
    stay_value: Decimal = Decimal(0)
    origin: str | None = ANYWHERE
    """The code of the vertiport that the bidder expects it to start from; None is outside the network."""
    replaces: int | None = None
    """The latest version that the bidder saw, 0 for none. If given, a newer one is not overwritten."""

    @property
    def withdraws(self) -> bool:
        return not self.routes and not self.stay_value


@dataclass(frozen=True, slots=True)
class RouteSketch:
    place: str
    """Where its bidder will find it, such as "row 7"."""
    bid: Decimal
    legs: Sequence[LegSketch]


@dataclass(frozen=True, slots=True)
class MenuSketch:
    """A menu as its bidder gives it, with times left open."""

    aircraft: str
    routes: Sequence[RouteSketch | TimedRoute]
    """A trip's routes come from the planner, and have all their times."""
    stay_value: Decimal | None = None
    origin: str | None = ANYWHERE
    """If it is not given, the aircraft must still be where it was when the times were filled in."""
    replaces: int | None = None


@dataclass(frozen=True, slots=True)
class Built:
    draft: Draft
    places: list[str]
    """The place of each route that is left in the draft."""
    note: str
    """How the routes were fitted to the round, if they had to be."""


class DraftBuilder:
    """Turns sketches for some aircraft into drafts for one round. Filing then judges the drafts."""

    def __init__(
        self, market: Market, round: Round, fleet: QuerySet[Aircraft], planner: Planner | None = None
    ) -> None:
        self.market, self.round, self.planner = market, round, planner or load_planner(round.grid)
        self.fleet = {aircraft.registration: aircraft for aircraft in fleet.select_related("type")}
        self._positions = positions(Aircraft.objects.filter(pk__in=[a.pk for a in self.fleet.values()]))

    def position(self, registration: str) -> Position:
        return self._positions[self.fleet[registration].pk]

    def legs(self, registration: str, sketches: Sequence[LegSketch]) -> tuple[TimedLeg, ...]:
        position, performance = self.position(registration), self.fleet[registration].performance(self.market)
        try:
            return self.planner.complete(position.code, sketches, performance, position.km)
        except UntimedError as error:
            raise FormatError.at("", str(error)) from None

    def build(self, sketch: MenuSketch, problems: Problems, fit: Fit | None = None) -> Built:
        """A route that cannot be timed is left out, and added to `problems`.

        Without `fit`, routes that begin too early stay as they are, and filing refuses them.
        """
        position, routes, places = self.position(sketch.aircraft), [], []
        for route in sketch.routes:
            if isinstance(route, TimedRoute):
                routes.append(route)
                places.append(sketch.aircraft)
                continue
            with problems.at(route.place):
                routes.append(TimedRoute(route.bid, self.legs(sketch.aircraft, route.legs)))
                places.append(route.place)
        kept, note = fit_routes(routes, self.round, position, fit) if fit else (dict(enumerate(routes)), "")
        origin = position.code if sketch.origin == ANYWHERE else sketch.origin
        stay_value = sketch.stay_value or Decimal(0)
        draft = Draft(sketch.aircraft, tuple(kept.values()), stay_value, origin, sketch.replaces)
        return Built(draft, [places[index] for index in kept], note)
