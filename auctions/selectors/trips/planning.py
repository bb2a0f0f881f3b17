"""The dispatcher, loaded with one operator's fleet and trips and with what is public."""

import time
from collections.abc import Collection, Iterable

from django.db.models import BooleanField, ExpressionWrapper

from auctions.models import Market, Round, Trip
from auctions.models.trips import TripQuerySet, due, on_sale
from auctions.planning.planner import Planner
from auctions.planning.trips.budget import Budget
from auctions.planning.trips.dispatch import Airframe, Dispatch, dispatch
from auctions.planning.trips.routing import Router, Wish
from auctions.selectors.bidding.free_capacity import FreeCapacity
from auctions.selectors.fleet.whereabouts import active_aircraft, positions
from auctions.selectors.money.credit import Exposure, credit, limited
from auctions.selectors.network.planning import round_flyability

MAX_PLANNED = 2_000
SECONDS = 3
"""Trips and processor time for one operator in a round, so that none can hold up a closing."""


class TripPlanning:
    """What the operators of one round share. It holds no bid."""

    def __init__(self, market: Market, round: Round, horizon: int = 0) -> None:
        self.market, self.round = market, round
        self.capacity = FreeCapacity(round)
        flyability = round_flyability(round)
        self.router = Router(Planner(round.grid, flyability.chart), flyability, self.capacity, horizon)

    def dispatch(self, operator_id: int, trips: TripQuerySet, also: Collection[Trip] = ()) -> Dispatch:
        """For the operator's open trips among `trips`, and those in `also` as if they were due."""
        is_due = ExpressionWrapper(due(self.round, self.market.cadence), BooleanField())
        rows = trips.open().filter(on_sale(self.round), operator=operator_id).annotate(due=is_due)
        related = rows.prefetch_related("origin", "destination", "aircraft", "aircraft_type")
        wishes = [self.wish(trip, trip.due) for trip in related[:MAX_PLANNED]]
        wishes += map(self.wish, also)
        fleet, began = self.fleet(operator_id), time.thread_time()

        def spent() -> float:
            return (time.thread_time() - began) / SECONDS

        def plan(wishes: Iterable[Wish]) -> Dispatch:
            return dispatch(self.router, fleet, wishes, self.market.cadence_slots, spent)

        budget = self._budget(operator_id, fleet)
        return budget.dispatch(plan, wishes, spent) if budget else plan(wishes)

    def _budget(self, operator_id: int, fleet: list[Airframe]) -> Budget | None:
        """No earlier round counts, since it is billed or final by the time that this one closes."""
        if (operator := limited(operator_id)) is None:
            return None
        left, exposure = credit(operator, [self.round]).left, Exposure(self.round)
        origins = {aircraft.registration: aircraft.start.code for aircraft in fleet}
        return Budget(left, lambda name, routes: exposure.of_menu(origins[name], routes))

    def fleet(self, operator_id: int) -> list[Airframe]:
        fleet = active_aircraft().filter(operator=operator_id)
        filed = fleet.filter(menus__round=self.round.pk, menus__latest=True, menus__withdrawn=False)
        why_not = dict.fromkeys(filed.values_list("pk", flat=True), "has a menu filed by hand")
        aircraft, where = list(fleet), positions(fleet)
        return [
            Airframe(
                each.registration,
                each.type.code if each.type else None,
                each.performance(self.market),
                self.router.standing(where[each.pk]),
                "is grounded" if each.grounded else why_not.get(each.pk, ""),
            )
            for each in aircraft
        ]

    def wish(self, trip: Trip, due: bool = True) -> Wish:
        when = f"{trip.departs_at.astimezone(self.round.zone):%H:%M}"
        return Wish(
            trip.pk or 0,
            f"{trip.reference} at {when}" if trip.reference else f"the {when} to {trip.destination}",
            trip.origin.code,
            trip.destination.code,
            trip.departs_at,
            trip.latest_at,
            trip.bid,
            trip.loss_per_minute,
            trip.return_after_minutes,
            trip.aircraft.registration if trip.aircraft else None,
            trip.aircraft_type.code if trip.aircraft_type else None,
            trip.may_fetch,
            due,
        )
