"""The way of every edit to the network: it may break flights, and bidders hear of it."""

from collections.abc import Callable, Mapping
from datetime import datetime
from functools import partial
from typing import Any, TypeVar

from auctions.mechanism.case import Case, Resource
from auctions.mechanism.feasibility.usage import COUNTED, Ceilings, Use, route_change
from auctions.models import (
    Disruption,
    Event,
    Flight,
    Market,
    Notice,
    PastNetwork,
    Round,
    Route,
    User,
)
from auctions.planning.grid import Grid
from auctions.selectors.flights.schedule import live_slots, planned_case
from auctions.selectors.network.by_slot import network_case
from auctions.selectors.network.history import usual_network
from auctions.selectors.rounds.lookup import open_round
from auctions.services.errors import require_administrator
from auctions.services.events.feed import announce
from auctions.services.flights.disruptions import Decision, disrupt
from auctions.services.flights.parking import warn_parked
from auctions.services.journal import notify

Saved = TypeVar("Saved")
Fields = Mapping[str, Any]


def change_network(
    actor: User | None, edit: Callable[[], tuple[Saved, str]], now: datetime, decision: Decision | None
) -> Saved:
    """Run an edit, which returns its row and its cause, as a change that may break flights."""
    require_administrator(actor)
    saved = []

    def apply(market: Market, disruption: Disruption) -> None:
        grid = market.grid_after(now)
        network = partial(network_case, grid, live_slots(market, now), market.time_zone)
        before, usual = network(), usual_network()
        row, disruption.cause = edit()
        if usual_network() != usual:
            PastNetwork.objects.create(until=now, usual=usual)
        saved.append(row)
        announce(Event.Type.CAPACITY_CHANGED, {"cause": disruption.cause}, now=now)
        changed = _changed_uses(before, network())
        _check_stands_through(market, before, changed, now)
        if changed and (round := open_round()):
            _tell_bidders(round, grid, before, changed, disruption.cause, now)

    disrupt(actor, apply, now=now, decision=decision)
    warn_parked(now)
    return saved[-1]


def _changed_uses(before: Case, after: Case) -> set[Use]:
    slots = range(before.timeline.slots)
    profiles = [
        (r, code)
        for r in Resource
        for code in (before.sectors if r is Resource.SECTOR else before.vertiports)
    ]
    changed = {
        (resource, code, slot)
        for resource, code in profiles
        for slot in slots
        if before.profile(resource, code).capacity[slot] != after.profile(resource, code).capacity[slot]
    }
    for limit in set(before.limits) ^ set(after.limits):
        changed.update(
            (r, code, slot) for r in COUNTED[limit.movements] for code in limit.vertiports for slot in slots
        )
    return changed


def _check_stands_through(market: Market, before: Case, changed: set[Use], now: datetime) -> None:
    """Flights that have not landed answer for a cut that overfills their stands, however far ahead."""
    if not any(resource is Resource.STAND for resource, _, _ in changed):
        return
    exceeded, grid = Ceilings(planned_case(market, now)).exceeded, market.grid_after(now)
    last = {
        code: grid.time(slot)
        for resource, code, slot in sorted(changed & exceeded.keys())
        if resource is Resource.STAND
        and (
            (had := before.vertiports[code].stands.capacity[slot]) is None
            or exceeded[resource, code, slot] < had
        )
    }
    for code, moment in last.items():
        landing = Flight.objects.unfinished(now).filter(destination__code=code, arrives_at__lte=moment)
        landing.filter(stand_until__lt=moment).update(stand_until=moment)


def _tell_bidders(
    round: Round, grid: Grid, network: Case, changed: set[Use], cause: str, now: datetime
) -> None:
    """Tell each operator which of its aircraft have a route in the open round that the change touches."""
    touched: dict[int, set[str]] = {}
    routes = Route.objects.filter(menu__round=round, menu__latest=True).select_related(
        "menu__aircraft", "menu__origin"
    )
    for route in routes:
        origin, aircraft = route.menu.origin, route.menu.aircraft
        uses = route_change(network, origin.code if origin else None, map(grid.leg, route.timed_legs))
        if any(uses[use] > 0 for use in changed & uses.keys()):
            touched.setdefault(aircraft.operator_id, set()).add(aircraft.registration)
    notify(
        (
            Notice(
                operator_id=operator,
                kind=Notice.Kind.CAPACITY,
                text=f"{cause.rstrip('.')}. This touches your routes in round {round.pk} "
                f"for {', '.join(sorted(names))}.",
                round=round,
            )
            for operator, names in touched.items()
        ),
        now=now,
    )
