"""The granted schedule, and who holds what as its grants are cancelled and restored."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from auctions.mechanism.case import Aircraft, Case, Leg, Resource
from auctions.mechanism.feasibility.reasons import full_reason, limit_reason
from auctions.mechanism.feasibility.usage import Use, congestion_cost, flight_uses, windows


@dataclass(frozen=True, slots=True)
class Grant:
    """What is left of one granted route. None of it has taken off."""

    id: str
    aircraft: str
    origin: str | None
    bid: Decimal
    legs: tuple[Leg, ...]
    yields: bool = False
    """Its operator caused the trouble, so it gives way before any other, whatever it bid."""

    @property
    def starts(self) -> int:
        """The slot in which it first uses the network, which from outside may be in a sector."""
        return self.legs[0].begins


@dataclass(frozen=True, slots=True)
class Schedule:
    """A case with no menus, whose commitments cannot be cancelled, and the grants that follow them.

    Each aircraft's grants are in flying order.
    """

    case: Case
    grants: tuple[Grant, ...]
    stands_until: Mapping[tuple[str, int], int] = field(default_factory=dict)
    """By aircraft and slot of landing: the last slot in which that leg answers for its stand, if not all.

    From then on its aircraft is simply parked.
    """
    endurance: Callable[[str, Sequence[str]], tuple[str, str] | None] | None = None
    """Given an aircraft and the IDs of the grants left to it: the first that is beyond it, and why."""


class Committed(NamedTuple):
    """One of an aircraft's committed legs."""

    aircraft: str
    position: int


Chain = tuple[Grant, ...]
"""Grants that one aircraft can fly, one after another."""

Bound = Use | int
"""What a capacity applies to: a use, or the number of a rolling limit's window."""

Holder = str | Committed | None
"""A grant's ID, a committed leg, or None for an aircraft that is simply parked."""

Claims = Counter[tuple[Bound, Holder]]


