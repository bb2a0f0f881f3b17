"""The description of a round that both engines solve, so that each rule is written once.

Everything is listed in the order of a hash of the round's seed and the names. That order alone breaks
ties, so the order of filing changes nothing and no operator always wins.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from hashlib import blake2b
from typing import Protocol

from auctions.mechanism.case import Aircraft, Allocation, Case, Pricing, Table
from auctions.mechanism.clearing.scaling import find_scale
from auctions.mechanism.feasibility.usage import Ceilings, Use, flight_uses

WHOLE = 1e-6
"""How far from 0 or 1 a solver may leave a route's flow."""


@dataclass(frozen=True, slots=True)
class Choice:
    """An eligible route."""

    aircraft: str
    route: str
    value: Decimal
    """The bid times the operator's weight."""
    uses: tuple[Use, ...]
    """Its departures, sector slots and arrivals, in flying order."""


@dataclass(frozen=True, slots=True)
class Menu:
    """An aircraft that has something to choose."""

    aircraft: Aircraft
    stay_value: Decimal
    """The stay value times the operator's weight."""
    choices: tuple[Choice, ...]


@dataclass(frozen=True, slots=True, order=True)
class Quota:
    """One window of a rolling limit: routes may add at most `room` to these uses together."""

    uses: tuple[Use, ...]
    room: int


class Engine(Protocol):
    def solve(self, without: str | None = None) -> Allocation:
        """The best allocation, or an operator's counterfactual."""


class Model:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.ceilings = Ceilings(case)
        self.vertiports = self._shuffled(case.vertiports)
        self.sectors = self._shuffled(case.sectors)
        menus = (self._menu(case.aircraft[name]) for name in self._shuffled(case.aircraft))
        self.menus = [menu for menu in menus if menu.choices]
        self.choices = [choice for menu in self.menus for choice in menu.choices]
        self.takers: dict[Use, list[int]] = defaultdict(list)
        """For each movement and sector slot, the positions in `choices` of the routes that use it."""
        for position, choice in enumerate(self.choices):
            for use in choice.uses:
                self.takers[use].append(position)
        self.takers = dict(self.takers)
        self.quotas = self._quotas()
        self.scale = find_scale(case)

    def grounds(self, operator: str | None) -> bool:
        """Whether the operator's aircraft must stay in its counterfactual, besides bidding 0."""
        return operator is not None and self.case.pricing is Pricing.STATUS_QUO

    def winners(self, allocation: Allocation) -> set[str]:
        """The operators that need a solve. For any other, the optimal allocation is the counterfactual."""
        # Grounding an aircraft that stays changes nothing. Nor does a bid of 0 in place of one that lost.
        return {
            menu.aircraft.operator
            for menu in self.menus
            if menu.aircraft.id in allocation
            or (menu.stay_value and not self.grounds(menu.aircraft.operator))
        }

    def steps(self, table: Table, most: int) -> list[float]:
        """What the first, second, … `most`-th aircraft adds to the weighted congestion."""
        weight = self.case.congestion_weight
        rises = (weight * (table[n] - table[n - 1]) for n in range(1, min(len(table), most + 1)))
        steps = [float(min(rise, self.scale.steepest)) for rise in rises]
        return steps + [steps[-1] if steps else 0.0] * (most - len(steps))

    def allocation(self, granted: Iterable[int]) -> Allocation:
        """The allocation that grants the choices at these positions."""
        return dict(sorted((self.choices[n].aircraft, self.choices[n].route) for n in granted))

    def _shuffled(self, names: Iterable[str], within: str = "") -> list[str]:
        prefix = f"{self.case.seed}:{len(within)}:{within}:"
        return sorted(
            names, key=lambda name: blake2b((prefix + name).encode(errors="surrogatepass")).digest()
        )

    def _menu(self, aircraft: Aircraft) -> Menu:
        weight = self.case.operators[aircraft.operator].weight
        routes = {
            route.id: route
            for route in aircraft.routes
            if self.ceilings.eligible(route.legs, aircraft.menu_origin)
        }
        choices = tuple(
            Choice(
                aircraft.id,
                name,
                weight * routes[name].bid,
                tuple(flight_uses(self.case, aircraft.menu_origin, routes[name].legs)),
            )
            for name in self._shuffled(routes, within=aircraft.id)
        )
        return Menu(aircraft, weight * aircraft.stay_value, choices)

    def _quotas(self) -> list[Quota]:
        room: dict[tuple[Use, ...], int] = {}
        for window, most in self.ceilings.windows.items():
            if uses := tuple(sorted(use for use in window.uses if use in self.takers)):
                left = most - window.count(self.ceilings.idle)
                room[uses] = min(left, room.get(uses, left))
        return sorted(Quota(uses, left) for uses, left in room.items())
