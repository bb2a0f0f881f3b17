"""Writing events, in the transaction of the change that they tell of.

They are numbered under the market's lock, which is held until the commit. So no event becomes visible before
one with a lower number, and a reader who asks for what follows its last misses nothing.
"""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from auctions.models import Event, Flight, LedgerEntry, Operator
from auctions.models.events import OVERSEERS
from auctions.services.lock import market_lock

Data = Mapping[str, Any]
"""IDs, codes and times. Never an amount."""


def announce(type: Event.Type, data: Data, *, now: datetime) -> None:
    """Tell everyone."""
    feeds = [OVERSEERS, *Operator.objects.order_by().values_list("pk", flat=True)]
    record_each(type, [(feed, data) for feed in feeds], now=now)


def record(type: Event.Type, data: Data, *, operator: int, now: datetime) -> None:
    """Tell one operator, given by its ID, and the overseers."""
    record_each(type, [(operator, data), (OVERSEERS, data)], now=now)


def record_flights(type: Event.Type, flights: QuerySet[Flight], *, now: datetime, **more: Any) -> None:
    """One event for each flight as it is now stored. Only its operator learns of its trip."""
    entries: list[tuple[int, Data]] = []
    related = "reservation", "aircraft__operator", "origin", "destination"
    for flight in flights.select_related(*related).order_by("pk"):
        data = _about(flight) | more
        entries += [(flight.aircraft.operator_id, data | {"trip": flight.trip_id}), (OVERSEERS, data)]
    record_each(type, entries, now=now)


def _about(flight: Flight) -> dict[str, Any]:
    return {
        "flight": flight.pk,
        "reservation": flight.reservation_id,
        "round": flight.reservation.round_id,
        "operator": flight.aircraft.operator.code,
        "aircraft": flight.aircraft.registration,
        "reference": flight.reference,
        "origin": flight.origin and flight.origin.code,
        "destination": flight.destination and flight.destination.code,
        "begins_at": flight.begins_at,
        "arrives_at": flight.arrives_at,
    }


def record_entries(entries: Iterable[LedgerEntry], *, now: datetime) -> None:
    """One event for each new row of the ledger, to its operator."""
    about = [(e.operator_id, {"entry": e.pk, "kind": e.kind, "round": e.round_id}) for e in entries]
    record_each(Event.Type.LEDGER_ENTERED, about, now=now)


def record_each(type: Event.Type, entries: Iterable[tuple[int, Data]], *, now: datetime) -> None:
    """Add to these feeds and no others. Each entry is a feed and the data for it."""
    if not (entries := list(entries)):
        return
    with market_lock():
        numbers, rows = _newest({feed for feed, _ in entries}), []
        for feed, data in entries:
            numbers[feed] += 1
            plain = {name: stamp(v) if isinstance(v, datetime) else v for name, v in data.items()}
            rows.append(Event(feed=feed, number=numbers[feed], type=type, data=plain, happened_at=now))
        Event.objects.bulk_create(rows, batch_size=500)


def _newest(feeds: set[int]) -> dict[int, int]:
    """One look into the index for each feed, where a maximum by group would read all of it."""
    newest = Event.objects.order_by("-number").values_list("number", flat=True)
    own = Subquery(newest.filter(feed=OuterRef("pk"))[:1])
    found = dict(Operator.objects.filter(pk__in=feeds).order_by().values_list("pk", own))
    if OVERSEERS in feeds:
        found[OVERSEERS] = newest.filter(feed=OVERSEERS).first()
    return {feed: found[feed] or 0 for feed in feeds}


def stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat().replace("+00:00", "Z")
