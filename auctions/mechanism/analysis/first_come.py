"""First come, first served: the comparison that regulators ask for."""

import time
from dataclasses import replace

from auctions.mechanism.case import Case
from auctions.mechanism.case.result import Result, Status
from auctions.mechanism.checker import settle_free
from auctions.mechanism.feasibility.usage import Ceilings, route_change


def first_come(case: Case) -> Result:
    """Give each aircraft in turn its highest bid that beats staying and still fits. Nobody pays."""
    began = time.perf_counter()
    ceilings = Ceilings(case)
    used = ceilings.idle.copy()
    allocation = {}
    for aircraft in sorted(case.aircraft.values(), key=lambda aircraft: aircraft.appears):
        for route in sorted(aircraft.routes, key=lambda route: route.bid, reverse=True):
            if route.bid > aircraft.stay_value and ceilings.fits(used, aircraft.menu_origin, route.legs):
                used.update(route_change(case, aircraft.menu_origin, route.legs))
                allocation[aircraft.id] = route.id
                break
    return replace(settle_free(case, allocation, Status.FIRST_COME), seconds=time.perf_counter() - began)
