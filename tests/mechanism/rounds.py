"""Rounds for tests: built by hand, or small and random."""

import random
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate

from auctions.mechanism.case import (
    Aircraft,
    Case,
    Crossing,
    Leg,
    Movements,
    Operator,
    Pricing,
    Profile,
    RollingLimit,
    Route,
    Sector,
    Timeline,
    Vertiport,
)

SLOTS = 4


def profile(capacity=None, table=()):
    capacities = tuple(capacity) if isinstance(capacity, list) else (capacity,) * SLOTS
    return Profile(capacities, (tuple(map(Decimal, table)),) * SLOTS)


def port(name, *, arrivals=None, departures=None, stands=None, table=()):
    return Vertiport(name, name, 0.0, 0.0, profile(arrivals), profile(departures), profile(stands, table))


def sector(name, capacity):
    return Sector(name, name, 0.0, 0.0, profile(capacity))


def plane(name, origin, *offers, stay=0, **more):
    """Its operator is the first letter of its name. An offer is a bid and legs; routes are named 1, 2, …"""
    routes = tuple(Route(str(n), Decimal(bid), tuple(legs)) for n, (bid, *legs) in enumerate(offers, 1))
    return Aircraft(name, name[0], origin, Decimal(stay), routes, **more)


def round_of(ports, fleet, *, sectors=(), weights=None, **more):
    operators = {aircraft.operator for aircraft in fleet}
    return Case(
        Timeline(SLOTS),
        {vertiport.id: vertiport for vertiport in ports},
        {name: Operator(name, name, Decimal((weights or {}).get(name, 1))) for name in sorted(operators)},
        {aircraft.id: aircraft for aircraft in fleet},
        {each.id: each for each in sectors},
        **more,
    )


def one_landing(first=12, second=7, **more):
    """A1 and B1 want the only landing at Q."""
    fleet = [plane("A1", "P", (first, Leg("Q", 0, 1))), plane("B1", "P", (second, Leg("Q", 0, 1)))]
    return round_of([port("P"), port("Q", arrivals=1)], fleet, **more)


def triangle(bids=(10, 11, 12)):
    """Any two of three flights clash in a sector, so the relaxation grants half of each."""
    paths = [("X", 0), ("Y", 1)], [("Y", 1), ("Z", 2)], [("X", 0), ("Z", 2)]
    fleet = [
        plane(name, "P", (bid, Leg("Q", 0, 3, tuple(Crossing(s, t, t + 1) for s, t in path))))
        for name, bid, path in zip(("A1", "B1", "C1"), bids, paths, strict=True)
    ]
    return round_of([port("P"), port("Q")], fleet, sectors=[sector(name, 1) for name in "XYZ"])


def shuffled(case, seed):
    """The same round, filed in another order."""
    rng = random.Random(seed)

    def mix(items):
        return tuple(rng.sample(list(items), len(items)))

    fleet = {
        name: replace(aircraft, routes=mix(aircraft.routes)) for name, aircraft in mix(case.aircraft.items())
    }
    return replace(
        case,
        aircraft=fleet,
        vertiports=dict(mix(case.vertiports.items())),
        operators=dict(mix(case.operators.items())),
        sectors=dict(mix(case.sectors.items())),
        limits=mix([replace(limit, vertiports=mix(limit.vertiports)) for limit in case.limits]),
    )


# How money is drawn: a bid, the weights to choose from, and the unit of a step of congestion.
MONEY = {
    "cents": (lambda rng: Decimal(rng.randrange(3000)) / 100, ("1", "1", "1.25", "2"), "0.5"),
    "ties": (lambda rng: Decimal(rng.randrange(3)), ("1",), "1"),
    "huge bids": (
        lambda rng: rng.choice([1, 9_999_999, 9_999_999]) + Decimal(rng.randrange(4)) / 100,
        ("1", "1", "3"),
        "0.01",
    ),
    "tiny steps": (lambda rng: Decimal(rng.randrange(5, 7)), ("1",), "1e-9"),
    "far weights": (
        lambda rng: rng.choice([0, 0, 9_999_999]) + Decimal(rng.randrange(4)) / 100,
        ("0.01", "10"),
        "0.0001",
    ),
    "tiny weights": (lambda rng: Decimal(rng.randrange(9)) / 100, ("0.000001", "0.000003"), "1e-8"),
    "steep steps": (lambda rng: Decimal(rng.randrange(900)) / 100, ("1", "2"), "1e5"),
}


