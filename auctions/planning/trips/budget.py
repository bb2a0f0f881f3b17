"""Which trips have to wait, when an operator's credit does not cover them all."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal

from auctions.planning.legs import TimedRoute
from auctions.planning.trips.dispatch import Dispatch
from auctions.planning.trips.routing import Wish

MAX_PLANS = 5
REPLANNING_SHARE = 0.2
"""Of the time. Beyond it, another plan might be cut short."""
NO_CREDIT = "It could cost more than is left of your credit limit. Pay what you owe, or bid less."


@dataclass(frozen=True, slots=True)
class Budget:
    left: Decimal
    cost: Callable[[str, Iterable[TimedRoute]], Decimal]
    """The most that the aircraft of this registration could pay for one of these routes."""

    def dispatch(
        self, plan: Callable[[Iterable[Wish]], Dispatch], trips: Collection[Wish], spent: Callable[[], float]
    ) -> Dispatch:
        """While there is time it plans again, so that a waiting trip keeps no aircraft from another."""
        waiting: set[int] = set()
        for _ in range(MAX_PLANS):
            planned = plan(trip for trip in trips if trip.id not in waiting)
            waiting |= (unmet := self._beyond(planned))
            if not unmet or spent() > REPLANNING_SHARE:
                break
        return _without(planned, waiting)

    def _beyond(self, dispatch: Dispatch) -> set[int]:
        """The IDs of the trips that do not fit. The soonest to leave go first, and then the most valuable."""
        offers = [(trip, name) for name, menu in dispatch.menus.items() for trip in menu]
        left, unmet, held = self.left, set(), dict.fromkeys(dispatch.menus, Decimal(0))
        for trip, name in sorted(offers, key=lambda offer: (offer[0].departs_at, -offer[0].bid, offer[0].id)):
            # An aircraft wins one route, so a second trip on its menu takes only what it costs more.
            more = max(
                Decimal(0), self.cost(name, (o.route for o in dispatch.menus[name][trip])) - held[name]
            )
            if more <= left:
                left, held[name] = left - more, held[name] + more
            else:
                unmet.add(trip.id)
        return unmet


def _without(dispatch: Dispatch, unmet: Collection[int]) -> Dispatch:
    menus = {
        name: {trip: options for trip, options in menu.items() if trip.id not in unmet}
        for name, menu in dispatch.menus.items()
    }
    return Dispatch(
        {name: menu for name, menu in menus.items() if menu},
        dispatch.causes | dict.fromkeys(unmet, NO_CREDIT),
        {pk: plan for pk, plan in dispatch.planned.items() if pk not in unmet},
    )
