"""Entering fees in the ledger.

Each step compares what is due with what has been entered, and enters the difference. So any step may run
twice, and a fee is taken back when a correction shows that it was not due.
"""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime

from django.db.models import Min, Q, QuerySet

from auctions.models import Aircraft, Disruption, Fee, Flight, LedgerEntry, Market
from auctions.models.flight_states import FlightQuerySet
from auctions.selectors.fees.dues import DISPLACED, displacement_due, flight_dues
from auctions.selectors.fees.parking import parking_dues
from auctions.selectors.fees.tariff import HOUR, MINUTE, ceiling, floor
from auctions.selectors.market.terms import get_market
from auctions.services.events.feed import record_entries
from auctions.services.lock import market_lock

MOST_HOURS = 24
"""In one turn of the scheduler, so that catching up after downtime holds up no round for long."""


def bill_due(now: datetime) -> None:
    """The scheduler's step: landings and stays that have ended, and on the hour every stay."""
    for _ in range(MOST_HOURS):
        since = get_market().fees_billed_until
        if since is None or floor(now, MINUTE) <= since:
            return
        with market_lock() as market:
            _bill_hour(market, now)


def bill_grants(market: Market, flights: FlightQuerySet, *, now: datetime) -> None:
    """For flights that have just been granted. The caller holds the market's lock, as for those below."""
    if market.fees_billed_until:
        _bill_flights(flights, now)


def bill_again(market: Market, flights: FlightQuerySet, *, now: datetime) -> None:
    """For flights that were cancelled or moved, and the parking that this changes."""
    if market.fees_billed_until and (since := flights.aggregate(at=Min("reservation__granted_at"))["at"]):
        _bill_flights(flights, now)
        _bill_parking(market, Aircraft.objects.filter(pk__in=flights.values("aircraft")), since, now, now)


def bill_disruption(market: Market, disruption: Disruption, *, now: datetime) -> None:
    bill_again(market, disruption.flights.all(), now=now)
    if disruption.displaced and (due := displacement_due(disruption)):
        _enter([due], LedgerEntry.objects.filter(fee_key=f"{due.fee_key}/0"), now, now)


def _bill_hour(market: Market, now: datetime) -> None:
    since = market.fees_billed_until
    if since is None or now <= since:  # another scheduler was first
        return
    hour, parking = floor(since, HOUR), Fee.objects.filter(kind=Fee.Kind.PARKING)
    # Hours with no parking fee need no turn of their own.
    first = parking.exclude(ended_at__lte=hour).aggregate(at=Min("posted_at"))["at"]
    until = min(now, max(hour + HOUR, floor(first or now, HOUR)))
    landed = Flight.objects.standing().filter(arrives_at__gt=since, arrives_at__lte=until)
    _bill_flights(landed, now)
    fleet = Aircraft.objects.all()
    if until < hour + HOUR:
        left = Flight.objects.standing().filter(begins_at__gt=since, begins_at__lte=until)
        fleet = fleet.filter(Q(pk__in=left.values("aircraft")) | Q(retired_at__gt=floor(since, MINUTE)))
    _bill_parking(market, fleet, since, until, now)
    Market.objects.update(fees_billed_until=until)


def _bill_flights(flights: FlightQuerySet, now: datetime) -> None:
    _enter(flight_dues(flights), LedgerEntry.objects.filter(flight__in=flights, reverses=None), now, now)


def _bill_parking(
    market: Market, fleet: QuerySet[Aircraft], since: datetime, until: datetime, now: datetime
) -> None:
    start, end = floor(since, HOUR), ceiling(until, HOUR)
    entered = LedgerEntry.objects.filter(
        aircraft__in=fleet, incurred_at__gt=start, incurred_at__lte=end, kind=Fee.Kind.PARKING, reverses=None
    )
    _enter(parking_dues(market, fleet, start, end), entered, until, now)


def _enter(
    dues: Iterable[LedgerEntry], entered: QuerySet[LedgerEntry], until: datetime, now: datetime
) -> None:
    """`dues` holds what falls due after `until` too, so that a slower clock takes nothing back.

    A stored key ends in the number of times that its due was taken back. The database keeps it unique.
    """
    wanted, tries, rows = {due.fee_key: due for due in dues}, Counter[str | None](), []
    for entry in entered.select_related("reversal").order_by("pk"):
        key = str(entry.fee_key).rpartition("/")[0]
        tries[key] += 1
        if hasattr(entry, "reversal"):
            if entry.reversal.waiver:
                wanted.pop(key, None)
        elif key.startswith(DISPLACED) or (key in wanted and _price(wanted[key]) == _price(entry)):
            wanted.pop(key, None)
        else:
            rows.append(reversal_of(entry, "is taken back, since the flights have changed", now))
    for due in wanted.values():
        if due.incurred_at and due.incurred_at <= until:
            due.fee_key, due.entered_at = f"{due.fee_key}/{tries[due.fee_key]}", now
            rows.append(due)
    record_entries(LedgerEntry.objects.bulk_create(rows, batch_size=500), now=now)


def _price(entry: LedgerEntry) -> tuple[object, ...]:
    return entry.fee_id, entry.vertiport_id, entry.amount


def reversal_of(entry: LedgerEntry, what: str, now: datetime) -> LedgerEntry:
    same = (
        "operator_id",
        "round_id",
        "kind",
        "fee_id",
        "aircraft_id",
        "flight_id",
        "vertiport_id",
        "incurred_at",
    )
    return LedgerEntry(
        **{name: getattr(entry, name) for name in same},
        amount=-entry.amount,
        reverses=entry,
        description=f"Entry {entry.pk} {what}. It read: {entry.description}",
        entered_at=now,
    )
