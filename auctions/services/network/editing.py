"""Editing vertiports, sectors, capacities and rolling limits. Any edit may raise `NeedsDecision`."""

from collections.abc import Sequence
from datetime import datetime

from django.db import IntegrityError
from django.db.models import ProtectedError, Q

from auctions.formats.errors import Problem
from auctions.models import (
    CapacityRule,
    Flight,
    Place,
    RollingLimit,
    Round,
    User,
    Vertiport,
)
from auctions.selectors.network.planning import load_chart
from auctions.selectors.rounds.lookup import live_rounds, why_final
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import ConflictError, RefusedError, require_administrator
from auctions.services.flights.disruptions import Decision
from auctions.services.journal import amend, describe, log, log_all, save
from auctions.services.lock import mark_changed, market_lock
from auctions.services.network.changing import Fields, change_network
from auctions.services.network.place_checks import NAME_TAKEN, Gazetteer
from auctions.services.network.rules import end_rules, settle_closure, store_rules
from auctions.services.trips.outcomes import warn_of_removal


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

    return change_network(actor, edit, now, decision)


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
    """Add daily patterns or overrides, all or none. Overrides that close their places form a closure."""

    def edit() -> tuple[list[CapacityRule], str]:
        added = store_rules(actor, rules, now)
        where = added[0].place if len(added) == 1 else f"{len(added)} places"
        return added, f"Capacity was changed at {where}: {added[0].reason}"

    if not rules:
        raise RefusedError("Choose at least one place.")
    return change_network(actor, edit, now, decision)


def add_rule(
    actor: User | None, fields: Fields, *, now: datetime, decision: Decision | None = None
) -> CapacityRule:
    return add_rules(actor, [fields], now=now, decision=decision)[0]


def remove_rule(actor: User | None, rule_id: int, *, now: datetime, decision: Decision | None = None) -> None:
    """Remove a rule. An override that has begun ends now instead, so that the day's replay still shows it."""

    def edit() -> tuple[None, str]:
        rule = CapacityRule.objects.get(pk=rule_id)
        end_rules(actor, [rule], now)
        if rule.closure and rule.closure.ends_at > now:
            settle_closure(rule.closure, now)
        return None, f"A capacity rule was lifted at {rule}"

    change_network(actor, edit, now, decision)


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

    return change_network(actor, edit, now, decision)


def remove_limit(actor: User | None, limit_id: int, *, now: datetime) -> None:
    def edit() -> tuple[None, str]:
        limit = RollingLimit.objects.get(pk=limit_id)
        before = describe(limit, ("name", "movements", "window_minutes", "maximum"))
        log(actor, "rolling limit removed", limit, now=now, before=before)
        limit.delete()
        return None, f"The rolling limit {limit} was lifted"

    change_network(actor, edit, now, None)
