"""Adding, changing and withdrawing trips, many at once. Each call does all that it is asked, or nothing.

Fields go by the names in `FIELDS`, with rows for places, aircraft and types. A problem's place is the field,
after the trip's name if the call is about several.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from auctions.formats.errors import MAX_PROBLEMS, Problem
from auctions.models import Market, Trip, TripState, User
from auctions.models.trips import MAX_MINUTES, OPEN, TERMS
from auctions.planning.trips.routing import MINUTE
from auctions.selectors.market.terms import get_market
from auctions.selectors.trips.board import own_trips
from auctions.selectors.trips.sale import first_on_sale, undecided_round
from auctions.services.edit_conflicts import unless_stale
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.lock import market_lock
from auctions.services.trips import terms
from auctions.services.trips.bidding import review

FIELDS = (*TERMS, "departs_at", "latest_at")
MAX_AT_ONCE = 5_000
MAX_OPEN = 50_000
MAX_AHEAD = timedelta(days=366)


def draft_trip(actor: User, fields: Mapping[str, Any], *, now: datetime, trip_id: int | None = None) -> Trip:
    """A new trip or a changed one, checked and with its defaults, but not stored."""
    market, operator = get_market(), terms.operator_of(actor)
    trip = _own(actor, [trip_id])[0] if trip_id else Trip(operator_id=operator)
    _apply(trip, fields, market, first_on_sale(market, now))
    return trip


def add_trips(
    actor: User, rows: Sequence[Mapping[str, Any]], *, now: datetime, watched: bool = True
) -> list[Trip]:
    """Each needs `origin`, `destination`, `departs_at` and `bid`.

    Unless they are `watched`, no time is spent on saying at once whether they can bid.
    """
    operator = terms.operator_of(actor)
    _require_few(rows)
    with market_lock() as market:
        if own_trips(actor).open().count() + len(rows) > MAX_OPEN:
            raise RefusedError(f"An operator can have {MAX_OPEN:,} trips waiting.")
        trips = [Trip(operator_id=operator) for _ in rows]
        names = [f"trip {number}" for number in range(1, len(rows) + 1)]
        _apply_all(list(zip(names, trips, rows, strict=True)), market, now)
        _refuse_doubles(actor, trips)
        Trip.objects.bulk_create(trips)
    if watched:
        review(operator, trips)
    return trips


def change_trips(
    actor: User, ids: Collection[int], fields: Mapping[str, Any], *, now: datetime, later_by: int = 0
) -> list[Trip]:
    """Set these fields in each trip, and move it by `later_by` minutes. A missed or withdrawn one bids again.

    A trip that is moved keeps the length of its window, unless `latest_at` is given.
    """
    operator = terms.operator_of(actor)
    if abs(later_by) > MAX_AHEAD // MINUTE:
        raise RefusedError([Problem("later_by", "Move trips by at most a year.")])
    with market_lock() as market:
        trips = _changeable(actor, ids, now)
        edits = []
        for trip in trips:
            moved = {"departs_at": trip.departs_at + later_by * MINUTE} if later_by else {}
            edits.append((str(trip), trip, moved | unless_stale(trip, fields)))
            trip.status, trip.cause, trip.edited = TripState.WAITING, "", True
        _apply_all(edits, market, now)
        _refuse_doubles(actor, trips)
        store(trips)
    review(operator, trips)
    return trips


def withdraw_trips(actor: User, ids: Collection[int], *, now: datetime) -> int:
    """Returns how many were still to be granted. Those that are missed or withdrawn stay as they are."""
    operator = terms.operator_of(actor)
    with market_lock():
        trips = [trip for trip in _changeable(actor, ids, now) if trip.status in OPEN]
        Trip.objects.filter(pk__in=[trip.pk for trip in trips]).update(status=TripState.WITHDRAWN, cause="")
    review(operator, trips)
    return len(trips)


def store(trips: Sequence[Trip]) -> None:
    """Write changed trips back. An upsert is far quicker than `bulk_update`."""
    names = [field.name for field in Trip._meta.concrete_fields if not field.primary_key]
    Trip.objects.bulk_create(trips, update_conflicts=True, unique_fields=["id"], update_fields=names)


def _require_few(rows: Collection[object]) -> None:
    if len(rows) > MAX_AT_ONCE:
        raise RefusedError(f"That is {len(rows):,} trips, and the limit is {MAX_AT_ONCE:,} at once.")


def _own(actor: User, ids: Collection[int]) -> list[Trip]:
    """A rival's trip is as unknown as one that never was."""
    _require_few(ids)
    trips = list(own_trips(actor).filter(pk__in=ids).prefetch_related("aircraft"))
    if missing := sorted(set(ids) - {trip.pk for trip in trips}):
        raise RefusedError(f"You have no trip {', '.join(map(str, missing[:MAX_PROBLEMS]))}.")
    return trips


