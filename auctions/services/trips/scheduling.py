"""What the clock does to trips: timetables make new ones, and old ones are missed."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import groupby, takewhile
from operator import attrgetter

from django.db import transaction
from django.db.models import Q

from auctions.formats.text import folded, listed
from auctions.models import Event, Market, Notice, Timetable, Trip, TripState
from auctions.models.trips import OPEN, TERMS, TripQuerySet
from auctions.planning.trips.routing import MINUTE
from auctions.planning.trips.timetable import DAY, pair_up
from auctions.selectors.market.terms import get_market
from auctions.selectors.trips.sale import first_on_sale, soonest_slot, undecided_round
from auctions.services.events.feed import record_each
from auctions.services.journal import notify
from auctions.services.lock import market_lock
from auctions.services.trips.bidding import explain_fault, review_all
from auctions.services.trips.editing import store

LEAST_AHEAD, MOST_AHEAD = timedelta(hours=24), timedelta(hours=36)
"""How far ahead a timetable's departures are trips."""
LOOK_BACK = timedelta(hours=36)
"""No trip that was scheduled earlier is still open."""
TIMETABLES_A_TURN = 20
"""So that the scheduler holds the lock only briefly."""


def keep_trips(now: datetime) -> None:
    """The scheduler's turn. It takes the lock only if there is work."""
    market = get_market()
    if _behind(market, now + LEAST_AHEAD) or _past(market, now).exists():
        with market_lock() as market:
            extend_timetables(market, now + LEAST_AHEAD, now=now, most=TIMETABLES_A_TURN)
            miss_trips(market, now=now)
    review_all(now)


def extend_timetables(market: Market, until: datetime, *, now: datetime, most: int | None = None) -> None:
    """Make trips of the departures up to `until`, at least. The caller holds the market's lock."""
    end = max(now + MOST_AHEAD, until + MINUTE)
    for operator, group in groupby(_behind(market, until, most), attrgetter("operator_id")):
        own = list(group)
        try:
            with transaction.atomic():
                _extend(own, market, end, now)
        except Exception as error:  # it must stop no closing, and not come again each second
            for timetable in own:
                timetable.made_until = end
            _store_made(own, [], market)
            names = listed(list(map(str, own)), 10)
            text = f"No new trips could be made for {names}. {explain_fault(error)} Save each again."
            notify([Notice(operator_id=operator, kind=Notice.Kind.MENU, text=text)], now=now)


def _extend(timetables: list[Timetable], market: Market, end: datetime, now: datetime) -> None:
    if rezoned := [timetable for timetable in timetables if timetable.made_in_zone != market.time_zone]:
        follow_timetables(rezoned, market, now=now)
    new = []
    for timetable in timetables:
        # Departures that fell due while the market was down become trips too, and are missed in plain sight.
        start = max(timetable.made_until, now - DAY)
        new += [_following(timetable, Trip(), at) for at in _departures(timetable, market, start, end)]
        timetable.made_until = max(timetable.made_until, end)
    _store_made(timetables, new, market)


def _behind(market: Market, until: datetime, most: int | None = None) -> list[Timetable]:
    stale = Q(made_until__lte=until) | ~Q(made_in_zone=market.time_zone)
    return list(Timetable.objects.filter(stale, ended_at=None).order_by("operator_id", "pk")[:most])


def follow_timetables(timetables: Sequence[Timetable], market: Market, *, now: datetime) -> list[Trip]:
    """Bring their trips in line with timetables that are new or changed. Returns the trips that are."""
    on_sale, made = first_on_sale(market, now), defaultdict(list)
    for trip in Trip.objects.filter(timetable__in=timetables, scheduled_at__gte=now - LOOK_BACK):
        made[trip.timetable_id].append(trip)
    changed, new, dropped = [], [], _dropped(timetables, now)
    for timetable in timetables:
        timetable.made_until = max(timetable.made_until, now + MOST_AHEAD)
        times = _departures(timetable, market, now - LOOK_BACK, timetable.made_until)
        changed += _revise(timetable, made[timetable.pk], times)
        taken = {trip.scheduled_at for trip in made[timetable.pk]}
        earliest = max(now, on_sale - timetable.window_minutes * MINUTE)
        for at in (at for at in times if at >= earliest and at not in taken):
            if back := dropped.pop(_flight_key(timetable, at), None):
                changed.append(_taken_back(timetable, back))
            else:
                new.append(_following(timetable, Trip(), at))
    Trip.objects.filter(pk__in=[trip.pk for trip in changed]).update(scheduled_at=None)  # they may swap
    store(changed)
    _store_made(timetables, new, market)
    return [*changed, *new]