def random_round(seed, *, money="cents", aircraft=5, crowded=False):
    """Every part of the model turns up. A crowded round fights over few pads and sectors."""
    return _Draw(random.Random(f"{seed}/{money}"), *MONEY[money], crowded).case(aircraft, seed)


class _Draw:
    def __init__(self, rng, bid, weights, unit, crowded):
        self.rng, self.bid, self.weights, self.unit, self.crowded = rng, bid, weights, Decimal(unit), crowded
        self.slots = rng.randint(3, 4) if crowded else rng.randint(1, 5)
        self.ports = list("PQR")[: rng.randint(2, 3)]
        self.sectors = list("XY")[: 2 if crowded else rng.randint(0, 2)]

    def case(self, size, seed):
        rng = self.rng
        fleet = [self.aircraft(f"N{n}") for n in range(size)]
        pads, stands = ([1], [2, 3, None]) if self.crowded else ([0, 1, 1, 1, 2, None], [1, 2, 2, 3, None])
        return Case(
            Timeline(self.slots),
            {
                name: Vertiport(
                    name, name, 0.0, 0.0, self.profile(pads), self.profile(pads), self.profile(stands)
                )
                for name in self.ports
            },
            {a.operator: Operator(a.operator, "", Decimal(rng.choice(self.weights))) for a in fleet},
            {aircraft.id: aircraft for aircraft in fleet},
            {name: Sector(name, name, 0.0, 0.0, self.profile(pads)) for name in self.sectors},
            tuple(self.limit() for _ in range(rng.choice([0, 0, 1, 2]))),
            Decimal(rng.choice([0, 1, 1, 2])),
            rng.choice(list(Pricing)),
            seed,
        )

    def profile(self, capacities):
        rng = self.rng
        usual, table = rng.choice(capacities), self.table()
        return Profile(
            tuple(rng.choice(capacities) if rng.random() < 0.2 else usual for _ in range(self.slots)),
            tuple(self.table() if rng.random() < 0.2 else table for _ in range(self.slots)),
        )

    def table(self):
        steps = sorted(self.rng.randrange(4) * self.unit for _ in range(self.rng.randrange(6)))
        return tuple(accumulate(steps, initial=Decimal(0))) if self.rng.random() < 0.6 else ()

    def limit(self):
        rng = self.rng
        return RollingLimit(
            tuple(rng.sample(self.ports, rng.randint(1, 2))),
            rng.choice(list(Movements)),
            rng.randint(1, 4),
            rng.randint(1, 3),
            tuple(rng.randrange(3) for _ in range(rng.randrange(4))),
        )

    def aircraft(self, name):
        rng = self.rng
        origin = rng.choice([*self.ports, *self.ports, None])
        committed = self.legs(origin, 0, 1) if rng.random() < 0.2 else ()
        start, ready = (committed[-1].destination, committed[-1].arrives) if committed else (origin, 0)
        routes = tuple(
            Route(f"r{n}", self.bid(rng), self.legs(start, ready, rng.choice([1, 1, 1, 2, 3])))
            for n in range(2 if self.crowded else rng.choice([0, 1, 2, 2, 3]))
        )
        stay = self.bid(rng) if rng.random() < (0.1 if self.crowded else 0.4) else Decimal(0)
        return Aircraft(name, rng.choice("ABC"), origin, stay, routes, committed, Decimal(rng.randrange(3)))

    def legs(self, place, ready, count):
        rng, legs = self.rng, []
        for _ in range(count):
            departs = min(self.slots - 1, ready + rng.randrange(3))
            ready = min(self.slots - 1, departs + rng.randrange(3))
            crossings = ()
            if self.sectors and rng.random() < 0.5:
                border = rng.randint(departs, ready)
                first, second = rng.choices([*self.sectors, *self.sectors, self.ports[0]], k=2)
                crossings = (Crossing(first, departs, border), Crossing(second, border, ready))
            destination = rng.choice([*self.ports * 3, None])
            legs.append(Leg(destination, None if place is None else departs, ready, crossings))
            place = destination
        return tuple(legs)
