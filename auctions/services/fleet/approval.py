"""Deciding on the aircraft that operators have asked to add."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime

from auctions.formats.text import listed
from auctions.models import Aircraft, Application, Change, Event, Notice, Operator, User
from auctions.models.events import OVERSEERS
from auctions.services.errors import ConflictError, one_line, require_administrator
from auctions.services.events.feed import record_each
from auctions.services.fleet.registry import NewAircraft, add_aircraft
from auctions.services.journal import log_all, notify
from auctions.services.lock import market_lock


def approve(actor: User | None, ids: Collection[int], *, now: datetime) -> list[Aircraft]:
    """Add them to the market, all or none. Each needs a free stand now, like any new aircraft."""
    require_administrator(actor)
    with market_lock():
        added = []
        for operator, own in _take(ids).items():
            added += add_aircraft(actor, operator, list(map(_as_new, own)), now=now)
            _tell(actor, Event.Type.AIRCRAFT_APPROVED, own, "Approved, and free to bid: {}.", now)
        return added


def refuse(actor: User | None, ids: Collection[int], reason: str, *, now: datetime) -> None:
    """The operator may ask again."""
    require_administrator(actor)
    reason = one_line("reason", reason)
    with market_lock():
        for own in _take(ids).values():
            _tell(actor, Event.Type.AIRCRAFT_REFUSED, own, "Not approved: {}.", now, reason)


def _as_new(asked: Application) -> NewAircraft:
    base, type = (row.code if row else None for row in (asked.base, asked.type))
    return NewAircraft(asked.registration, base, asked.turnaround_minutes, type)


def _take(ids: Collection[int]) -> dict[Operator, list[Application]]:
    """A changed application has a new ID, so nothing is decided that the administrator has not seen."""
    chosen = Application.objects.filter(pk__in=ids)
    found = list(chosen.select_related("operator", "base", "type"))
    if gone := sorted(set(ids) - {each.pk for each in found}):
        which = listed([str(pk) for pk in gone])
        raise ConflictError(f"These applications have been changed, withdrawn or decided meanwhile: {which}.")
    chosen.delete()
    by_operator = defaultdict(list)
    for each in found:
        by_operator[each.operator].append(each)
    return by_operator


def _tell(
    actor: User | None, type: Event.Type, own: list[Application], text: str, now: datetime, reason: str = ""
) -> None:
    operator, action = own[0].operator, type.replace(".", " ")
    after = {"operator": operator.name} | ({"reason": reason} if reason else {})
    log_all([Change(made_at=now, actor=actor, action=action, subject=str(each), after=after) for each in own])
    about = [{"application": a.pk, "aircraft": a.registration, "operator": operator.code} for a in own]
    record_each(type, [(feed, data) for data in about for feed in (operator.pk, OVERSEERS)], now=now)
    text = f"{text.format(listed([each.registration for each in own]))} {reason}".strip()
    notify([Notice(operator=operator, kind=Notice.Kind.AIRCRAFT, text=text)], now=now)
