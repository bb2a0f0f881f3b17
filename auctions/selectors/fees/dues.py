"""What flights owe in fees, as unsaved rows of the ledger. Each falls due at its `incurred_at`."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from django.db.models import Exists, F, OuterRef

from auctions.mechanism.case.labels import clock_label
from auctions.models import Disruption, Fee, Flight, LedgerEntry, Round, Vertiport
from auctions.models.flight_states import FlightQuerySet
from auctions.planning.legs import TimedLeg
from auctions.selectors.fees.tariff import Ends, Item, Tariff, all_fees, dearest
from auctions.selectors.market.terms import get_market

DISPLACED = "displaced:"
"""Begins the key of a fee for rivals' flights. That harm stays done, whatever becomes of the flight."""


def flight_dues(flights: FlightQuerySet) -> list[LedgerEntry]:
    """As the flights stand now, with landings that are still to come. Priority flights pay nothing."""
    return [due for bill in _bills(flights) for due in bill.dues() if due]


def displacement_due(disruption: Disruption) -> LedgerEntry | None:
    """For the rivals' flights that gave way to an operator. It goes by the first of its own that changed."""
    bill = next(_bills(disruption.flights.filter(aircraft__operator=disruption.caused_by_id)), None)
    return bill.displacement(disruption) if bill else None


def give_back_fees(flights: FlightQuerySet) -> dict[int, Fee]:
    """By reservation ID: the dearest that any of these flights could pay if it were given back."""
    items = defaultdict(list)
    for bill in _bills(flights) if get_market().fees_billed_until else ():
        items[bill.flight.reservation_id].append(bill.tariff.give_back(bill.ends, timedelta()))
    return {pk: item.fee for pk, own in items.items() if (item := dearest(own))}


def fees_to_come(operator: int) -> Decimal:
    """The landing fees of an operator's granted flights that are still to be billed."""
    if (since := get_market().fees_billed_until) is None:
        return Decimal(0)
    billed = LedgerEntry.objects.filter(
        flight=OuterRef("pk"), kind=Fee.Kind.LANDING, amount__gt=0, reversal=None
    )
    flights = Flight.objects.landing_from(since).filter(~Exists(billed), aircraft__operator=operator)
    return sum((due.amount for due in flight_dues(flights) if due.kind == Fee.Kind.LANDING), Decimal(0))


@dataclass(frozen=True, slots=True)
class _Bill:
    flight: Flight
    granted: TimedLeg
    first: bool
    """Whether it begins its route."""
    round: Round
    tariff: Tariff
    places: dict[str, Vertiport]

    @property
    def ends(self) -> Ends:
        return self.flight.origin.code if self.flight.origin else None, self.granted.destination

    @property
    def name(self) -> str:
        origin, destination = (self.places.get(code, code) if code else "outside" for code in self.ends)
        number = f" ({self.flight.reference})" if self.flight.reference else ""
        leaves = clock_label(self.granted.begins_at.astimezone(self.round.zone), "%-d %b %H:%M")
        return f"the {leaves} flight of {self.flight.aircraft}{number} from {origin} to {destination}"

    def dues(self) -> Iterator[LedgerEntry | None]:
        flight = self.flight
        if flight.cancelled_at and not flight.no_show_at and _by_the_market(flight):
            return
        if self.first:
            item = self.tariff.early_booking(self.ends, self.granted.begins_at - self.round.closes_at)
            yield self._row(
                item, "early-booking", flight.reservation.granted_at, f"Booking {self.name} early"
            )
        if flight.no_show_at:
            yield self._row(
                self.tariff.no_show(self.ends), "no-show", flight.no_show_at, f"No-show of {self.name}"
            )
        elif flight.cancelled_at:
            # A delayed flight is lost at its own cost whoever cancels it, but no rival can make it pay a fee.
            if flight.disruption is None or flight.disruption.caused_by_id in (
                None,
                flight.aircraft.operator_id,
            ):
                yield self._give_back(flight.cancelled_at)
        elif flight.destination:
            yield self._landing(flight.destination)

    def _give_back(self, at: datetime) -> LedgerEntry | None:
        """Past its granted time it is as dear as a no-show, or reporting a delay first would dodge that."""
        notice = self.granted.begins_at - at
        overdue = self.tariff.no_show(self.ends) if at >= self.granted.begins_at else None
        item = dearest([self.tariff.give_back(self.ends, notice), overdue])
        return self._row(item, "give-back", at, f"Giving back {self.name}")

    def displacement(self, disruption: Disruption) -> LedgerEntry | None:
        kind = Fee.Kind.NO_SHOW if self.flight.no_show_at else Fee.Kind.GIVE_BACK
        item = self.tariff.displacing(kind, self.ends, disruption.displaced)
        what = f"Rivals had to give way to a change in {self.name}"
        return self._row(item, f"{DISPLACED}{disruption.pk}", disruption.happened_at, what)

    def _landing(self, place: Vertiport) -> LedgerEntry | None:
        """By the dearer of the two times, or a report could move a landing out of the rush hour."""
        times = self.granted.arrives_at, self.flight.arrives_at
        item = dearest(self.tariff.landing(place.code, moment) for moment in times)
        hours = f", at the rate for {item.fee.hours}" if item and item.fee.hours else ""
        return self._row(item, "landing", self.flight.arrives_at, f"Landing at {place} of {self.name}{hours}")

    def _row(self, item: Item | None, key: str, at: datetime, what: str) -> LedgerEntry | None:
        if not item or not item.amount:
            return None
        return LedgerEntry(
            operator_id=self.flight.aircraft.operator_id,
            round=self.round,
            kind=item.fee.kind,
            amount=item.amount,
            fee=item.fee,
            aircraft=self.flight.aircraft,
            flight=self.flight,
            vertiport=self.places.get(item.vertiport or ""),
            incurred_at=at,
            description=f"{what}: {item.working}." if item.working else f"{what}.",
            fee_key=f"{key}:{self.flight.pk}",
        )


def _by_the_market(flight: Flight) -> bool:
    """A delayed flight keeps its charge whoever cancels it, but pays no fee if an administrator does."""
    cause = flight.disruption
    return not flight.own_doing or bool(cause and cause.actor_id and not cause.caused_by_id)


def _bills(flights: FlightQuerySet) -> Iterator[_Bill]:
    granted = flights.filter(reservation__round__isnull=False).order_by("pk")
    rows = list(
        granted.select_related("aircraft", "reservation", "disruption")
        .prefetch_related("origin", "destination")
        .annotate(round=F("reservation__round"), legs=F("reservation__route__legs"))
    )
    if not rows:
        return
    fees = list(all_fees().exclude(kind=Fee.Kind.PARKING))
    rounds = Round.objects.defer("weights", "congestion").in_bulk({flight.round for flight in rows})
    tariffs = {
        pk: Tariff((fee for fee in fees if fee.holds_in(pk)), round.zone, round.currency)
        for pk, round in rounds.items()
    }
    places = Vertiport.objects.defer(*Vertiport.TABLES).in_bulk(field_name="code")
    routes = defaultdict(list)
    siblings = Flight.objects.filter(reservation__in=granted.values("reservation")).order_by("pk")
    for reservation, pk in siblings.values_list("reservation", "pk"):
        routes[reservation].append(pk)
    for flight in rows:
        number = routes[flight.reservation_id].index(flight.pk)
        leg = TimedLeg.from_json(flight.legs[number])
        yield _Bill(flight, leg, number == 0, rounds[flight.round], tariffs[flight.round], places)
