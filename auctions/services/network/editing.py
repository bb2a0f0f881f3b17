"""Editing vertiports, sectors, capacities and rolling limits. Any edit may raise `NeedsDecision`."""

from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime
from functools import partial
from typing import Any, TypeVar

from django.db import IntegrityError
from django.db.models import ProtectedError, Q

from auctions.formats.errors import Problem
from auctions.mechanism.case import Case, Resource
from auctions.mechanism.feasibility.usage import COUNTED, Ceilings, Use, route_change
from auctions.models import (
    CapacityRule,
    Change,
    Disruption,
    Flight,
    Market,
    Notice,
    Place,
    RollingLimit,
    Round,
    Route,
    User,
    Vertiport,
)
from auctions.planning.grid import Grid
from auctions.selectors.flights.schedule import live_slots, planned_case
from auctions.selectors.network.by_slot import network_case
from auctions.selectors.network.planning import load_chart
from auctions.selectors.rounds.lookup import live_rounds, open_round, why_final
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import ConflictError, RefusedError, require_administrator, validate
from auctions.services.flights.disruptions import Decision, disrupt
from auctions.services.flights.parking import warn_parked
from auctions.services.journal import amend, describe, log, log_all, notify, save
from auctions.services.lock import mark_changed, market_lock
from auctions.services.network.place_checks import NAME_TAKEN, Gazetteer
from auctions.services.trips.outcomes import warn_of_removal

Saved = TypeVar("Saved")
Fields = Mapping[str, Any]


def save_places(
    actor: User | None,
    places: Sequence[tuple[type[Place], str, Fields]],
    *,
    now: datetime,
    decision: Decision | None = None,
) -> list[Place]:
    """Add or change vertiports and sectors, given as (kind, code, fields), all or none.

    With several, each problem's place starts with the code.
    """

    def edit() -> tuple[list[Place], str]:
        chart = load_chart()
        saved = _store_places(actor, places, now)
        where = saved[0] if len(saved) == 1 else "several places"
        if load_chart() == chart:
            return saved, f"The usual capacity of {where} was changed"
        # A flight that was granted without a recharge keeps its time if chargers come, so only losses count.
        Flight.objects.waiting(now).filter(origin__chargers=False).update(leaves_charged=False)
        revise_open_menus(now=now)
        return saved, f"The details of {where} were changed"

    return _edit(actor, edit, now, decision)


def save_place(
    actor: User | None,
    kind: type[Place],
    code: str,
    fields: Fields,
    *,
    now: datetime,
    decision: Decision | None = None,
) -> Place:
    return save_places(actor, [(kind, code, fields)], now=now, decision=decision)[0]


def _store_places(
    actor: User | None, places: Sequence[tuple[type[Place], str, Fields]], now: datetime
) -> list[Place]:
    known, codes = Gazetteer(), [code for _, code, _ in places]
    rows = {kind: kind._default_manager.in_bulk(codes, field_name="code") for kind in {p[0] for p in places}}
    saved, entries, changed, problems = [], [], [], []
    for kind, code, fields in places:
        tables = {
            name: list(map(str, table)) for name, table in fields.items() if name.endswith("congestion")
        }
        place = rows[kind].get(code) or kind()
        try:
            if code not in rows[kind]:
                known.require_room(kind, code)
            entry = amend(actor, place, {**fields, **tables, "code": code}, known.check, now=now)
        except RefusedError as error:
            if len(places) == 1 or isinstance(error, ConflictError):
                raise
            problems += [Problem(f"{code}, {p.place}".rstrip(", "), p.cause) for p in error.problems]
            continue
        known.enter(kind, code, place.name)
        saved.append(rows[kind].setdefault(code, place))
        if entry:
            entries.append(entry)
            changed += [(place, list(entry.after))] if place.pk else []
    if problems:
        raise RefusedError(problems)
    try:
        # In order and before the new ones, since a name that one gives up may go to another.
        for place, names in changed:
            place.save(update_fields=names)
        for kind, own in rows.items():
            kind._default_manager.bulk_create([row for row in own.values() if not row.pk], batch_size=500)
    except IntegrityError:  # the table's own rule for letter case, which stored twins can still break
        raise RefusedError([NAME_TAKEN]) from None
    log_all(entries)
    return saved


def remove_place(actor: User | None, kind: type[Place], code: str, *, now: datetime) -> None:
    """Remove a place that was never used. One that was can only be closed."""
    require_administrator(actor)
    with market_lock():
        place = kind._default_manager.get(code=code)
        unsettled = live_rounds().filter(status__in=[*Round.PENDING, Round.Status.FAILED], starts_at__gt=now)
        if any(round.pending or not why_final(round, now) for round in unsettled):
            raise ConflictError("A closed round may still grant flights here. Try again once it is settled.")
        used = ConflictError(
            f"{place} has been used, so it cannot be removed. Close it with a capacity of 0."
        )
        if Flight.objects.filter(
            Q(crossings__icontains=f'"{code}"') | Q(passes__icontains=f'"{code}"')
        ).exists():
            raise used
        log(
            actor,
            f"{kind._meta.verbose_name} removed",
            place,
            now=now,
            before=describe(place, ("code", "name")),
        )
        if isinstance(place, Vertiport):
            warn_of_removal(place, now=now)
        try:
            place.delete()
        except ProtectedError:
            raise used from None
        mark_changed()
        revise_open_menus(now=now)