def _dropped(timetables: Sequence[Timetable], now: datetime) -> dict[tuple[object, ...], Trip]:
    """These operators' trips that have lost their place in a timetable, but fly or may yet win."""
    alive = Q(status__in=[*OPEN, TripState.GRANTED])
    if undecided := undecided_round(now):
        alive |= Q(round=undecided)
    own = Trip.objects.filter(operator__in={each.operator_id for each in timetables}, departs_at__gte=now)
    trips = own.filter(alive, timetable__isnull=False, scheduled_at=None)
    return {_flight_key(trip, trip.departs_at): trip for trip in trips}


def _flight_key(row: Timetable | Trip, at: datetime) -> tuple[object, ...]:
    return row.operator_id, folded(row.reference), row.origin_id, row.destination_id, at


def _taken_back(timetable: Timetable, trip: Trip) -> Trip:
    """Its departure is in a timetable again, and a new trip for it would fly it twice."""
    trip.timetable_id, trip.scheduled_at = timetable.pk, trip.departs_at
    if trip.status == TripState.WITHDRAWN:
        trip.status, trip.cause = TripState.BIDDING, ""
    if trip.status in OPEN and not trip.edited:
        _following(timetable, trip, trip.departs_at)
    return trip


def _departures(timetable: Timetable, market: Market, start: datetime, end: datetime) -> list[datetime]:
    departures = timetable.pattern.departures(market.zone, start)
    return [] if timetable.ended_at else list(takewhile(lambda moment: moment < end, departures))


def _store_made(timetables: Sequence[Timetable], new: list[Trip], market: Market) -> None:
    Trip.objects.bulk_create(new)
    for until in {timetable.made_until for timetable in timetables}:
        ids = [timetable.pk for timetable in timetables if timetable.made_until == until]
        Timetable.objects.filter(pk__in=ids).update(made_until=until, made_in_zone=market.time_zone)


def _revise(timetable: Timetable, trips: list[Trip], times: list[datetime]) -> list[Trip]:
    """Let each trip stand for the nearest departure, so that one that is granted is not made again."""
    route = timetable.origin_id, timetable.destination_id
    alike = [t for t in trips if t.edited or (t.origin_id, t.destination_id) == route]
    reach = min(timetable.pattern.interval, DAY / 2)
    pairs = pair_up([trip.scheduled_at for trip in alike if trip.scheduled_at], times, reach)
    changed = []
    for trip in trips:
        before = dict(vars(trip))
        trip.scheduled_at = trip.scheduled_at and pairs.get(trip.scheduled_at)
        if trip.status in OPEN and trip.scheduled_at is None:
            trip.status, trip.cause = TripState.WITHDRAWN, "It is no longer in its timetable."
        elif trip.status in OPEN and trip.scheduled_at and not trip.edited:
            _following(timetable, trip, trip.scheduled_at)
        if vars(trip) != before:
            changed.append(trip)
    return changed


def _following(timetable: Timetable, trip: Trip, departs_at: datetime) -> Trip:
    for name in ("operator", *TERMS):
        column = Trip._meta.get_field(name).attname  # type: ignore[union-attr]
        setattr(trip, column, getattr(timetable, column))
    trip.timetable_id, trip.scheduled_at = timetable.pk, departs_at
    trip.leave_at(departs_at, departs_at + timetable.window_minutes * MINUTE)
    return trip


def _past(market: Market, now: datetime) -> TripQuerySet:
    """The open trips that no round can grant any more."""
    # A round that is open for hours may yet be cancelled, and one that sells earlier times be opened.
    gone = min(first_on_sale(market, now), soonest_slot(market, now + 2 * market.cadence))
    past = Trip.objects.open().filter(latest_at__lt=gone)
    undecided = undecided_round(now)
    return past.exclude(round=undecided) if undecided else past


def miss_trips(market: Market, *, now: datetime) -> None:
    past, names = _past(market, now), defaultdict(list)
    for trip in past.select_related("destination"):
        when = f"{trip.departs_at.astimezone(market.zone):%H:%M}"
        names[trip.operator_id].append(f"{trip.reference} at {when} to {trip.destination}".lstrip())
    missed = [(operator, {"trip": trip}) for operator, trip in past.values_list("operator", "pk")]
    record_each(Event.Type.TRIP_MISSED, missed, now=now)
    past.filter(cause="").update(cause="No round that sold its time was held.")
    past.update(status=TripState.MISSED)
    notify(
        (
            Notice(
                operator_id=operator,
                kind=Notice.Kind.RESULT,
                text=f"Missed, since the latest departure can no longer be had: {listed(own, 10)}.",
            )
            for operator, own in names.items()
        ),
        now=now,
    )