def _changeable(actor: User, ids: Collection[int], now: datetime) -> list[Trip]:
    trips, undecided, problems = _own(actor, ids), undecided_round(now), []
    for trip in trips:
        if trip.status == TripState.GRANTED:
            problems.append(Problem(str(trip), "It has been granted. To be rid of it, give its flight back."))
        elif undecided and trip.round_id == undecided.pk:
            how = "is being cleared" if undecided.pending else "has failed, but may yet be retried"
            cause = f"It is bidding in round {undecided.pk}, which {how}. Try again once that is settled."
            problems.append(Problem(str(trip), cause))
    if problems:
        raise ConflictError(problems[:MAX_PROBLEMS])
    return trips


def _apply_all(edits: Sequence[tuple[str, Trip, Mapping[str, Any]]], market: Market, now: datetime) -> None:
    on_sale, problems = first_on_sale(market, now), []
    for name, trip, fields in edits:
        try:
            _apply(trip, fields, market, on_sale)
        except RefusedError as error:
            problems += terms.placed(error, name if len(edits) > 1 else "")
    if problems:
        raise RefusedError(problems[:MAX_PROBLEMS])


def _apply(trip: Trip, fields: Mapping[str, Any], market: Market, on_sale: datetime) -> None:
    usual = terms.usual_window(market) * MINUTE
    window = trip.latest_at - trip.departs_at if trip.pk and "latest_at" not in fields else usual
    terms.set_fields(trip, fields, FIELDS)
    terms.check_terms(trip)
    if abs(trip.departs_at - on_sale) > MAX_AHEAD:
        raise RefusedError([Problem("departs_at", "Give a time within the next year.")])
    departs_at = trip.departs_at.astimezone(UTC)
    latest_at = fields.get("latest_at") or departs_at + window
    if problem := _window_problem(departs_at, latest_at, market, on_sale):
        raise RefusedError([problem])
    trip.leave_at(departs_at, latest_at.astimezone(UTC))
    terms.fill_in_loss(trip, (trip.latest_at - departs_at) // MINUTE)


def _window_problem(
    departs_at: datetime, latest_at: datetime, market: Market, on_sale: datetime
) -> Problem | None:
    if not timedelta() <= latest_at - departs_at <= MAX_MINUTES * MINUTE:
        return Problem("latest_at", "Give a time from the departure to 24 hours after it.")
    if latest_at < on_sale:
        first = f"{on_sale.astimezone(market.zone):%H:%M on %-d %b}"
        return Problem("departs_at", f"This is too soon. The earliest time on sale is {first}.")
    slot = market.grid_after(departs_at - timedelta.resolution).starts_at
    if latest_at < slot:
        first = f"{slot.astimezone(market.zone):%H:%M}"
        return Problem("latest_at", f"Flights leave every {market.slot_minutes} min. Allow it until {first}.")
    return None


def _refuse_doubles(actor: User, trips: Sequence[Trip]) -> None:
    """A flight number leaves a vertiport once at a time, so a form that is sent twice adds one trip."""
    numbered = [trip for trip in trips if trip.reference]
    others = own_trips(actor).filter(departs_at__in={trip.departs_at for trip in numbered})
    live = others.filter(status__in=[*OPEN, TripState.GRANTED]).exclude(pk__in=[t.pk for t in trips if t.pk])
    seen = Counter(live.values_list("reference", "origin", "departs_at"))
    for trip in numbered:
        key = trip.reference, trip.origin_id, trip.departs_at
        if seen[key]:
            raise ConflictError([Problem("reference", f"{trip} already leaves {trip.origin} at this time.")])
        seen[key] += 1
