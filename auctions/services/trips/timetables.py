"""Saving and ending timetables. Fields go by the names in `FIELDS`, and a problem's place is the field."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any

from auctions.formats.errors import Problem
from auctions.formats.text import folded
from auctions.models import Market, Timetable, User
from auctions.models.trips import TERMS
from auctions.selectors.market.terms import get_market
from auctions.selectors.trips.timetables import timetables
from auctions.services.edit_conflicts import unless_stale
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.lock import market_lock
from auctions.services.trips import terms
from auctions.services.trips.bidding import review
from auctions.services.trips.scheduling import follow_timetables

FIELDS = (
    *TERMS,
    "weekdays",
    "first_departure",
    "last_departure",
    "every_minutes",
    "window_minutes",
    "starts_on",
    "ends_on",
    "exceptions",
)
MAX_TIMETABLES = 2_000
MAX_DAILY = 10_000
"""Departures a day, over all of an operator's timetables."""
MAX_EXCEPTIONS = 400
YEARS = range(1970, 3000)


def draft_timetable(
    actor: User, timetable_id: int | None, fields: Mapping[str, Any], *, now: datetime
) -> Timetable:
    """A new timetable or a changed one, checked and with its defaults, but not stored.

    A new one needs `origin`, `destination`, `first_departure` and `bid`.
    """
    operator = terms.operator_of(actor)
    timetable = _own(actor, timetable_id) if timetable_id else Timetable(operator_id=operator)
    fill_in(timetable, unless_stale(timetable, fields), get_market(), now)
    others = list(timetables(actor).exclude(pk=timetable.pk or 0))
    if twin := next((other for other in others if clashes(timetable, other)), None):
        cause = f"{twin} is in your timetable already, on some of the same days. Change that one instead."
        raise ConflictError([Problem("reference", cause)])
    require_few([timetable, *others])
    return timetable


def save_timetable(
    actor: User, timetable_id: int | None, fields: Mapping[str, Any], *, now: datetime
) -> Timetable:
    """Its trips follow the change, but for those that are granted or were changed by themselves."""
    with market_lock() as market:
        timetable = draft_timetable(actor, timetable_id, fields, now=now)
        timetable.save()
        trips = follow_timetables([timetable], market, now=now)
    review(timetable.operator_id, trips)
    return timetable


def end_timetable(actor: User, timetable_id: int, *, now: datetime) -> None:
    """Withdraw its trips that are still to be granted, and make no more."""
    terms.operator_of(actor)
    with market_lock() as market:
        timetable = _own(actor, timetable_id)
        timetable.ended_at = now
        timetable.save()
        trips = follow_timetables([timetable], market, now=now)
    review(timetable.operator_id, trips)


def _own(actor: User, timetable_id: int) -> Timetable:
    if timetable := timetables(actor).filter(pk=timetable_id).first():
        return timetable
    raise RefusedError(f"You have no timetable {timetable_id}.")


def fill_in(timetable: Timetable, fields: Mapping[str, Any], market: Market, now: datetime) -> None:
    """Set the fields and the defaults, and check the timetable by itself."""
    terms.set_fields(timetable, fields, FIELDS)
    timetable.exceptions = _days(timetable.exceptions)
    terms.check_terms(timetable)
    if timetable.pk is None:
        timetable.made_until = now
    if timetable.starts_on is None:
        timetable.starts_on = now.astimezone(market.zone).date()
    if timetable.window_minutes is None:
        timetable.window_minutes = terms.usual_window(market)
    terms.fill_in_loss(timetable, timetable.window_minutes)
    if problems := list(_problems(timetable, market)):
        raise RefusedError(problems)


def _days(days: Iterable[date | str]) -> list[str]:
    try:
        found = sorted({date.fromisoformat(str(day)).isoformat() for day in days})
    except (TypeError, ValueError):
        raise RefusedError([Problem("exceptions", "Give dates such as 2027-03-04.")]) from None
    if len(found) > MAX_EXCEPTIONS:
        raise RefusedError([Problem("exceptions", f"Give at most {MAX_EXCEPTIONS} days.")])
    return found


def _problems(timetable: Timetable, market: Market) -> Iterable[Problem]:
    for name in ("starts_on", "ends_on"):
        if (day := getattr(timetable, name)) and day.year not in YEARS:
            yield Problem(name, f"Give a year from {YEARS[0]} to {YEARS[-1]}.")
    if timetable.ends_on and timetable.ends_on < timetable.starts_on:
        yield Problem("ends_on", "The last day is before the first.")
    first, last, every = timetable.first_departure, timetable.last_departure, timetable.every_minutes
    if last not in (None, first) and not every:
        yield Problem("every_minutes", "Say how often it leaves between the first departure and the last.")
    for name, clock in (("first_departure", first), ("last_departure", last)):
        if clock is not None and (clock.tzinfo or clock.second or clock.microsecond):
            yield Problem(name, "Give hours and minutes by the market's own clock, such as 08:30.")
    slot = market.slot_minutes
    if timetable.window_minutes < slot - 1 and (first.minute % slot or (every or 0) % slot):
        yield Problem("window_minutes", f"Flights leave every {slot} min, so allow it {slot - 1} or more.")


def identity(timetable: Timetable) -> tuple[object, ...]:
    """What tells an operator's timetables of one day apart. A flight number may serve each of its stops."""
    if timetable.reference:
        return folded(timetable.reference), timetable.origin_id
    return timetable.origin_id, timetable.destination_id, timetable.first_departure


def clashes(one: Timetable, other: Timetable) -> bool:
    return identity(one) == identity(other) and one.pattern.shares_a_day(other.pattern)


def require_few(own: list[Timetable]) -> None:
    if len(own) > MAX_TIMETABLES:
        raise RefusedError(f"An operator can have {MAX_TIMETABLES:,} timetables.")
    if (daily := sum(timetable.pattern.daily for timetable in own)) > MAX_DAILY:
        raise RefusedError(
            f"Your timetables would have {daily:,} departures a day, of at most {MAX_DAILY:,}."
        )
