"""Small schedules, and a judge of them that shares no code with the repair."""

import random
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from auctions.mechanism.case import (
    Aircraft,
    Case,
    Crossing,
    Leg,
    Movements,
    Operator,
    Profile,
    Resource,
    RollingLimit,
    Route,
    Sector,
    Timeline,
    Vertiport,
)
from auctions.mechanism.feasibility.usage import congestion_cost
from auctions.mechanism.repair import Grant, Schedule

SLOTS = 8


def profile(capacity=None, table=()):
    capacities = tuple(capacity) if isinstance(capacity, list) else (capacity,) * SLOTS
    return Profile(capacities, (tuple(map(Decimal, table)),) * SLOTS)


def port(name, *, arrivals=None, departures=None, stands=None, table=(), east=0.0):
    return Vertiport(name, name, 0.0, east, profile(arrivals), profile(departures), profile(stands, table))


def case_of(ports, aircraft, *, weights=None, **rest):
    names = {craft.operator for craft in aircraft}
    operators = {name: Operator(name, name, Decimal((weights or {}).get(name, 1))) for name in names}
    return Case(Timeline(SLOTS), {p.id: p for p in ports}, operators, {a.id: a for a in aircraft}, **rest)


def grant(name, origin, destination, departs, bid):
    """A one-slot flight of the aircraft that the grant's first letter names."""
    return Grant(name, name[0], origin, Decimal(bid), (Leg(destination, departs, departs + 1),))


def schedule_of(ports, grants, others=(), **rest):
    first = {g.aircraft: g.origin for g in reversed(grants)}
    aircraft = [Aircraft(name, name, origin) for name, origin in first.items()]
    return Schedule(case_of(ports, [*aircraft, *others], **rest), tuple(grants))


def random_schedule(seed):
    rng = random.Random(seed)
    names = "PQR"

    def capacity(*choices):
        usual, cut = rng.choice(choices), rng.randrange(2 * SLOTS)
        return [usual if usual is None or not cut <= t < cut + 3 else usual - 1 for t in range(SLOTS)]

    def legs(place, ready, most):
        found = []
        while len(found) < most and ready < SLOTS - 2:
            departs = ready + rng.randrange(2)
            arrives = departs + rng.randrange(2)
            crossings = (Crossing("S", departs, arrives + 1),) if rng.random() < 0.2 else ()
            destination = rng.choice([*names * 4, None])
            found.append(Leg(destination, None if place is None else departs, arrives, crossings))
            place, ready = destination, arrives
        return tuple(found)

    table = rng.choice([(), (0, 0, 1, 3), (0, 1, 3, 6)])
    ports = [
        port(
            n,
            arrivals=capacity(1, 2),
            departures=capacity(1, 2, None),
            stands=capacity(1, 2, 2, 3),
            table=table,
        )
        for n in names
    ]
    aircraft, grants = [], []
    for name in "ABCDE":
        place = rng.choice([*names * 2, None])
        committed = legs(place, 0, int(rng.random() < (0.2 if place else 0.8)))
        aircraft.append(Aircraft(name, rng.choice("XY"), place, committed=committed))
        flown = committed
        for number in range(rng.choice([0, 1, 1, 2, 3])):
            place, ready = (flown[-1].destination, flown[-1].arrives) if flown else (place, 0)
            flown = legs(place, ready, rng.choice([1, 1, 1, 2]))
            if flown and len(grants) < 7 and rng.random() < 0.92:  # The rest were given back.
                grants.append(Grant(f"{name}{number}", name, place, Decimal(rng.randrange(12)), flown))
    limit = RollingLimit(("P", "Q"), rng.choice(list(Movements)), 3, rng.randint(2, 4), (rng.randrange(2), 1))
    case = case_of(ports, aircraft, weights={"Y": "1.5"}, sectors={"S": Sector("S", "S", 0, 0, profile(1))})
    limits = (limit,) if rng.random() < 0.3 else ()
    return Schedule(
        replace(case, limits=limits, congestion_weight=Decimal(rng.choice("0012"))), tuple(grants)
    )


class Verdict(NamedTuple):
    conflicts: set
    stranded: set
    welfare: Decimal


def judge(schedule, kept):
    """Fly the kept grants slot by slot, and see who is in something that is over its capacity."""
    case = schedule.case
    users, conflicts, welfare = defaultdict(list), set(), Decimal(0)
    for aircraft in case.aircraft.values():
        plan = [((aircraft.id, n), leg) for n, leg in enumerate(aircraft.committed)]
        for g in (g for g in schedule.grants if g.aircraft == aircraft.id and g.id in kept):
            if g.origin != (plan[-1][1].destination if plan else aircraft.origin):
                conflicts.add(g.id)
                continue
            plan += [(g.id, leg) for leg in g.legs]
            welfare += g.bid * case.operators[aircraft.operator].weight
        _fly(aircraft.origin, plan, users)
    over = []
    for (resource, place, slot), holders in users.items():
        found = case.profile(resource, place)
        welfare -= case.congestion_weight * congestion_cost(found.congestion[slot], len(holders))
        if found.capacity[slot] is not None and len(holders) > found.capacity[slot]:
            over += holders
    for limit in case.limits:
        kinds = {"arrivals": ["arrival"], "departures": ["departure"], "both": ["arrival", "departure"]}
        for first in range(1 - limit.window, SLOTS):
            holders = [
                holder
                for (resource, place, slot), held in users.items()
                if resource in kinds[limit.movements] and place in limit.vertiports
                for holder in held
                if first <= slot < first + limit.window
            ]
            if len(holders) + (sum(limit.earlier[first:]) if first < 0 else 0) > limit.maximum:
                over += holders
    conflicts |= {holder for holder in over if isinstance(holder, str)}
    return Verdict(conflicts, {holder for holder in over if isinstance(holder, tuple)}, welfare)


def _fly(origin, plan, users):
    place = origin
    for holder, leg in plan:
        if place is not None:
            users[Resource.DEPARTURE, place, leg.departs].append(holder)
        if (place := leg.destination) is not None:
            users[Resource.ARRIVAL, place, leg.arrives].append(holder)
        for slot in (t for c in leg.crossings for t in range(c.enters, c.leaves)):
            users[Resource.SECTOR, "S", slot].append(holder)
    for slot in range(SLOTS):
        place, parker = origin, None
        for holder, leg in plan:
            if leg.arrives <= slot:
                place, parker = leg.destination, holder
            elif leg.departs is not None and leg.departs <= slot:
                place = None
        if place is not None:
            users[Resource.STAND, place, slot].append(parker)


def best_sets(schedule):
    """By enumeration: the feasible sets of grants that strand fewest and to which nothing can be added."""
    names = [g.id for g in schedule.grants]
    subsets = (frozenset(kept) for size in range(len(names) + 1) for kept in combinations(names, size))
    feasible = {kept: verdict for kept in subsets if not (verdict := judge(schedule, kept)).conflicts}
    fewest = min(len(verdict.stranded) for verdict in feasible.values())
    return {
        kept: verdict
        for kept, verdict in feasible.items()
        if len(verdict.stranded) == fewest and not any(kept < other for other in feasible)
    }


def bidder(name, origin, *offers, **rest):
    """An aircraft of the operator that its first letter names. An offer is (destination, slot, bid)."""
    routes = tuple(
        Route(f"r{number}", Decimal(bid), (Leg(destination, departs, departs + 1),))
        for number, (destination, departs, bid) in enumerate(offers, 1)
    )
    return Aircraft(name, name[0], origin, routes=routes, **rest)
