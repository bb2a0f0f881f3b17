"""Bidding again, in the open round, with menus that were meant for an earlier one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from django.core.exceptions import PermissionDenied

from auctions.models import Aircraft, Menu, Round, User
from auctions.planning.legs import TimedLeg, TimedRoute, shifted
from auctions.selectors.bidding.desk import last_round, own_fleet
from auctions.selectors.bidding.free_capacity import FreeCapacity
from auctions.selectors.bidding.menus import counted_menus, menus
from auctions.selectors.fleet.whereabouts import positions
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.planning import round_flyability
from auctions.services.bidding.credit import CreditError
from auctions.services.bidding.drafts import Draft
from auctions.services.bidding.fitting import Fit, count_minutes, count_routes, fit_routes
from auctions.services.bidding.menus import check_menus, file_menus
from auctions.services.errors import RefusedError
from auctions.services.lock import market_lock


@dataclass(frozen=True, slots=True)
class Proposal:
    """Menus for someone to look over before they are filed."""

    drafts: list[Draft] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)
    """By registration: how its routes were changed."""
    left_out: dict[str, str] = field(default_factory=dict)
    """By registration: why it has no draft."""
    warnings: list[str] = field(default_factory=list)
    """What was passed over or guessed in the file that the drafts come from."""


def _to_free_times(
    routes: Sequence[TimedRoute], origin: str | None, capacity: FreeCapacity
) -> tuple[tuple[TimedRoute, ...], str]:
    """Put off each route that cannot be granted to a free time, or else to one at which it has a chance."""

    def delay(route: TimedRoute) -> timedelta:
        obstacle = capacity.obstacle(origin, route.legs)
        if not (obstacle and obstacle.certain):
            return timedelta()
        free = capacity.delay(origin, route.legs)
        return free or capacity.delay_to_a_chance(origin, route.legs) or timedelta()

    delays = list(map(delay, routes))
    if not any(delays):
        return tuple(routes), ""
    # Where routes meet at one time, the bid that was meant for the nearest time stands.
    by_legs: dict[tuple[TimedLeg, ...], TimedRoute] = {}
    for by, route in sorted(zip(delays, routes, strict=True), key=lambda pair: (pair[0], -pair[1].bid)):
        legs = shifted(route.legs, by)
        by_legs.setdefault(legs, TimedRoute(route.bid, legs))
    put_off = count_routes(sum(map(bool, delays)))
    note = f"Put off {put_off} by up to {count_minutes(max(delays))} to a time that can be granted."
    if len(by_legs) < len(routes):
        note += f" Left out {count_routes(len(routes) - len(by_legs))} that then repeated another."
    return tuple(sorted(by_legs.values(), key=lambda route: route.legs[0].begins_at)), note


def latest_versions(actor: User, round: Round) -> dict[str, int]:
    """By registration, for `Draft.replaces`."""
    latest = menus(actor).prefetch_related(None).filter(round=round, latest=True, aircraft__retired_at=None)
    return dict(latest.values_list("aircraft__registration", "version"))


def carry_menus(
    actor: User, round: Round, drafts: Sequence[Draft], fit: Fit, *, now: datetime, to_free: bool = False
) -> Proposal:
    """What can be filed of these drafts in this round. Nothing is stored.

    `to_free` also puts off the routes that cannot be granted, such as those that lost to a firm grant.
    """
    capacity = FreeCapacity(round) if to_free else None
    fleet = {aircraft.registration: aircraft for aircraft in own_fleet(actor)}
    where = positions(Aircraft.objects.filter(operator=actor.operator_id))
    market, flyability, versions = get_market(), round_flyability(round), latest_versions(actor, round)
    carried, notes, left_out = {}, {}, {}
    for draft in drafts:
        name = draft.aircraft
        carried[name] = replace(draft, replaces=versions.get(name, 0))
        if name not in fleet or not draft.routes:
            continue
        aircraft, position = fleet[name], where[fleet[name].pk]
        fitted, note = fit_routes(draft.routes, round, position, fit)
        performance = aircraft.performance(market)
        faults = {route: flyability.route_fault(position, route, performance) for route in fitted.values()}
        kept = tuple(route for route in fitted.values() if not faults[route])
        if fault := next(filter(None, faults.values()), None):
            note += f" Left out {count_routes(len(fitted) - len(kept))}: {fault}."
        if capacity:
            kept, moves = _to_free_times(kept, position.code, capacity)
            note += f" {moves}"
        carried[name], notes[name] = replace(carried[name], routes=kept), note.strip()
        if not kept:
            left_out[name] = "none of its routes can be flown in this round"
            del carried[name]
    left_out |= _take_out_refused(actor, round, carried, now)
    return Proposal(list(carried.values()), {n: notes[n] for n in carried if notes.get(n)}, left_out)


def _take_out_refused(actor: User, round: Round, drafts: dict[str, Draft], now: datetime) -> dict[str, str]:
    """Remove the drafts that filing would refuse, and say why. Its checks come in stages, hence the loop."""
    causes: dict[str, str] = {}
    while True:
        try:
            check_menus(actor, round.pk, list(drafts.values()), now=now)
        except RefusedError as error:
            refused = {problem.place: problem.cause for problem in error.problems}
            if isinstance(error, CreditError):
                refused = dict.fromkeys(error.beyond, "it would pass your credit limit")
            if not refused.keys() <= drafts.keys():
                raise
            causes |= refused
            for name in refused:
                del drafts[name]
        else:
            return causes


def losing_menus(
    actor: User, round: Round, fit: Fit = Fit.MOVE, *, now: datetime, to_free: bool = False
) -> Proposal:
    """The menus that were granted nothing in the operator's last round, fitted to this one.

    An aircraft that has a menu in this round keeps it. Nothing is stored.
    """
    if not actor.is_operator:
        raise PermissionDenied("Only operators bid.")
    last = last_round(actor)
    if last is None:
        return Proposal()
    lost = counted_menus(actor, last.round).filter(aircraft__in=last.lost, aircraft__retired_at=None)
    lost = lost.exclude(routes__offer__isnull=False)  # a trip bids again by itself
    filed = counted_menus(actor, round).values("aircraft")
    drafts = [
        Draft(
            menu.aircraft.registration,
            menu.timed_routes,
            menu.stay_value,
            menu.origin.code if menu.origin else None,
        )
        for menu in lost.exclude(aircraft__in=filed).order_by("aircraft__registration")
    ]
    return carry_menus(actor, round, drafts, fit, now=now, to_free=to_free)


def copy_losing_menus(
    actor: User, round: Round, fit: Fit = Fit.MOVE, *, now: datetime, to_free: bool = False
) -> tuple[list[Menu], Proposal]:
    """File `losing_menus` unseen."""
    with market_lock():
        proposal = losing_menus(actor, round, fit, now=now, to_free=to_free)
        return file_menus(actor, round.pk, proposal.drafts, now=now), proposal
