"""Filing, amending and withdrawing menus."""

import secrets
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.db.models import Sum

from auctions.formats.errors import Problem
from auctions.formats.record.receipts import Opening, receipt
from auctions.mechanism import case as model
from auctions.mechanism.feasibility.validity import MAX_ROUTES, amount_fault
from auctions.models import Aircraft, Change, Market, Menu, Notice, Reservation, Round, Route, User
from auctions.planning.flyability import Flyability
from auctions.planning.legs import TimedRoute
from auctions.selectors.fleet.whereabouts import Position, active_aircraft, positions
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.planning import round_flyability
from auctions.selectors.rounds.lookup import open_round, pending_round
from auctions.services.bidding.credit import require_credit
from auctions.services.bidding.drafts import ANYWHERE, Draft
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.journal import notify
from auctions.services.lock import market_lock

MAX_FILED = 100_000


@dataclass(frozen=True, slots=True)
class _Filing:
    draft: Draft
    aircraft: Aircraft
    position: Position
    previous: Menu | None
    note: str = ""

    @property
    def repeats(self) -> bool:
        menu, draft = self.previous, self.draft
        return menu is not None and (menu.stay_value, menu.timed_routes) == (draft.stay_value, draft.routes)


def file_menus(actor: User, round_id: int, drafts: Sequence[Draft], *, now: datetime) -> list[Menu]:
    """File all the drafts or none, and return their menus. A repeat returns the menu that is there."""
    with market_lock():
        round, filings = _checked(actor, round_id, drafts, now)
        menus = {filing.aircraft.pk: filing.previous for filing in filings if filing.previous}
        menus |= _store(round, [filing for filing in filings if not filing.repeats], actor, now)
        return [menus[filing.aircraft.pk] for filing in filings]


def file_for_trips(
    operator: int, round: Round, drafts: Sequence[Draft], flyability: Flyability, *, now: datetime
) -> list[Menu]:
    """The market files these for an operator as it closes the round, so it holds the lock and is not late."""
    market, note = get_market(), "Made from trips."
    filings = [
        replace(_with_passes(filing, market, flyability), note=note)
        for filing in _look_up(operator, round, drafts)
    ]
    _require_sound(round, operator, filings, market, flyability)
    return list(_store(round, filings, None, now).values())


def check_menus(actor: User, round_id: int, drafts: Sequence[Draft], *, now: datetime) -> None:
    """Raise what `file_menus` would, and store nothing."""
    _checked(actor, round_id, drafts, now)


def withdraw_menu(
    actor: User, round_id: int, aircraft: str, *, now: datetime, replaces: int | None = None
) -> Menu:
    return file_menus(actor, round_id, [Draft(aircraft, replaces=replaces)], now=now)[0]


def _checked(
    actor: User, round_id: int, drafts: Sequence[Draft], now: datetime
) -> tuple[Round, list[_Filing]]:
    if not actor.is_operator:
        raise PermissionDenied("Only operators bid.")
    round = Round.objects.filter(pk=round_id, imported=False).first()
    if round is None:
        raise RefusedError(f"There is no round {round_id}.")
    market, flyability = get_market(), round_flyability(round)
    filings = [
        _as_filed(filing) or _with_passes(filing, market, flyability)
        for filing in _look_up(actor.operator_id, round, drafts)
    ]
    new = [filing for filing in filings if not filing.repeats]
    if not new:
        return round, filings
    if not round.takes_bids(now):
        raise ConflictError(f"{round} takes no more bids. Nothing was filed.")
    if conflicts := _conflicts(new):
        raise ConflictError(conflicts)
    _require_sound(round, actor.operator_id, new, market, flyability)
    require_credit(round, [(f.aircraft, f.position.code, f.draft) for f in new], now)
    return round, filings


def _require_sound(
    round: Round, operator: int | None, filings: Sequence[_Filing], market: Market, flyability: Flyability
) -> None:
    if problems := [problem for filing in filings for problem in _problems(filing, market, flyability)]:
        raise RefusedError(problems)
    _require_room(round, operator, filings)


def _look_up(operator: int | None, round: Round, drafts: Sequence[Draft]) -> list[_Filing]:
    named = Counter(draft.aircraft for draft in drafts)
    fleet = active_aircraft().filter(operator=operator, registration__in=list(named))
    aircraft = {row.registration: row for row in fleet}
    problems = [Problem(name, "is not in your fleet") for name in named if name not in aircraft]
    problems += [Problem(name, "is given more than one menu") for name, count in named.items() if count > 1]
    if problems:
        raise RefusedError(problems)
    where = positions(fleet)
    latest = round.menus.filter(latest=True, aircraft__in=aircraft.values()).prefetch_related("routes")
    previous = {menu.aircraft_id: menu for menu in latest}
    rows = [aircraft[draft.aircraft] for draft in drafts]
    return [
        _Filing(draft, row, where[row.pk], previous.get(row.pk))
        for draft, row in zip(drafts, rows, strict=True)
    ]


