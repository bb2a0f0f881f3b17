"""Seeded rounds around San Francisco Bay, for benchmarks and tests.

Commuters fly towards the busy vertiports in a first wave and away from them in a second, so pads and
stands are scarce where and when everybody wants them.
"""

import math
import random
from dataclasses import dataclass, replace
from decimal import Decimal

from auctions.mechanism.case.inputs import (
    Aircraft,
    Case,
    Crossing,
    Leg,
    Movements,
    Operator,
    Profile,
    RollingLimit,
    Route,
    Sector,
    Table,
    Timeline,
    Vertiport,
)


@dataclass(frozen=True, slots=True)
class Size:
    vertiports: int
    aircraft: int
    operators: int
    slots: int
    routes: int


SIZES = {
    "tiny": Size(3, 6, 3, 8, 2),
    "small": Size(7, 40, 5, 36, 3),
    "city": Size(20, 200, 10, 48, 5),
    "metro": Size(50, 1000, 20, 96, 6),
    "region": Size(150, 5000, 30, 96, 6),
}

# Busiest first. Larger networks add numbered vertiports near these.
TOWNS = (
    ("San Francisco", 37.782, -122.408),
    ("Oakland", 37.807, -122.270),
    ("San José", 37.336, -121.891),
    ("Palo Alto", 37.442, -122.150),
    ("Millbrae", 37.598, -122.392),
    ("Berkeley", 37.871, -122.272),
    ("Fremont", 37.549, -121.986),
    ("San Rafael", 37.974, -122.535),
    ("Walnut Creek", 37.906, -122.062),
    ("Mountain View", 37.390, -122.082),
    ("Hayward", 37.669, -122.084),
    ("Redwood City", 37.480, -122.234),
    ("Richmond", 37.938, -122.345),
    ("Pleasanton", 37.663, -121.876),
    ("San Mateo", 37.555, -122.320),
    ("Concord", 37.977, -122.032),
    ("Cupertino", 37.323, -122.034),
    ("Vallejo", 38.108, -122.235),
    ("Daly City", 37.690, -122.466),
    ("Livermore", 37.682, -121.769),
)
WEIGHTS = ("1", "1", "1.2", "1.5", "1.8")


def make_case(size: str, seed: int, *, extended: bool = False, hard: bool = False) -> Case:
    """A round of one of the `SIZES`.

    `extended` adds every part of the whole model. `hard` adds shared pads and return trips everywhere.
    """
    if size not in SIZES:
        raise ValueError(f"There is no size {size}. Choose from: {', '.join(SIZES)}.")
    generator = _Generator(SIZES[size], random.Random(f"{size}/{seed}"))
    case = replace(generator.case(), seed=seed)
    if extended:
        case = generator.extend(case)
    return generator.harden(case) if hard else case


def _money(amount: float) -> Decimal:
    return Decimal(round(amount * 100)).scaleb(-2)


