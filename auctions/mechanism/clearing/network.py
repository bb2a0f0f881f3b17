"""The paper's time-expanded network as a mixed binary linear program in PuLP.

Variables are numbered, never named after the user's IDs, so any solver can read the written model.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable
from itertools import count, groupby

import pulp

from auctions.mechanism.case import Resource
from auctions.mechanism.clearing.model import Choice, Menu, Model
from auctions.mechanism.feasibility.usage import Use

Node = Hashable
"""A `Use`, or an aircraft with a departure slot. None is the source and the sink, which need no balance."""


class Network:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.problem = pulp.LpProblem("allocation", pulp.LpMaximize)
        self.routes: list[pulp.LpVariable] = []
        """The flow on each of the model's choices."""
        self.stays: dict[str, list[pulp.LpVariable]] = defaultdict(list)
        """For each operator, the binaries that keep its aircraft where they are."""
        self._numbers = count()
        self._balance: dict[Node, Counter[pulp.LpVariable]] = defaultdict(Counter)
        self._supply: Counter[Node] = Counter()
        self._terms: list[tuple[pulp.LpVariable, float, str | None]] = []
        self._limited = {use for quota in model.quotas for use in quota.uses}
        for menu in model.menus:
            self._add_menu(menu)
        self._add_commitments()
        self._add_pads()
        self._add_stands()
        self._add_sectors()
        self._add_rolling_limits()
        self._add_flow_balance()

    def objective(self, without: str | None, factor: float) -> pulp.LpAffineExpression:
        """The part of the welfare that can change, with one operator's bids and stay values at 0."""
        return pulp.LpAffineExpression(
            (flow, 0.0 if without is not None and owner == without else weight * factor)
            for flow, weight, owner in self._terms
        )

    def welfare(self) -> pulp.LpAffineExpression:
        """The whole welfare. LP files hold no constant, so a variable fixed at 1 carries idle aircraft."""
        case = self.model.case
        choosing = {menu.aircraft.id for menu in self.model.menus}
        idle = (aircraft for aircraft in case.aircraft.values() if aircraft.id not in choosing)
        always = self._variable("always", 1)
        self.problem += always == 1
        total = sum(case.operators[aircraft.operator].weight * aircraft.stay_value for aircraft in idle)
        return self.objective(None, 1.0) + float(total) * always

    def _variable(self, kind: str, upper: int, *, binary: bool = False) -> pulp.LpVariable:
        category = pulp.LpInteger if binary else pulp.LpContinuous
        return self.problem.add_variable(f"{kind}_{next(self._numbers):07}", 0, upper, category)

    def _connect(self, tail: Node, head: Node, flow: pulp.LpVariable) -> None:
        self._balance[tail][flow] -= 1
        self._balance[head][flow] += 1

    def _add_menu(self, menu: Menu) -> None:
        """One binary for staying and one for each departure time, of which exactly one is chosen."""
        aircraft = menu.aircraft
        stay = self._variable("stay", 1, binary=True)
        self._terms.append((stay, float(menu.stay_value), aircraft.operator))
        self.stays[aircraft.operator].append(stay)
        times: dict[Use | None, pulp.LpVariable] = {}
        for choice in menu.choices:
            departure = choice.uses[0] if choice.uses and aircraft.menu_origin is not None else None
            if departure not in times:
                times[departure] = self._variable("depart", 1, binary=True)
                self._connect(departure, (aircraft.id, departure), times[departure])
            self._add_route(choice, departure, aircraft.operator)
        self.problem += stay + pulp.lpSum(times.values()) == 1

    def _add_route(self, choice: Choice, departure: Use | None, operator: str) -> None:
        """An edge from the departure time to the landing, or a binary where a route is more than that."""
        uses = choice.uses[1:] if departure else choice.uses
        one_edge = len(uses) <= 1 and all(u[0] is Resource.ARRIVAL and u not in self._limited for u in uses)
        flow = self._variable("route", 1, binary=not one_edge)
        self._connect((choice.aircraft, departure), None, flow)
        for use in uses:
            self._balance[use][flow] += -1 if use[0] is Resource.DEPARTURE else 1
        self._terms.append((flow, float(choice.value), operator))
        self.routes.append(flow)

    def _add_commitments(self) -> None:
        """Aircraft enter the network where they are parked, and committed legs are fixed flows."""
        for aircraft in self.model.case.aircraft.values():
            if aircraft.origin is not None:
                self._supply[Resource.STAND, aircraft.origin, 0] += 1
        for use, committed in self.model.ceilings.idle.items():
            if use[0] is not Resource.STAND:
                self._supply[use] += -committed if use[0] is Resource.DEPARTURE else committed

    def _add_pads(self) -> None:
        for place in self.model.vertiports:
            for slot in range(self.model.case.timeline.slots):
                stand = (Resource.STAND, place, slot)
                arrival, departure = (Resource.ARRIVAL, place, slot), (Resource.DEPARTURE, place, slot)
                self._add_bundle(arrival, stand, arrival, self._demand(arrival))
                self._add_bundle(stand, departure, departure, self._demand(departure))

    def _add_stands(self) -> None:
        slots = self.model.case.timeline.slots
        for place in self.model.vertiports:
            reachable = self._supply[Resource.STAND, place, 0]
            for slot in range(slots):
                reachable += self._demand((Resource.ARRIVAL, place, slot))
                stand = (Resource.STAND, place, slot)
                following = (Resource.STAND, place, slot + 1) if slot + 1 < slots else None
                self._add_bundle(stand, following, stand, reachable)

    def _add_sectors(self) -> None:
        for place in self.model.sectors:
            for slot in range(self.model.case.timeline.slots):
                use = (Resource.SECTOR, place, slot)
                self._add_bundle(use, None, use, self._demand(use))

    def _demand(self, use: Use) -> int:
        return self.model.ceilings.idle[use] + len(self.model.takers.get(use, ()))

    def _add_bundle(self, tail: Node, head: Node, use: Use, demand: int) -> None:
        """Parallel edges for a capacity, one for each step of congestion. Convexity fills them in order."""
        ceiling = self.model.ceilings.ceiling(use)
        resource, place, slot = use
        table = self.model.case.profile(resource, place).congestion[slot]
        for step, units in groupby(
            self.model.steps(table, demand if ceiling is None else min(ceiling, demand))
        ):
            flow = self._variable(resource.value, len(list(units)))
            self._connect(tail, head, flow)
            self._terms.append((flow, -step, None))

    def _add_rolling_limits(self) -> None:
        for quota in self.model.quotas:
            counted = Counter(self.routes[n] for use in quota.uses for n in self.model.takers[use])
            self.problem += pulp.LpAffineExpression(counted) <= quota.room

    def _add_flow_balance(self) -> None:
        for node, flows in self._balance.items():
            if node is not None:
                self.problem += pulp.LpAffineExpression(flows) == -self._supply[node]
