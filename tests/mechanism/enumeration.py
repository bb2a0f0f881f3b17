"""A second opinion that shares no logic with the product: follow each aircraft, and try every allocation."""

import math
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import product

from auctions.mechanism.case import Route


def footprint(case, aircraft, route):
    """Everything that one aircraft holds in the round, as (resource, place, slot)."""
    legs = [*aircraft.committed, *(route.legs if route else ())]
    held, place, since = [], aircraft.origin, 0
    for leg in legs:
        if place is not None:
            held += [("stand", place, slot) for slot in range(since, leg.departs)]
            held.append(("departure", place, leg.departs))
        for crossing in leg.crossings:
            if crossing.sector in case.sectors:
                held += [
                    ("sector", crossing.sector, slot) for slot in range(crossing.enters, crossing.leaves)
                ]
        place, since = leg.destination, leg.arrives
        if place is not None:
            held.append(("arrival", place, since))
    if place is not None:
        held += [("stand", place, slot) for slot in range(since, case.timeline.slots)]
    return held


def cents(amount):
    whole = math.floor(abs(amount) * 100 + Fraction(1, 2))
    return Fraction(whole if amount >= 0 else -whole, 100)


class Enumeration:
    def __init__(self, case):
        self.case = case
        self.idle = self.held({})
        self.congestion = {}
        """For each feasible allocation, as a set of (aircraft, route)."""
        for allocation in self.allocations():
            held = self.held(allocation)
            if self.allows(allocation, held):
                self.congestion[frozenset(allocation.items())] = sum(
                    self.cost(*item) for item in held.items()
                )

    def allocations(self):
        menus = [[None, *(route.id for route in aircraft.routes)] for aircraft in self.case.aircraft.values()]
        for picks in product(*menus):
            yield {
                name: pick for name, pick in zip(self.case.aircraft, picks, strict=True) if pick is not None
            }

    def held(self, allocation):
        return Counter(
            use
            for name, aircraft in self.case.aircraft.items()
            for use in footprint(
                self.case, aircraft, aircraft.route(allocation[name]) if name in allocation else None
            )
        )

    def profile(self, resource, place):
        if resource == "sector":
            return self.case.sectors[place].traffic
        return getattr(self.case.vertiports[place], f"{resource}s")

    def over(self, use, count):
        capacity = self.profile(*use[:2]).capacity[use[2]]
        return capacity is not None and count > capacity

    def allows(self, allocation, held):
        if any(self.over(use, count) and count > self.idle[use] for use, count in held.items()):
            return False
        if any(self.parks_overfull(self.case.aircraft[name], route) for name, route in allocation.items()):
            return False
        return all(
            now <= max(limit.maximum, before)
            for limit in self.case.limits
            for now, before in zip(self.rolling(limit, held), self.rolling(limit, self.idle), strict=True)
        )

    def parks_overfull(self, aircraft, route):
        route, home = aircraft.route(route), aircraft.menu_origin if self.case.version > 1 else None
        ends = [leg.departs for leg in route.legs[1:]] + [self.case.timeline.slots]
        stands = [
            ("stand", leg.destination, slot)
            for leg, end in zip(route.legs, ends, strict=True)
            if leg.destination not in (None, home)
            for slot in range(leg.arrives, end)
        ]
        return any(self.over(stand, self.idle[stand]) for stand in stands)

    def rolling(self, limit, held):
        kinds = {"arrivals": ["arrival"], "departures": ["departure"], "both": ["arrival", "departure"]}
        series = [*limit.earlier] + [
            sum(held[kind, place, slot] for kind in kinds[limit.movements] for place in limit.vertiports)
            for slot in range(self.case.timeline.slots)
        ]
        return [sum(series[first : first + limit.window]) for first in range(len(series))]

    def cost(self, use, count):
        table = [Fraction(entry) for entry in self.profile(*use[:2]).congestion[use[2]]]
        if len(table) < 2:
            return Fraction(0)
        while len(table) <= count:
            table.append(2 * table[-1] - table[-2])
        return table[count]

    def won(self, allocation, operator):
        granted = dict(allocation)
        return sum(
            Fraction(aircraft.route(granted[name]).bid if name in granted else aircraft.stay_value)
            for name, aircraft in self.case.aircraft.items()
            if aircraft.operator == operator
        )

    def welfare(self, allocation, without=None):
        key = frozenset(dict(allocation).items())
        bids = sum(
            Fraction(operator.weight) * self.won(key, name)
            for name, operator in self.case.operators.items()
            if name != without
        )
        return bids - Fraction(self.case.congestion_weight) * self.congestion[key]

    def best(self, without=None):
        grounded = without if self.case.pricing == "status-quo" else None
        return max(
            self.welfare(allocation, without)
            for allocation in self.congestion
            if all(self.case.aircraft[name].operator != grounded for name, _ in allocation)
        )

    def payment(self, allocation, operator):
        lost = self.best(operator) - self.welfare(allocation, operator)
        return lost / Fraction(self.case.operators[operator].weight)

    def confirm(self, result):
        """Exactly the best welfare and exactly the right payments."""
        assert Fraction(result.welfare) == self.welfare(result.allocation) == self.best()
        expected = {name: cents(self.payment(result.allocation, name)) for name in self.case.operators}
        assert {name: Fraction(payment) for name, payment in result.payments.items()} == expected


def best_beside(case, granted, operator, kept):
    """The others' best welfare, with the operator's aircraft fixed to the legs that they keep.

    Where no allocation holds those, they count as commitments.
    """
    fixed, committed, own = dict(case.aircraft), dict(case.aircraft), set()
    for name, one in case.aircraft.items():
        if one.operator == operator:
            legs = one.route(granted[name]).legs[: kept.get(name)] if name in granted else ()
            fixed[name] = replace(one, routes=(Route("kept", Decimal(0), legs),) if legs else ())
            committed[name] = replace(one, routes=(), committed=one.committed + legs)
            own |= {(name, "kept")} if legs else set()
    tried = Enumeration(replace(case, aircraft=fixed))
    if not any(own <= allocation for allocation in tried.congestion):
        tried, own = Enumeration(replace(case, aircraft=committed)), set()
    return max(tried.welfare(allocation, operator) for allocation in tried.congestion if own <= allocation)