def add_rules(
    actor: User | None, rules: Sequence[Fields], *, now: datetime, decision: Decision | None = None
) -> list[CapacityRule]:
    """Add daily patterns or overrides, all or none. A closure is one with no arrivals or departures."""

    def edit() -> tuple[list[CapacityRule], str]:
        added = _store_rules(actor, rules, now)
        where = added[0].place if len(added) == 1 else f"{len(added)} places"
        return added, f"Capacity was changed at {where}: {added[0].reason}"

    if not rules:
        raise RefusedError("Choose at least one place.")
    return _edit(actor, edit, now, decision)


def add_rule(
    actor: User | None, fields: Fields, *, now: datetime, decision: Decision | None = None
) -> CapacityRule:
    return add_rules(actor, [fields], now=now, decision=decision)[0]


def _store_rules(actor: User | None, rules: Sequence[Fields], now: datetime) -> list[CapacityRule]:
    """With no query for each, since a closure of every place holds the lock meanwhile."""
    columns = [field.attname for field in CapacityRule._meta.fields if field.name not in ("id", "starts_at")]

    def key(rule: CapacityRule) -> tuple[Any, ...]:
        return rule.starts_at and max(rule.starts_at, now), *(getattr(rule, name) for name in columns)

    # A form sent twice must not add a twin, or lifting the rule would seem to do nothing.
    known = {key(rule): rule for rule in CapacityRule.objects.exclude(ends_at__lte=now)}
    stored, new, sound = [], [], set()
    for given in rules:
        fields = _from_now(given, now)
        rule = CapacityRule(**fields)
        # Whether a rule is sound depends on the kind of its place, and not on which it is.
        terms = tuple(
            (name, type(value) if isinstance(value, Place) else value) for name, value in fields.items()
        )
        if terms not in sound:
            validate(rule)
            sound.add(terms)
        stored.append(known.setdefault(key(rule), rule))
        if stored[-1] is rule:
            new.append((rule, describe(rule, fields)))
    CapacityRule.objects.bulk_create([rule for rule, _ in new], batch_size=500)
    about = {"made_at": now, "actor": actor, "action": "capacity rule added"}
    log_all([Change(subject=str(rule), before={}, after=after, **about) for rule, after in new])
    return stored


def _from_now(fields: Fields, now: datetime) -> dict[str, Any]:
    if fields.get("ends_at") and fields["ends_at"] <= now:
        raise RefusedError([Problem("ends_at", "This time has passed.")])
    # In UTC, because times of one zone compare by the wall clock. What has been flown stays as it was.
    ends = {
        name: max(fields[name].astimezone(UTC), now) for name in ("starts_at", "ends_at") if fields.get(name)
    }
    return {**fields, **ends}


def remove_rule(actor: User | None, rule_id: int, *, now: datetime, decision: Decision | None = None) -> None:
    """Remove a rule. An override that has begun ends now instead, so that the day's replay still shows it."""

    def edit() -> tuple[None, str]:
        rule = CapacityRule.objects.get(pk=rule_id)
        if rule.starts_at and rule.ends_at and rule.starts_at < now:
            save(actor, rule, {"ends_at": min(rule.ends_at, now)}, now=now)
        else:
            before = describe(rule, (field.name for field in rule._meta.fields))
            log(actor, "capacity rule removed", rule, now=now, before=before)
            rule.delete()
        return None, f"A capacity rule was lifted at {rule}"

    _edit(actor, edit, now, decision)


def save_limit(
    actor: User | None,
    limit_id: int | None,
    vertiports: Sequence[Vertiport],
    fields: Fields,
    *,
    now: datetime,
    decision: Decision | None = None,
) -> RollingLimit:
    if not vertiports:
        raise RefusedError([Problem("vertiports", "Choose at least one vertiport.")])

    def edit() -> tuple[RollingLimit, str]:
        limit = RollingLimit.objects.get(pk=limit_id) if limit_id else RollingLimit()
        save(actor, limit, fields, now=now)
        before, after = sorted(map(str, limit.vertiports.all())), sorted(map(str, set(vertiports)))
        if before != after:
            limit.vertiports.set(vertiports)
            log(
                actor,
                "rolling limit changed",
                limit,
                now=now,
                before={"vertiports": before},
                after={"vertiports": after},
            )
        return limit, f"The rolling limit {limit} was set"

    return _edit(actor, edit, now, decision)


def remove_limit(actor: User | None, limit_id: int, *, now: datetime) -> None:
    def edit() -> tuple[None, str]:
        limit = RollingLimit.objects.get(pk=limit_id)
        before = describe(limit, ("name", "movements", "window_minutes", "maximum"))
        log(actor, "rolling limit removed", limit, now=now, before=before)
        limit.delete()
        return None, f"The rolling limit {limit} was lifted"

    _edit(actor, edit, now, None)


def _edit(
    actor: User | None, edit: Callable[[], tuple[Saved, str]], now: datetime, decision: Decision | None
) -> Saved:
    """Run an edit, which returns its row and its cause, as a change that may break flights."""
    require_administrator(actor)
    saved = []

    def apply(market: Market, disruption: Disruption) -> None:
        grid = market.grid_after(now)
        network = partial(network_case, grid, live_slots(market, now), market.time_zone)
        before = network()
        row, disruption.cause = edit()
        saved.append(row)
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
