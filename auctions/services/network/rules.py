"""Storing and ending capacity rules, and keeping their closures in step. The caller holds the lock."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from auctions.formats.errors import Problem
from auctions.models import (
    CapacityRule,
    Change,
    Closure,
    Event,
    Place,
    User,
)
from auctions.services.errors import RefusedError, validate
from auctions.services.events.feed import announce
from auctions.services.journal import describe, log_all
from auctions.services.network.changing import Fields


def store_rules(actor: User | None, rules: Sequence[Fields], now: datetime) -> list[CapacityRule]:
    """With no query for each, since a closure of every place holds the lock meanwhile."""
    columns = [f.attname for f in CapacityRule._meta.fields if f.name not in ("id", "starts_at", "closure")]

    def key(rule: CapacityRule) -> tuple[Any, ...]:
        return rule.starts_at and max(rule.starts_at, now), *(getattr(rule, name) for name in columns)

    # A form sent twice must not add a twin, or lifting the rule would seem to do nothing.
    known = {key(rule): rule for rule in CapacityRule.objects.exclude(ends_at__lte=now)}
    stored, new, sound = [], [], set()
    for given in rules:
        fields = from_now(given, now)
        rule = CapacityRule(**fields)
        # Whether a rule is sound depends on the kind of its place, and not on which it is.
        terms = tuple(
            (name, type(value) if isinstance(value, Place) else value) for name, value in fields.items()
        )
        if terms not in sound:
            validate(rule)
            sound.add(terms)
        stored.append(rule if rule.closure else known.setdefault(key(rule), rule))
        if stored[-1] is rule:
            new.append((rule, describe(rule, fields)))
    closures = _gather([rule for rule, _ in new], now)
    CapacityRule.objects.bulk_create([rule for rule, _ in new], batch_size=500)
    for closure, added in closures:
        tell_of(closure, Event.Type.CLOSURE_ADDED if added else Event.Type.CLOSURE_CHANGED, now)
    about = {"made_at": now, "actor": actor, "action": "capacity rule added"}
    log_all([Change(subject=str(rule), before={}, after=after, **about) for rule, after in new])
    return stored


def _gather(rules: Sequence[CapacityRule], now: datetime) -> list[tuple[Closure, bool]]:
    """Put each override that closes its place into the closure of its reason and times. True is a new one."""
    closing = [rule for rule in rules if rule.closes and not rule.daily and not rule.closure]
    if not closing:
        return []
    known = {(c.reason, max(c.starts_at, now), c.ends_at): c for c in Closure.objects.filter(ends_at__gt=now)}
    touched: dict[Closure, bool] = {}
    for rule in closing:
        assert rule.starts_at
        assert rule.ends_at
        if added := (key := (rule.reason, rule.starts_at, rule.ends_at)) not in known:
            known[key] = Closure.objects.create(reason=key[0], starts_at=key[1], ends_at=key[2])
        rule.closure = known[key]
        touched.setdefault(known[key], added)
    return list(touched.items())


def end_rules(actor: User | None, rules: Sequence[CapacityRule], now: datetime) -> None:
    """An override that has begun ends now, so that the day's replay still shows it. Any other rule goes."""
    begun, gone, entries = [], [], []
    for rule in rules:
        entry = Change(made_at=now, actor=actor, subject=str(rule), before={}, after={})
        if not (rule.starts_at and rule.ends_at and rule.starts_at < now):
            gone.append(rule.pk)
            entry.action = "capacity rule removed"
            entry.before = describe(rule, (field.name for field in rule._meta.fields))
        elif rule.ends_at > now:
            begun.append(rule.pk)
            entry.action = "capacity rule changed"
            entry.before, entry.after = {"ends_at": rule.ends_at}, {"ends_at": now}
        else:
            continue
        entries.append(entry)
    CapacityRule.objects.filter(pk__in=begun).update(ends_at=now)
    CapacityRule.objects.filter(pk__in=gone).delete()
    log_all(entries)


def settle_closure(closure: Closure, now: datetime) -> None:
    """After a change to its rules: it is lifted if none of them is left."""
    if closure.rules.filter(ends_at__gt=now).exists():
        tell_of(closure, Event.Type.CLOSURE_CHANGED, now)
    elif closure.starts_at < now:
        closure.ends_at = now
        closure.save()
        tell_of(closure, Event.Type.CLOSURE_LIFTED, now)
    else:
        tell_of(closure, Event.Type.CLOSURE_LIFTED, now)
        closure.delete()


def tell_of(closure: Closure, type: Event.Type, now: datetime) -> None:
    codes = closure.rules.filter(ends_at=closure.ends_at).values_list("vertiport__code", "sector__code")
    about = {"closure": closure.pk, "places": [vertiport or sector for vertiport, sector in codes]}
    announce(type, about | describe(closure, ("reason", "starts_at", "ends_at")), now=now)


def from_now(fields: Fields, now: datetime) -> dict[str, Any]:
    if fields.get("ends_at") and fields["ends_at"] <= now:
        raise RefusedError([Problem("ends_at", "This time has passed.")])
    # In UTC, because times of one zone compare by the wall clock. What has been flown stays as it was.
    ends = {
        name: max(fields[name].astimezone(UTC), now) for name in ("starts_at", "ends_at") if fields.get(name)
    }
    return {**fields, **ends}
