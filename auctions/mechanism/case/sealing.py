"""A round as an operator may see it."""

from collections.abc import Container
from dataclasses import replace
from decimal import Decimal

from auctions.mechanism.case.inputs import Allocation, Case, Route


def seal(case: Case, allocation: Allocation, visible: Container[str]) -> tuple[Case, Allocation]:
    """Of any menu but those of the `visible` operators, only the granted route is left, with no bid."""
    aircraft, granted = dict(case.aircraft), dict(allocation)
    for name, rival in case.aircraft.items():
        if rival.operator not in visible:
            routes: tuple[Route, ...] = ()
            if name in allocation:
                # Even the number of its granted route would show that others lost.
                granted[name] = "granted"
                routes = (Route("granted", Decimal(0), rival.route(allocation[name]).legs),)
            aircraft[name] = replace(rival, routes=routes, stay_value=Decimal(0), appears=Decimal(0))
    return replace(case, aircraft=aircraft), granted
