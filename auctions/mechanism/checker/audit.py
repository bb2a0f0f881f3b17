"""Judge allocations of one round against its rules, and score them exactly."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from auctions.mechanism.case import Allocation, Case
from auctions.mechanism.case.labels import RESOURCE_LABELS, limit_label, time_label
from auctions.mechanism.case.money import exactly
from auctions.mechanism.feasibility.usage import Ceilings, Meter, Use, congestion_cost


@dataclass(frozen=True, slots=True)
class Audit:
    breaches: list[str]
    """Every rule that is broken, in words that name no bid."""
    won: dict[str, Decimal]
    """Each operator's granted bids and stay values, unweighted."""
    congestion: Decimal


class Auditor:
    """A round's allocations differ little, so each count at each place and slot is judged only once."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.ceilings = Ceilings(case)
        self._meter = Meter(case)
        self._costs: dict[tuple[Use, int], Decimal] = {}
        self._excesses: dict[tuple[Use, int], str] = {}

    def audit(self, allocation: Allocation) -> Audit:
        """The allocation may break any rule, but its aircraft and routes must exist."""
        used = self._meter.count(allocation)
        with exactly():
            for use, count in [item for item in used.items() if item not in self._costs]:
                self._judge(use, count)
            congestion = sum(map(self._costs.__getitem__, used.items()), Decimal(0))
        found = [excess for (use, count), excess in self._excesses.items() if used[use] == count]
        found += self._overfull(allocation) + self._rolling(used)
        return Audit(sorted(found), won_bids(self.case, allocation), congestion)

    def _judge(self, use: Use, count: int) -> None:
        resource, place, slot = use
        self._costs[use, count] = congestion_cost(self.case.profile(resource, place).congestion[slot], count)
        if (most := self.ceilings.ceiling(use)) is not None and count > most:
            where = f"{RESOURCE_LABELS[resource]} {place} at {time_label(self.case.timeline, slot)}"
            self._excesses[use, count] = f"{where}: {count}, where the limit is {most}"

    def _overfull(self, allocation: Allocation) -> list[str]:
        return [
            f"route {route} of {name} parks at an overfull vertiport"
            for name, route in (allocation.items() if self.ceilings.exceeded else ())
            if not self.ceilings.eligible(
                (one := self.case.aircraft[name]).route(route).legs, one.menu_origin
            )
        ]

    def _rolling(self, used: Mapping[Use, int]) -> list[str]:
        timeline = self.case.timeline
        return [
            f"the {limit_label(window.limit)} counts {count} from {time_label(timeline, window.first)}"
            for window, most in self.ceilings.windows.items()
            if (count := window.count(used)) > most
        ]


def won_bids(case: Case, allocation: Allocation) -> dict[str, Decimal]:
    """Each operator's granted bids and stay values, unweighted."""
    won = dict.fromkeys(sorted(case.operators), Decimal(0))
    with exactly():
        for aircraft in case.aircraft.values():
            route = allocation.get(aircraft.id)
            won[aircraft.operator] += aircraft.stay_value if route is None else aircraft.route(route).bid
    return won


def unknown_grants(case: Case, allocation: Allocation) -> list[str]:
    found = []
    for name, route in allocation.items():
        try:
            case.aircraft[name].route(route)
        except KeyError:
            known = name in case.aircraft
            found.append(f"{name} has no route {route}" if known else f"{name} is no aircraft of this round")
    return sorted(found)