def _quadratic(step: Decimal, most: int) -> Table:
    return tuple(step * (count * (count - 1) // 2) for count in range(most + 1))


class _Generator:
    def __init__(self, size: Size, rng: random.Random) -> None:
        self.size = size
        self.rng = rng
        self.longest = max(1, min(8, size.slots // 6))
        pull = [1 / (rank + 2) for rank in range(size.vertiports)]
        self.stands = [max(2, math.ceil(1.3 * size.aircraft * share / sum(pull))) for share in pull]
        self.ports = [self._vertiport(rank, stands) for rank, stands in enumerate(self.stands)]

    def case(self) -> Case:
        size, rng = self.size, self.rng
        operators = [
            Operator(f"O{n:02}", f"Operator {n}", Decimal(rng.choice(WEIGHTS)))
            for n in range(1, size.operators + 1)
        ]
        shares = [1 / math.sqrt(rank) for rank in range(1, size.operators + 1)]
        owners = operators + rng.choices(operators, shares, k=size.aircraft - size.operators)
        homes = rng.sample(self.ports, size.aircraft, counts=self.stands)
        fleet = [self._aircraft(n, *pair) for n, pair in enumerate(zip(owners, homes, strict=True), 1)]
        return Case(
            Timeline(size.slots),
            vertiports={port.id: port for port in self.ports},
            operators={operator.id: operator for operator in operators},
            aircraft={aircraft.id: aircraft for aircraft in fleet},
            congestion_weight=Decimal(1),
            currency="USD",
        )

    def extend(self, case: Case) -> Case:
        """Add corridors, pad congestion, rolling limits, a cut, and varied aircraft."""
        sectors = [self._corridor(n) for n in range(1, max(2, self.size.vertiports // 2) + 1)]
        queueing = (_quadratic(Decimal(3), 3),) * self.size.slots
        ports = [
            replace(
                port,
                arrivals=replace(port.arrivals, congestion=queueing),
                departures=replace(port.departures, congestion=queueing),
            )
            for port in self.ports
        ]
        hub, second, third = ports[:3]
        halved = (*third.stands.capacity[:-2], *[self.stands[2] // 2] * 2)
        ports[2] = replace(third, stands=replace(third.stands, capacity=halved))
        pads = self._pads(self.stands[0])
        return replace(
            case,
            vertiports={port.id: port for port in ports},
            sectors={sector.id: sector for sector in sectors},
            limits=(
                RollingLimit((hub.id,), Movements.BOTH, 1, math.ceil(1.5 * pads)),
                RollingLimit((second.id, third.id), Movements.ARRIVALS, 4, 4 * pads, earlier=(1, 0, 1)),
            ),
            aircraft={name: self._vary(aircraft, sectors) for name, aircraft in case.aircraft.items()},
        )

    def harden(self, case: Case) -> Case:
        """Arrivals and departures share every vertiport's pads, and half the aircraft fly back."""
        shared = (
            RollingLimit((port.id,), Movements.BOTH, 1, math.ceil(1.3 * self._pads(stands)))
            for port, stands in zip(self.ports, self.stands, strict=True)
        )
        fleet = dict(case.aircraft)
        for name in self.rng.sample(list(fleet), len(fleet) // 2):
            aircraft, wait = fleet[name], self.rng.randint(2, 4)
            routes = tuple(self._round_trip(route, aircraft.origin, wait) for route in aircraft.routes)
            fleet[name] = replace(aircraft, routes=routes)
        return replace(case, limits=(*case.limits, *shared), aircraft=fleet)

    def _round_trip(self, route: Route, home: str | None, wait: int) -> Route:
        """With a leg back home, if it is one flight between vertiports and there is time."""
        leg, *more = route.legs
        if more or leg.departs is None or leg.destination is None or home is None:
            return route
        back = 2 * leg.arrives - leg.departs + wait
        if back >= self.size.slots:
            return route
        return Route(route.id, _money(1.6 * float(route.bid)), (leg, Leg(home, leg.arrives + wait, back)))

    def _profile(self, capacity: int, table: Table = ()) -> Profile:
        return Profile((capacity,) * self.size.slots, (table,) * self.size.slots)

    def _pads(self, stands: int) -> int:
        return math.ceil(2.2 * stands / self.size.slots)

    def _vertiport(self, rank: int, stands: int) -> Vertiport:
        ring, town = divmod(rank, len(TOWNS))
        name, latitude, longitude = TOWNS[town]
        if ring:
            name = f"{name} {ring + 1}"
            latitude = round(latitude + self.rng.uniform(-0.012, 0.012), 4)
            longitude = round(longitude + self.rng.uniform(-0.012, 0.012), 4)
        pads = self._profile(self._pads(stands))
        step = max(Decimal("0.01"), _money(self.rng.uniform(1, 2.5) / stands))
        parking = self._profile(stands, _quadratic(step, stands))
        return Vertiport(f"V{rank + 1:03}", name, latitude, longitude, pads, pads, parking)

    def _corridor(self, number: int) -> Sector:
        one, other = self.rng.sample(self.ports, 2)
        return Sector(
            f"S{number:03}",
            f"{one.name}–{other.name} corridor",
            round((one.latitude + other.latitude) / 2, 4),
            round((one.longitude + other.longitude) / 2, 4),
            self._profile(self.rng.randint(2, 3), _quadratic(Decimal(2), 3)),
        )

    def _flight_time(self, start: Vertiport, end: Vertiport) -> int:
        degrees = math.hypot(start.latitude - end.latitude, 0.79 * (start.longitude - end.longitude))
        return min(self.longest, math.ceil(self.longest * degrees / 0.7))

    def _aircraft(self, number: int, operator: Operator, home: Vertiport) -> Aircraft:
        size, rng = self.size, self.rng
        inbound = rng.random() < 0.6
        appeal = [
            0 if port is home else stands ** (2 if inbound else 1)
            for port, stands in zip(self.ports, self.stands, strict=True)
        ]
        goals = rng.choices(self.ports, appeal, k=2)
        wished = round(rng.gauss((0.3 if inbound else 0.6) * size.slots, size.slots / 12))
        first = max(0, min(wished, size.slots - 1 - self.longest - size.routes // 2))
        fare = rng.triangular(60, 450, 180)
        routes = []
        for n in range(size.routes):
            delay, fallback = divmod(n, 2)
            goal, departs = goals[fallback], first + delay
            bid = _money(fare * (1 - 0.06 * delay) * (rng.uniform(0.75, 0.9) if fallback else 1))
            leg = Leg(goal.id, departs, departs + self._flight_time(home, goal))
            routes.append(Route(f"R{n + 1}", bid, (leg,)))
        stay = _money(rng.uniform(0, 25))
        return Aircraft(
            f"N{number:04}", operator.id, home.id, stay, tuple(routes), appears=Decimal(rng.randrange(60))
        )

    def _vary(self, aircraft: Aircraft, sectors: list[Sector]) -> Aircraft:
        """Turn some aircraft into visitors, airborne ones, leavers, round trips and users of a corridor."""
        kind = self.rng.choices(
            ("visitor", "airborne", "leaver", "round trip", "corridor"), (2, 2, 1, 5, 10)
        )[0]
        corridor = self.rng.choice(sectors).id
        routes = []
        for route in aircraft.routes:
            (leg,) = route.legs
            assert leg.departs is not None
            if kind == "visitor":
                route = replace(route, legs=(replace(leg, departs=None),))
            elif kind == "leaver":
                route = replace(route, legs=(replace(leg, destination=None),))
            elif kind == "corridor":
                crossing = Crossing(corridor, (leg.departs + leg.arrives) // 2, leg.arrives)
                route = replace(route, legs=(replace(leg, crossings=(crossing,)),))
            elif kind == "round trip":
                route = self._round_trip(route, aircraft.origin, 1)
            routes.append(route)
        if kind == "airborne":
            lands = self.rng.randint(0, min(route.legs[0].departs or 0 for route in routes))
            return replace(aircraft, origin=None, committed=(Leg(aircraft.origin, None, lands),))
        return replace(aircraft, origin=None if kind == "visitor" else aircraft.origin, routes=tuple(routes))
