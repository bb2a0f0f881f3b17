"""What parked aircraft owe. A stay is billed as it ends, and on each hour until then."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import chain
from typing import NamedTuple

from django.db.models import OuterRef, Q, QuerySet, Subquery

from auctions.mechanism.case.labels import clock_label
from auctions.models import Aircraft, Fee, Flight, LedgerEntry, Market, Vertiport
from auctions.models.flight_states import FLYING_ORDER
from auctions.selectors.fees.tariff import MINUTE, Tariff, all_fees, ceiling, floor


class Stay(NamedTuple):
    aircraft: Aircraft
    vertiport: Vertiport
    landed_at: datetime | None
    """None where it joined the market."""
    until: datetime


def parking_dues(
    market: Market, fleet: QuerySet[Aircraft], start: datetime, end: datetime
) -> list[LedgerEntry]:
    """Unsaved rows for the time between, as far as the schedule knows it. `start` is a whole hour."""
    fees = all_fees().filter(Q(ended_at=None) | Q(ended_at__gt=start), kind=Fee.Kind.PARKING)
    tariff, dues = Tariff(fees, market.zone, market.currency), []
    for aircraft, vertiport, landed_at, until in _stays(fleet, start, end) if tariff.fees else ():
        # A minute of joining or retiring counts whole, or doing both every minute would be free.
        since = max(start, landed_at or floor(aircraft.joined_at, MINUTE))
        for span in tariff.parked(vertiport.code, since, until, landed_at):
            item = tariff.by_the_minute(span.fee, span.minutes, vertiport.code)
            first = clock_label(span.start.astimezone(market.zone), "%-d %b %H:%M")
            last = clock_label(span.end.astimezone(market.zone), "%H:%M")
            what = f"{aircraft} was parked at {vertiport} from {first} to {last}"
            dues.append(
                LedgerEntry(
                    operator_id=aircraft.operator_id,
                    kind=span.fee.kind,
                    amount=item.amount,
                    fee=span.fee,
                    aircraft=aircraft,
                    vertiport=vertiport,
                    incurred_at=span.end,
                    description=f"{what}: {item.working}.",
                    fee_key=f"parking:{aircraft.pk}:{span.start:%Y%m%dT%H%MZ}",
                )
            )
    return [due for due in dues if due.amount]


def _stays(fleet: QuerySet[Aircraft], start: datetime, end: datetime) -> Iterator[Stay]:
    fleet = fleet.filter(Q(retired_at=None) | Q(retired_at__gt=start), joined_at__lt=end)
    standing, moves = Flight.objects.standing().order_by(*FLYING_ORDER), defaultdict(list)
    earlier = standing.filter(aircraft=OuterRef("pk"), begins_at__lt=start).reverse()
    last = standing.filter(pk__in=fleet.values(last=Subquery(earlier.values("pk")[:1])))
    for flight in chain(last, standing.filter(begins_at__gte=start, begins_at__lt=end, aircraft__in=fleet)):
        moves[flight.aircraft_id].append(flight)
    vertiports = Vertiport.objects.defer(*Vertiport.TABLES).in_bulk()
    for aircraft in fleet:
        place, landed_at = aircraft.base_id, None
        for flight in moves[aircraft.pk]:
            if place:
                yield Stay(aircraft, vertiports[place], landed_at, flight.begins_at)
            place, landed_at = flight.destination_id, _parked_from(flight)
        if place:
            until = min(end, ceiling(aircraft.retired_at or end, MINUTE))
            yield Stay(aircraft, vertiports[place], landed_at, until)


def _parked_from(flight: Flight) -> datetime:
    """No later than its grant or its diversion allows, or reporting a late landing would save parking."""
    due = flight.begins_at + (flight.granted_arrives_at - flight.granted_begins_at)
    return min(flight.arrives_at, flight.diverted_arrives_at or due)
