"""Generated demand. Like any operator, it knows the network and its own fleet, and no rival's bid."""

import random
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from auctions.demo.bay import VERTIPORTS
from auctions.mechanism.case.geometry import distance_km
from auctions.models import Aircraft, Market, Round, Sector, User, Vertiport
from auctions.planning.legs import TimedCrossing, TimedLeg, TimedRoute
from auctions.planning.performance import Performance
from auctions.selectors.fleet.whereabouts import Position, active_aircraft, positions
from auctions.services.bidding.drafts import Draft
from auctions.services.bidding.menus import file_menus

LEAD_SLOTS = 15
"""An aircraft looks for passengers only once it will be ready this soon."""
ROUND_TRIP_SHARE = 0.15


class Demand:
    def __init__(self, market: Market, round: Round, rng: random.Random) -> None:
        self.market, self.round, self.rng = market, round, rng
        self.vertiports = list(Vertiport.objects.order_by("code"))
        self.sectors = list(Sector.objects.order_by("code"))

    def bid(self, user: User, share: float, *, now: datetime) -> None:
        """File menus for about this share of the operator's free aircraft."""
        fleet = (
            active_aircraft()
            .filter(operator=user.operator_id, grounded=False)
            .exclude(menus__round=self.round)
        )
        where = positions(fleet)
        drafts = [
            Draft(aircraft.registration, routes, Decimal(self.rng.randint(0, 12)))
            for aircraft in fleet
            if where[aircraft.pk].ready_slot(self.round.grid) <= LEAD_SLOTS
            and self.rng.random() < share
            and (routes := tuple(self._routes(aircraft, where[aircraft.pk])))
        ]
        file_menus(user, self.round.pk, drafts, now=now)

    def _routes(self, aircraft: Aircraft, position: Position) -> Iterator[TimedRoute]:
        """A trip at a few times, each later one for less, and a second choice of destination."""
        origin, rng = position.vertiport, self.rng
        others = [vertiport for vertiport in self.vertiports if vertiport != origin]
        if not others:
            return
        appeal = [VERTIPORTS[v.code][4] if v.code in VERTIPORTS else 3 for v in others]
        first, second = rng.choices(others, appeal, k=2)
        departs = position.ready_slot(self.round.grid) + rng.randint(0, 5)
        worth = rng.uniform(0.7, 1.4)
        performance = aircraft.performance(self.market)
        options = [
            ([self._leg(performance, origin, first, departs + delay)], 1 - 0.04 * delay)
            for delay in (0, 2, 5)
        ]
        if second != first:
            options += [
                ([self._leg(performance, origin, second, departs + delay)], 0.8 - 0.04 * delay)
                for delay in (1, 4)
            ]
        if origin and rng.random() < ROUND_TRIP_SHARE:
            out = options[0][0][0]
            ready = self.round.grid.slot_from(performance.ready_at(out.arrives_at))
            options.append(([out, self._leg(performance, first, origin, ready)], 0.85))
        for legs, discount in options:
            if legs[-1].arrives_at <= self.round.last_slot_at:
                fare = sum(70 + (leg.arrives_at - leg.begins_at).total_seconds() / 6 for leg in legs)
                yield TimedRoute(Decimal(round(fare * worth * discount)), tuple(legs))

    def _leg(
        self, performance: Performance, origin: Vertiport | None, destination: Vertiport, slot: int
    ) -> TimedLeg:
        grid = self.round.grid
        if origin is None:
            return TimedLeg(destination.code, None, grid.time(slot))
        slots = performance.flight_time([origin, destination], grid.slot_minutes) // grid.length
        crossings: list[TimedCrossing] = []
        for sector in self.sectors:
            before, after = distance_km(origin, sector), distance_km(sector, destination)
            if not crossings and slots > 2 and before + after < 1.08 * distance_km(origin, destination):
                enters = slot + min(slots - 2, max(1, int(slots * before / (before + after))))
                crossings.append(TimedCrossing(sector.code, grid.time(enters), grid.time(enters + 1)))
        return TimedLeg(destination.code, grid.time(slot), grid.time(slot + slots), tuple(crossings))
