"""The cancellations that lose least welfare, as a mixed binary program on the granted routes.

The auction's own model will not do. It may always fall back on nobody flying, whereas here an aircraft
that stays can take the stand of one that is already in the air.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import count, groupby, pairwise

import pulp

from auctions.mechanism.case import Resource
from auctions.mechanism.clearing import Options
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.clearing.reference import solve_proven
from auctions.mechanism.repair.in_order import restore
from auctions.mechanism.repair.state import Bound, Claims, Committed, Grant, Holder, RepairState, stages

Stage = tuple[Grant | None, Grant | None]

ROUNDS = 20
"""The most solves spent on ruling out optima that cancel a flight only to ease congestion."""


def cancel_least(state: RepairState, order: Sequence[Grant], options: Options) -> None:
    """Strand the fewest committed legs, then keep the most welfare, with no needless cancellation."""
    deadline = Deadline(options.time_limit)
    program = _Program(state, _at_risk(state), order)
    if program.stranded:
        program.problem.setObjective(-pulp.lpSum(program.stranded.values()))
        solve_proven(program.problem, options.solver, deadline)
        fewest = sum(round(leg.value()) for leg in program.stranded.values())
        program.problem += pulp.lpSum(program.stranded.values()) <= fewest
    program.problem.setObjective(program.welfare)
    found = []
    for _ in range(ROUNDS):
        solve_proven(program.problem, options.solver, deadline)
        program.apply()
        bound = state.welfare()
        restore(state, order)
        found.append((state.welfare(), dict(state.flown)))
        if max(welfare for welfare, _ in found) >= bound:
            break
        program.forbid_less()
    for aircraft, chain in max(found, key=lambda pair: pair[0])[1].items():
        state.fly(aircraft, chain)


def _at_risk(state: RepairState) -> dict[str, dict[Stage, Claims]]:
    """Every stage of each aircraft that a chain of cancellations could reach. The rest keep their grants."""
    found: dict[str, dict[Stage, Claims]] = {}
    worst = state.load.copy()
    queue = [grant.id for grant in state.cancelled()]
    queue += [grant for grants in state.breaches().values() for grant in grants]
    while queue:
        aircraft = state.grants[queue.pop()].aircraft
        if aircraft in found:
            continue
        found[aircraft] = _stages(state, aircraft)
        now = _most([found[aircraft][stage] for stage in stages(state.flown[aircraft])])
        for bound, extra in (_most(list(found[aircraft].values())) - now).items():
            worst[bound] += extra
            if (most := state.capacity(bound)) is not None and worst[bound] > most:
                queue += [holder for holder in state.holders[bound] if isinstance(holder, str)]
    return found


def _stages(state: RepairState, aircraft: str) -> dict[Stage, Claims]:
    granted = state.granted[aircraft]
    return {
        (last, following): state.claims(aircraft, last, following)
        for position, last in enumerate([None, *granted])
        for following in [*granted[position:], None]
        if following is None or state.follows(aircraft, last, following)
    }


def _most(claims: Sequence[Claims]) -> Counter[Bound]:
    """The most that one aircraft can hold of each bound, over any choice among these stages."""
    largest: Claims = Counter()
    for stage in claims:
        largest |= stage
    most: Counter[Bound] = Counter()
    for (bound, _), number in largest.items():
        one_stand = not isinstance(bound, int) and bound[0] is Resource.STAND
        most[bound] = 1 if one_stand else most[bound] + number
    return most


class _Program:
    """Each aircraft at risk takes one path through its grants, with a binary for each stage."""

    def __init__(
        self, state: RepairState, risked: dict[str, dict[Stage, Claims]], order: Sequence[Grant]
    ) -> None:
        self.state = state
        self.problem = pulp.LpProblem("repair", pulp.LpMaximize)
        self.welfare = pulp.LpAffineExpression()
        self.kept: dict[Grant, pulp.LpAffineExpression] = {}
        self.stranded: dict[Committed, pulp.LpVariable] = {}
        self._numbers = count()
        self._terms: dict[Bound, dict[Holder, dict[pulp.LpVariable, int]]] = defaultdict(dict)
        self._base, self._most = state.load.copy(), Counter[Bound]()
        for aircraft in dict.fromkeys(grant.aircraft for grant in order if grant.aircraft in risked):
            self._add_aircraft(aircraft, risked[aircraft])
        for bound in self._terms:
            self._add_capacity(bound)
            self._add_congestion(bound)

    def apply(self) -> None:
        """Have the aircraft fly the solution."""
        for aircraft in dict.fromkeys(grant.aircraft for grant in self.kept):
            granted = self.state.granted[aircraft]
            self.state.fly(aircraft, tuple(grant for grant in granted if round(self.kept[grant].value())))

    def forbid_less(self) -> None:
        """Rule out flying only some of what is flown now, since the rest would be needless."""
        cancelled = set(self.state.cancelled())
        other = self._variable()
        self.problem += other <= pulp.lpSum(flown for g, flown in self.kept.items() if g in cancelled)
        for grant, flown in self.kept.items():
            if grant not in cancelled:
                self.problem += flown + other >= 1

    def _variable(self, upper: int = 1, category: str = pulp.LpInteger) -> pulp.LpVariable:
        return self.problem.add_variable(f"x_{next(self._numbers):07}", 0, upper, category)

    def _add_aircraft(self, aircraft: str, claims: dict[Stage, Claims]) -> None:
        taken = {stage: self._variable() for stage in claims}
        self.problem += pulp.lpSum(x for (last, _), x in taken.items() if last is None) == 1
        for grant in self.state.granted[aircraft]:
            self.kept[grant] = pulp.lpSum(x for (last, _), x in taken.items() if last is grant)
            self.problem += self.kept[grant] == pulp.lpSum(x for (_, to), x in taken.items() if to is grant)
            self.welfare += float(self.state.value(grant)) * self.kept[grant]
        for stage, held in claims.items():
            for (bound, holder), number in held.items():
                self._terms[bound].setdefault(holder, {})[taken[stage]] = number
        for stage in stages(self.state.flown[aircraft]):
            for (bound, _), number in claims[stage].items():
                self._base[bound] -= number
        self._most.update(_most(list(claims.values())))

    def _load(self, bound: Bound) -> pulp.LpAffineExpression:
        """What the aircraft at risk add to a bound."""
        load: Counter[pulp.LpVariable] = Counter()
        for terms in self._terms[bound].values():
            load.update(terms)
        return pulp.LpAffineExpression(load)

    def _add_capacity(self, bound: Bound) -> None:
        """A bound may be exceeded only if no grant holds it, and then it strands the legs that do."""
        capacity = self.state.capacity(bound)
        if capacity is None or self._most[bound] <= (room := capacity - self._base[bound]):
            return
        terms = self._terms[bound]
        others = sum(sum(held.values()) for holder, held in terms.items() if not isinstance(holder, str))
        if others <= room:
            self.problem += self._load(bound) <= room
            return
        over = self._variable()
        self.problem += self._load(bound) <= room + (self._most[bound] - room) * over
        for holder in dict.fromkeys([*terms, *self.state.holders[bound]]):
            holds = pulp.lpSum(terms[holder].keys()) if holder in terms else 1
            if isinstance(holder, str):
                self.problem += holds + over <= 1
            elif holder is not None:
                if holder not in self.stranded:
                    self.stranded[holder] = self._variable()
                self.problem += holds + over <= 1 + self.stranded[holder]

    def _add_congestion(self, bound: Bound) -> None:
        """One variable for each step of the table. Convexity fills them in order."""
        if isinstance(bound, int):
            return
        base = self._base[bound]
        costs = [self.state.congestion(bound, base + extra) for extra in range(self._most[bound] + 1)]
        if costs[-1] != costs[0]:
            steps = groupby(float(after - before) for before, after in pairwise(costs))
            units = {self._variable(len(list(run)), pulp.LpContinuous): step for step, run in steps}
            self.problem += pulp.lpSum(units.keys()) == self._load(bound)
            self.welfare -= pulp.LpAffineExpression(units)
