"""How evenly one round treated its operators."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import permutations

from auctions.mechanism.case import Aircraft, Case, Route
from auctions.mechanism.case.money import to_unit
from auctions.mechanism.case.result import Result


@dataclass(frozen=True, slots=True)
class Treatment:
    """One operator's round. A request is an aircraft with at least one route on its menu."""

    operator: str
    requests: int
    granted: int
    delay: int
    """The slots by which its granted routes start after their first choices, in total."""
    charge: Decimal
    overtaken: int
    """The reversals of requested order that went against it."""
    overtakes: int
    currency: str = ""

    @property
    def share_granted(self) -> float | None:
        return self.granted / self.requests if self.requests else None

    @property
    def mean_delay(self) -> float | None:
        return self.delay / self.granted if self.granted else None

    @property
    def charge_per_flight(self) -> Decimal | None:
        return to_unit(Fraction(self.charge) / self.granted, self.currency) if self.granted else None


def fairness(case: Case, result: Result) -> tuple[Treatment, ...]:
    """Each operator's treatment, in the order of their IDs."""
    requests = Counter(aircraft.operator for aircraft in case.aircraft.values() if aircraft.routes)
    granted, delay = Counter[str](), Counter[str]()
    landings: dict[str, Counter[tuple[int, int, str]]] = defaultdict(Counter)
    for name, route_id in result.allocation.items():
        aircraft = case.aircraft[name]
        route, wanted = aircraft.route(route_id), _first_choice(aircraft)
        granted[aircraft.operator] += 1
        if route.bid == wanted.bid:
            wanted = route
        delay[aircraft.operator] += max(0, route.legs[0].starts - wanted.legs[0].starts)
        landing, asked = route.legs[-1], wanted.legs[-1]
        if landing.destination is not None and landing.destination == asked.destination:
            landings[landing.destination][asked.arrives, landing.arrives, aircraft.operator] += 1
    overtaken, overtakes = Counter[str](), Counter[str]()
    for queue in landings.values():
        for first, second in permutations(queue, 2):
            # The first asked to land before a rival, and lands after it.
            if first[0] < second[0] and first[1] > second[1] and first[2] != second[2]:
                overtaken[first[2]] += queue[first] * queue[second]
                overtakes[second[2]] += queue[first] * queue[second]
    return tuple(
        Treatment(
            o,
            requests[o],
            granted[o],
            delay[o],
            result.payments[o],
            overtaken[o],
            overtakes[o],
            case.currency,
        )
        for o in sorted(case.operators)
    )


def _first_choice(aircraft: Aircraft) -> Route:
    """Its highest bid, and of several the earliest."""
    return min(aircraft.routes, key=lambda route: (-route.bid, route.legs[0].starts, route.id))