class RepairState:
    """The load on every bound, kept up to date. At first each aircraft flies every grant that it can."""

    def __init__(self, schedule: Schedule) -> None:
        self.case = case = schedule.case
        self.stands_until = schedule.stands_until
        self.grants = {grant.id: grant for grant in schedule.grants}
        self.granted: dict[str, list[Grant]] = {name: [] for name in case.aircraft}
        for grant in schedule.grants:
            self.granted[grant.aircraft].append(grant)
        self.windows = list(windows(case))
        self._counted: dict[Use, list[int]] = defaultdict(list)
        for number, window in enumerate(self.windows):
            for use in window.uses:
                self._counted[use].append(number)
        self.load: Counter[Bound] = Counter({n: window.earlier for n, window in enumerate(self.windows)})
        self.holders: dict[Bound, Counter[Holder]] = defaultdict(Counter)
        self.exceeded: set[Bound] = set()
        self.flown = {name: self.flyable(name) for name in case.aircraft}
        for name, chain in self.flown.items():
            for last, following in stages(chain):
                self._add(self.claims(name, last, following), 1)
        self.exceeded = {bound for bound in self.holders if self._over(bound)}

    def capacity(self, bound: Bound) -> int | None:
        if isinstance(bound, int):
            return self.windows[bound].limit.maximum
        resource, place, slot = bound
        return self.case.profile(resource, place).capacity[slot]

    def reason(self, bound: Bound) -> str:
        if isinstance(bound, int):
            return limit_reason(self.case, self.windows[bound])
        return full_reason(self.case, bound)

    def follows(self, aircraft: str, last: Grant | None, grant: Grant) -> bool:
        """Whether the aircraft is where the grant starts, in time, after `last` or else its commitments."""
        owner = self.case.aircraft[aircraft]
        legs = last.legs if last else owner.committed
        place, ready = (legs[-1].destination, legs[-1].arrives) if legs else (owner.origin, 0)
        return grant.origin == place and grant.starts >= ready

    def flyable(self, aircraft: str, dropped: Container[str] = ()) -> Chain:
        """The grants that an aircraft flies if these are cancelled."""
        chain: list[Grant] = []
        for grant in self.granted[aircraft]:
            if grant.id not in dropped and self.follows(aircraft, chain[-1] if chain else None, grant):
                chain.append(grant)
        return tuple(chain)

    def claims(self, aircraft: str, last: Grant | None, following: Grant | None) -> Claims:
        """What an aircraft holds for one grant (None: its commitments), until the following one leaves."""
        owner = self.case.aircraft[aircraft]
        slots = self.case.timeline.slots
        claims: Claims = Counter()
        place, since = (last.origin, slots) if last else (owner.origin, 0)
        parker: Holder = None

        def park(until: int | None) -> None:
            if place is not None:
                stay = range(max(since, 0), slots if until is None else min(until, slots))
                checked = self.stands_until.get((aircraft, since), slots)
                claims.update(((Resource.STAND, place, t), parker if t <= checked else None) for t in stay)

        for holder, leg in _legs(owner, last):
            park(leg.departs)
            for use in flight_uses(self.case, place, [leg]):
                claims.update((bound, holder) for bound in self._bounds(use))
            place, since, parker = leg.destination, leg.arrives, holder
        park(following.starts if following else None)
        return claims

    def fly(self, aircraft: str, chain: Chain) -> None:
        """Have the aircraft fly exactly these grants."""
        before, after = set(stages(self.flown[aircraft])), set(stages(chain))
        self.flown[aircraft] = chain
        touched: set[Bound] = set()
        for stage in before ^ after:
            claims = self.claims(aircraft, *stage)
            self._add(claims, 1 if stage in after else -1)
            touched.update(bound for bound, _ in claims)
        self.exceeded -= touched
        self.exceeded.update(bound for bound in touched if self._over(bound))

    def could_move(self, grant: Grant) -> bool:
        """Whether a cancelled grant's pads and sectors are free. Restoring others never frees them."""
        uses = flight_uses(self.case, grant.origin, grant.legs)
        return not any(self._over(bound, 1) for use in uses for bound in self._bounds(use))

    def could_commit(self, change: Mapping[Use, int]) -> bool:
        """Whether a firm flight that adds this much would fit, if the grants in its way went."""
        extra: Counter[Bound] = Counter()
        for use, count in change.items():
            extra.update(dict.fromkeys(self._bounds(use), count))
        return not any(
            self._over(
                bound, count - sum(n for holder, n in self.holders[bound].items() if isinstance(holder, str))
            )
            for bound, count in extra.items()
            if count > 0
        )

    def cancelled(self) -> list[Grant]:
        kept = {grant.id for chain in self.flown.values() for grant in chain}
        return [grant for grant in self.grants.values() if grant.id not in kept]

    def exceeded_in_order(self) -> list[Bound]:
        return sorted(self.exceeded, key=_order)

    def firm_load(self, bound: Bound) -> int:
        """What is left on a bound if the grants that hold it go."""
        return self.load[bound] - sum(n for by, n in self.holders[bound].items() if isinstance(by, str))

    def breaches(self) -> dict[Bound, list[str]]:
        """The exceeded bounds that grants take part in, each with those grants. Stands come last."""
        found = (
            (bound, [holder for holder in self.holders[bound] if isinstance(holder, str)])
            for bound in self.exceeded_in_order()
        )
        return {bound: grants for bound, grants in found if grants}

    def stranded(self) -> dict[Committed, Bound]:
        """The committed legs that exceed a bound even if the grants that hold it go."""
        found: dict[Committed, Bound] = {}
        for bound in self.exceeded_in_order():
            if self._over(bound, self.firm_load(bound) - self.load[bound]):
                for holder in self.holders[bound]:
                    if isinstance(holder, Committed):
                        found.setdefault(holder, bound)
        return found

    def congestion(self, use: Use, count: int) -> Decimal:
        """The weighted congestion of a use at a count."""
        resource, place, slot = use
        table = self.case.profile(resource, place).congestion[slot]
        return self.case.congestion_weight * congestion_cost(table, count)

    def value(self, grant: Grant) -> Decimal:
        weight = self.case.operators[self.case.aircraft[grant.aircraft].operator].weight
        return Decimal(0) if grant.yields else weight * grant.bid

    def welfare(self) -> Decimal:
        bids = sum((self.value(grant) for chain in self.flown.values() for grant in chain), Decimal(0))
        return bids - sum(self.congestion(b, n) for b, n in self.load.items() if not isinstance(b, int))

    def _bounds(self, use: Use) -> tuple[Bound, ...]:
        return use, *self._counted.get(use, ())

    def _over(self, bound: Bound, extra: int = 0) -> bool:
        most = self.capacity(bound)
        return most is not None and self.load[bound] + extra > most

    def _add(self, claims: Claims, sign: int) -> None:
        for (bound, holder), count in claims.items():
            self.load[bound] += sign * count
            holders = self.holders[bound]
            holders[holder] += sign * count
            if not holders[holder]:
                del holders[holder]


def stages(chain: Sequence[Grant]) -> Iterator[tuple[Grant | None, Grant | None]]:
    """Each grant with the one after it, starting from the commitments (None) and ending in none."""
    return zip([None, *chain], [*chain, None], strict=True)


def _legs(aircraft: Aircraft, grant: Grant | None) -> list[tuple[Holder, Leg]]:
    if grant:
        return [(grant.id, leg) for leg in grant.legs]
    return [(Committed(aircraft.id, position), leg) for position, leg in enumerate(aircraft.committed)]


def _order(bound: Bound) -> tuple[int, int, str, str]:
    if isinstance(bound, int):
        return 1, bound, "", ""
    resource, place, slot = bound
    return 2 if resource is Resource.STAND else 0, slot, resource, place