def _as_filed(filing: _Filing) -> _Filing | None:
    """A repeat has the holds of the menu that it repeats, although its aircraft may have moved since."""

    def asked(routes: Sequence[TimedRoute]) -> list[object]:
        return [(route.bid, [replace(leg, passes=()) for leg in route.legs]) for route in routes]

    if filing.previous is None or asked(filed := filing.previous.timed_routes) != asked(filing.draft.routes):
        return None
    repeat = replace(filing, draft=replace(filing.draft, routes=filed))
    return repeat if repeat.repeats else None


def _with_passes(filing: _Filing, market: Market, flyability: Flyability) -> _Filing:
    """Whatever its bidder says that a route holds, it holds what it passes through."""
    origin, performance = filing.position.code, filing.aircraft.performance(market)
    routes = tuple(
        TimedRoute(route.bid, flyability.with_passes(origin, route.legs, performance))
        for route in filing.draft.routes
    )
    return replace(filing, draft=replace(filing.draft, routes=routes))


def _conflicts(filings: Sequence[_Filing]) -> list[Problem]:
    # Where an aircraft starts is unknown while its last menu is being cleared.
    clearing = pending_round()
    undecided = set()
    if clearing:
        asked = clearing.menus.filter(
            latest=True, routes__number=1, aircraft__in=[f.aircraft for f in filings]
        )
        undecided = set(asked.values_list("aircraft", flat=True))
    found, giving_back = [], _giving_back()
    for filing in filings:
        draft, version = filing.draft, filing.previous.version if filing.previous else 0
        if draft.replaces not in (None, version):
            cause = f"its menu has changed since you read it, and is now version {version}"
        elif filing.aircraft.pk in undecided:
            cause = f"its menu in {str(clearing).lower()} is being cleared; bid again once the result is in"
        elif filing.aircraft.pk in giving_back:
            cause = "a flight of its is being given back; bid again once that is settled"
        elif draft.origin not in (ANYWHERE, filing.position.code):
            vertiport = filing.position.vertiport
            where = f"at {vertiport}" if vertiport else "outside the network"
            cause = f"it will be {where}, so its routes start there"
        else:
            continue
        found.append(Problem(draft.aircraft, cause))
    return found


def _giving_back() -> set[int]:
    return set(
        Reservation.objects.filter(give_back_asked_at__isnull=False).values_list("aircraft", flat=True)
    )


def _require_room(round: Round, operator: int | None, filings: Sequence[_Filing]) -> None:
    """So that no one operator can make the round too large to clear."""
    kept = round.menus.filter(latest=True, aircraft__operator=operator)
    filed = kept.aggregate(size=Sum("size"))["size"] or 0
    size = filed + sum(_size(round, f.draft) - (f.previous.size if f.previous else 0) for f in filings)
    if size > MAX_FILED:
        raise RefusedError(
            f"Your menus would hold {size:,} legs and sector slots, and the limit is {MAX_FILED:,} a round."
        )


def _size(round: Round, draft: Draft) -> int:
    legs = [leg for route in draft.routes for leg in route.legs]
    held = (
        (c.leaves_at - c.enters_at) // round.grid.length for leg in legs for c in leg.crossings + leg.passes
    )
    return len(legs) + sum(max(1, slots) for slots in held)


def _problems(filing: _Filing, market: Market, flyability: Flyability) -> list[Problem]:
    draft, name = filing.draft, filing.draft.aircraft
    if filing.aircraft.grounded:
        return [Problem(name, "is grounded")]
    if fault := amount_fault(draft.stay_value):
        return [Problem(name, f"the stay value {fault}")]
    if draft.withdraws and filing.previous is None:
        return [Problem(name, "has no menu to withdraw, and a new one needs a route or a stay value")]
    if len(draft.routes) > MAX_ROUTES:
        return [Problem(name, f"has {len(draft.routes)} routes, and the limit is {MAX_ROUTES} a menu")]
    performance = filing.aircraft.performance(market)
    faults = (flyability.route_fault(filing.position, route, performance) for route in draft.routes)
    return [Problem(f"{name}, route {number}", fault) for number, fault in enumerate(faults, 1) if fault]


