"""Closing places together, and changing or lifting that as one. Each may raise `NeedsDecision`."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from auctions.formats.errors import Problem
from auctions.models import Closure, Place, User, Vertiport
from auctions.selectors.network.closures import closures
from auctions.services.edit_conflicts import unless_stale
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.flights.disruptions import Decision
from auctions.services.journal import save
from auctions.services.network.changing import Fields, change_network
from auctions.services.network.rules import end_rules, from_now, settle_closure, store_rules

NO_PLACE = Problem("places", "Choose at least one place.")


def add_closure(
    actor: User | None,
    places: Sequence[Place],
    fields: Fields,
    *,
    now: datetime,
    decision: Decision | None = None,
) -> Closure:
    """The fields are `reason`, `ends_at`, and `starts_at` unless that is now."""
    if not places:
        raise RefusedError([NO_PLACE])
    terms = {**fields, "starts_at": fields.get("starts_at") or now}

    def edit() -> tuple[Closure, str]:
        closure = store_rules(actor, [_closing(place) | terms for place in places], now)[0].closure
        assert closure
        return closure, f"{closed(places)}: {closure.reason}"

    return closures().get(pk=change_network(actor, edit, now, decision).pk)


def change_closure(
    actor: User | None, closure_id: int, fields: Fields, *, now: datetime, decision: Decision | None = None
) -> Closure:
    """Change any of `reason`, `starts_at`, `ends_at` and `places`. What has passed stays as it was."""
    if "places" in fields and not fields["places"]:
        raise RefusedError([NO_PLACE])

    def edit() -> tuple[None, str]:
        closure = _unended(closure_id, now)
        rules, had = list(closure.rules.all()), closure.places
        wanted = _wanted(closure, fields, now)
        places = list(dict.fromkeys(wanted.pop("places", had)))
        rules = [rule for rule in rules if rule.ends_at == closure.ends_at]
        save(actor, closure, wanted, now=now)
        end_rules(actor, [rule for rule in rules if rule.place not in places], now)
        terms = {"reason": closure.reason, "starts_at": closure.starts_at, "ends_at": closure.ends_at}
        kept = closure.rules.filter(pk__in=[rule.pk for rule in rules if rule.place in places])
        kept.update(**{name: terms[name] for name in wanted})
        added = [_closing(place) | terms | {"closure": closure} for place in places if place not in had]
        store_rules(actor, added, now)
        settle_closure(closure, now)
        return None, f"{closed(places)}: {closure.reason}"

    change_network(actor, edit, now, decision)
    return closures().get(pk=closure_id)


def lift_closure(
    actor: User | None, closure_id: int, *, now: datetime, decision: Decision | None = None
) -> None:
    """One that has begun ends now, so that the day's replay still shows it."""

    def edit() -> tuple[None, str]:
        closure = _unended(closure_id, now)
        end_rules(actor, list(closure.rules.all()), now)
        settle_closure(closure, now)
        return None, f"A closure was lifted: {closure.reason}"

    change_network(actor, edit, now, decision)


def _unended(closure_id: int, now: datetime) -> Closure:
    closure = closures().get(pk=closure_id)
    if closure.ends_at <= now:
        raise ConflictError("This closure has ended.")
    return closure


def _wanted(closure: Closure, fields: Fields, now: datetime) -> dict[str, Any]:
    wanted = unless_stale(closure, fields)
    if closure.starts_at <= now and wanted.pop("starts_at", closure.starts_at) != closure.starts_at:
        raise RefusedError([Problem("starts_at", "The closure has begun, so its start stays as it was.")])
    if "starts_at" in wanted:
        wanted["starts_at"] = wanted["starts_at"] or now
    return from_now(wanted, now)


def _closing(place: Place) -> dict[str, Any]:
    if isinstance(place, Vertiport):
        return {"vertiport": place, "arrivals": 0, "departures": 0}
    return {"sector": place, "traffic": 0}


def closed(places: Sequence[Place]) -> str:
    """Such as "Pier and Quay are closed"."""
    *others, last = map(str, places)
    if len(others) > 3:
        return f"{len(places)} places are closed"
    return f"{', '.join(others)} and {last} are closed" if others else f"{last} is closed"
