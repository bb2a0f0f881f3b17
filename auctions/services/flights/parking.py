"""Warning the owners of aircraft that are parked in the way of a cut. No policy can move those."""

from collections.abc import Iterator
from datetime import datetime

from auctions.mechanism.case import Aircraft, Case, Resource
from auctions.mechanism.case.labels import clock_label
from auctions.mechanism.feasibility.usage import Ceilings
from auctions.models import Market, Notice
from auctions.selectors.fleet.whereabouts import active_aircraft
from auctions.selectors.flights.schedule import live_slots, planned_case
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.by_slot import stand_rules
from auctions.services.journal import notify
from auctions.services.lock import market_lock


def warn_parked(now: datetime) -> None:
    """Tell each owner once, a horizon before the cut's slots go on sale. It looks once a slot or change."""
    market = get_market()
    grid = market.grid_after(now)
    if (market.parking_checked_at or grid.time(-2)) >= grid.time(-1) or not stand_rules(now).exists():
        return
    with market_lock() as market:
        Market.objects.update(parking_checked_at=now)
        # From the slot before the current one, so that a cut which begins within minutes shows as a drop.
        grid = market.grid_after(grid.time(-3))
        case = planned_case(market, grid.time(-1), 2 + live_slots(market, now) + market.horizon_slots)
        fleet, warnings = {one.registration: one for one in active_aircraft()}, []
        for code, begins, overfull in _overfull_cuts(case):
            vertiport, start = case.vertiports[code], grid.time(begins).astimezone(market.zone)
            for name, aircraft in case.aircraft.items():
                if any(_parked_at(aircraft, slot) == code for slot in overfull):
                    text = (
                        f"Stands at {vertiport.name} are cut to {vertiport.stands.capacity[begins]} from "
                        f"{clock_label(start, '%H:%M on %d %b %Y')}, and {name} will be parked in the way. "
                        "Bid for a flight that takes it elsewhere."
                    )
                    about = {"aircraft": fleet[name], "kind": Notice.Kind.CAPACITY, "text": text}
                    if not Notice.objects.filter(**about).exists():
                        warnings.append(Notice(operator_id=fleet[name].operator_id, **about))
        notify(warnings, now=now)


def _overfull_cuts(case: Case) -> Iterator[tuple[str, int, list[int]]]:
    """Each drop in a vertiport's stands: its code, the first slot, and those with too many aircraft."""
    exceeded = Ceilings(case).exceeded
    for code, vertiport in case.vertiports.items():
        stands, cuts, begins = vertiport.stands.capacity, dict[int, list[int]](), None
        for slot in range(1, len(stands)):
            before, after = stands[slot - 1], stands[slot]
            if after != before:
                begins = slot if after is not None and (before is None or after < before) else None
            if begins and (Resource.STAND, code, slot) in exceeded:
                cuts.setdefault(begins, []).append(slot)
        yield from ((code, begins, overfull) for begins, overfull in cuts.items())


def _parked_at(aircraft: Aircraft, slot: int) -> str | None:
    place = aircraft.origin
    for leg in aircraft.committed:
        if leg.starts <= slot:
            place = leg.destination if leg.arrives <= slot else None
    return place