def _store(round: Round, filings: Sequence[_Filing], actor: User | None, now: datetime) -> dict[int, Menu]:
    """Add a version for each filing, and return them by aircraft ID."""
    if not filings:
        return {}
    Menu.objects.filter(pk__in=[f.previous.pk for f in filings if f.previous]).update(latest=False)
    menus = Menu.objects.bulk_create(_new_version(round, filing, actor, now) for filing in filings)
    Route.objects.bulk_create(
        Route(menu=menu, number=number, bid=route.bid, legs=[leg.as_json() for leg in route.legs])
        for menu, filing in zip(menus, filings, strict=True)
        for number, route in enumerate(filing.draft.routes, 1)
    )
    # The log names no aircraft or route, because the administrator reads it while the round is open.
    Change.objects.bulk_create(
        Change(
            made_at=now,
            actor=actor,
            action="menu withdrawn" if menu.withdrawn else "menu filed",
            subject=str(round),
            before={"receipt": filing.previous.receipt} if filing.previous else {},
            after={"receipt": menu.receipt},
        )
        for menu, filing in zip(menus, filings, strict=True)
    )
    return {menu.aircraft_id: menu for menu in menus}


def _new_version(round: Round, filing: _Filing, actor: User | None, now: datetime) -> Menu:
    draft, aircraft = filing.draft, filing.aircraft
    opening = Opening(
        draft.aircraft, filing.previous.version + 1 if filing.previous else 1, secrets.token_hex(16)
    )
    bids = model.Aircraft(
        draft.aircraft,
        aircraft.operator.code,
        filing.position.code,
        draft.stay_value,
        round.grid.routes(draft.routes),
    )
    return Menu(
        round=round,
        aircraft=aircraft,
        version=opening.version,
        withdrawn=draft.withdraws,
        origin=filing.position.vertiport,
        stay_value=draft.stay_value,
        turnaround_minutes=aircraft.turnaround_minutes,
        size=_size(round, draft),
        salt=opening.salt,
        receipt=receipt(round.pk, bids, opening),
        filed_at=now,
        filed_by=actor,
        note=filing.note,
    )


def revise_open_menus(*, now: datetime, aircraft: Sequence[int] | None = None) -> None:
    """After aircraft or rules have changed, take out of the open round what cannot be flown, and say so."""
    round = open_round()
    if round is None:
        return
    counted = round.menus.filter(latest=True, withdrawn=False)
    if aircraft is not None:
        counted = counted.filter(aircraft__in=aircraft)
    menus = list(counted.select_related("aircraft__operator", "aircraft__type").prefetch_related("routes"))
    if not menus:
        return
    where = positions(Aircraft.objects.filter(pk__in=[menu.aircraft_id for menu in menus]))
    market, flyability, giving_back = get_market(), round_flyability(round), _giving_back()
    revisions = (
        _revision(m, where[m.aircraft_id], market, flyability, m.aircraft_id in giving_back) for m in menus
    )
    revised = [filing for filing in revisions if filing]
    _store(round, revised, None, now)
    notify(
        (
            Notice(
                operator=filing.aircraft.operator,
                kind=Notice.Kind.MENU,
                text=f"{filing.aircraft}'s menu in round {round.pk} has changed. {filing.note}",
                round=round,
                aircraft=filing.aircraft,
            )
            for filing in revised
        ),
        now=now,
    )


def _revision(
    menu: Menu, position: Position, market: Market, flyability: Flyability, giving_back: bool
) -> _Filing | None:
    aircraft = menu.aircraft
    withdrawal = _Filing(Draft(aircraft.registration), aircraft, position, menu)
    if aircraft.grounded or aircraft.retired_at:
        return replace(
            withdrawal, note=f"Withdrawn: the aircraft is {'retired' if aircraft.retired_at else 'grounded'}."
        )
    if giving_back:
        return replace(withdrawal, note="Withdrawn: a flight before it is being given back.")
    if menu.origin_id != (position.vertiport.pk if position.vertiport else None):
        return replace(
            withdrawal, note=f"Withdrawn: it now starts from {position.vertiport or 'outside the network'}."
        )
    performance = aircraft.performance(market)
    faults = {route: flyability.route_fault(position, route, performance) for route in menu.timed_routes}
    kept = tuple(route for route in menu.timed_routes if not faults[route])
    note = "Its routes now hold exactly the sectors that they pass through."
    if fault := next(filter(None, faults.values()), None):
        note = f"Routes that cannot be flown were taken out: {fault}."
    revised = _Filing(Draft(aircraft.registration, kept, menu.stay_value), aircraft, position, menu, note)
    revised = _with_passes(revised, market, flyability)
    return None if revised.repeats else revised
