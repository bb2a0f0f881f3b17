"""What is left of an allocation when one operator's aircraft stay, as `status-quo` has them do."""

from collections import Counter

from auctions.mechanism.case import Allocation, Resource
from auctions.mechanism.feasibility.usage import Ceilings, Use, count_usage, route_change


class Grounding:
    def __init__(self, ceilings: Ceilings, allocation: Allocation) -> None:
        case, fleet = ceilings.case, ceilings.case.aircraft
        routes = {name: fleet[name].route(route) for name, route in allocation.items()}
        cheapest = sorted(routes, key=lambda n: (case.operators[fleet[n].operator].weight * routes[n].bid, n))
        self._changes = {n: route_change(case, fleet[n].menu_origin, routes[n].legs) for n in cheapest}
        self._used = count_usage(case, allocation)
        self._ceilings, self._allocation = ceilings, allocation

    def without(self, operator: str) -> Allocation:
        """A feasible allocation: less the operator's flights, and the cheapest that then find no stand."""
        used, flying = self._used.copy(), dict(self._changes)
        leaving = [name for name in flying if self._ceilings.case.aircraft[name].operator == operator]
        held: list[Use] = []
        while leaving:
            for name in leaving:
                used.subtract(change := flying.pop(name))
                held += [use for use, freed in change.items() if freed < 0]
            held = [use for use in held if self._overfull(used, use)]
            leaving = [next(name for name in flying if flying[name][held[0]] > 0)] if held else []
        return {name: self._allocation[name] for name in flying}

    def _overfull(self, used: Counter[Use], use: Use) -> bool:
        most = self._ceilings.ceiling(use)
        return use[0] is Resource.STAND and most is not None and used[use] > most
