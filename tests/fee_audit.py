"""Every fee worked out again from the rows, minute by minute, with none of the code that bills."""

from collections import Counter, defaultdict
from datetime import timedelta

from auctions.models import Aircraft, Disruption, Fee, Flight, LedgerEntry, Market, Vertiport

MINUTE = timedelta(minutes=1)


def fee_faults():
    market = Market.objects.get()
    if market.fees_billed_until is None:
        return
    audit = _Audit(market)
    yield from audit.waivers()
    yield from audit.flights()
    yield from audit.displacements()
    yield from audit.parking()


class _Audit:
    def __init__(self, market):
        self.zone, self.until = market.zone, market.fees_billed_until
        self.fees = list(Fee.objects.order_by("-pk"))
        self.places = dict(Vertiport.objects.values_list("code", "pk"))
        self.rows = list(Flight.objects.select_related("reservation__round", "reservation__route"))
        entries = list(LedgerEntry.objects.exclude(fee=None))
        undone = {entry.reverses_id for entry in entries}
        # What was waived need not follow later changes, so its flight or parking is not worked out again.
        waivers = {entry.reverses_id for entry in entries if entry.waiver}
        self.waived = [entry for entry in entries if entry.pk in waivers]
        self.entries = [entry for entry in entries if entry.amount > 0 and entry.pk not in undone]

    def applying(self, fees, kind, place, moment=None):
        def covers(fee):
            first, end, clock = fee.daily_from, fee.daily_until, moment.astimezone(self.zone).time()
            return first <= clock < end if first < end else clock >= first or clock < end

        fits = [f for f in fees if f.kind == kind and f.vertiport_id in (place, None)]
        fits = [f for f in fits if f.daily_from is None or covers(f)]
        return min(fits, key=lambda f: (f.vertiport_id is None, f.daily_from is None), default=None)

    def pricing(self, flight):
        """A function for the most that a kind of fee comes to at either end."""
        round = flight.reservation.round_id
        fees = [
            f for f in self.fees if f.after_round < round <= (round if f.last_round is None else f.last_round)
        ]
        legs = [other for other in self.rows if other.reservation_id == flight.reservation_id]
        granted = flight.reservation.route.legs[legs.index(flight)]["destination"]
        ends = [place for place in (flight.origin_id, self.places.get(granted)) if place] or [None]

        def most(kind, price=lambda fee: fee.amount, places=ends, moment=None):
            found = (self.applying(fees, kind, place, moment) for place in places)
            return max((price(fee) for fee in found if fee), default=0)

        return most, legs

    def waivers(self):
        standing = {entry.fee_key.rpartition("/")[0] for entry in self.entries}
        for entry in self.waived:
            if entry.fee_key.rpartition("/")[0] in standing:
                yield f"entry {entry.pk} was waived, and is billed again"

    def flights(self):
        billed = defaultdict(Counter)
        for entry in self.entries:
            if entry.flight_id and not entry.fee_key.startswith("displaced"):
                billed[entry.flight_id][entry.kind] += entry.amount
        for flight in self.rows:
            due, found = self.due(flight) if flight.reservation.round else Counter(), billed[flight.pk]
            if flight.arrives_at > self.until and not found["landing"]:
                due["landing"] = 0
            if due != found and all(entry.flight_id != flight.pk for entry in self.waived):
                yield f"flight {flight.pk} pays {dict(found)} in fees, not {dict(+due)}"

    def due(self, flight):
        (most, legs), due = self.pricing(flight), Counter()
        closed = flight.disruption and flight.disruption.actor_id and flight.disruption.caused_by_id is None
        spared = flight.cancelled_at and (not flight.own_doing or (closed and not flight.no_show_at))
        if flight == legs[0] and not spared:
            notice = (flight.granted_begins_at - flight.reservation.round.closes_at) // MINUTE
            due["early-booking"] = most("early-booking", lambda f: f.amount * max(0, notice - f.free_minutes))
        if flight.no_show_at:
            due["no-show"] = most("no-show")
        elif flight.cancelled_at and not spared and not self.by_a_rival(flight):
            notice = flight.granted_begins_at - flight.cancelled_at
            prices = {
                "give-back": most(
                    "give-back", lambda f: f.amount + f.late_amount * (notice < f.late_minutes * MINUTE)
                ),
                "no-show": most("no-show") if notice <= timedelta() else 0,
            }
            dearer = max(prices, key=prices.get)
            due[dearer] = prices[dearer]
        elif not flight.cancelled_at and flight.destination_id:
            times = flight.granted_arrives_at, flight.arrives_at
            due["landing"] = max(most("landing", places=[flight.destination_id], moment=t) for t in times)
        return due

    def by_a_rival(self, flight):
        doer = flight.disruption and flight.disruption.caused_by_id
        return doer and doer != flight.aircraft.operator_id

    def displacements(self):
        billed = defaultdict(list)
        for entry in self.entries:
            if entry.fee_key.startswith("displaced"):
                billed[int(entry.fee_key.split(":")[1])].append(entry)
        for disruption in Disruption.objects.all():
            for entry in (entries := billed[disruption.pk]):
                due = disruption.caused_by_id, entry.fee.rival_amount * disruption.displaced, 1
                if (entry.operator_id, entry.amount, len(entries)) != due:
                    yield f"entry {entry.pk} is wrong for the {disruption.displaced} flights displaced"

    def parking(self):
        """Up to the last full hour, the aircraft's last take-off, or its last bill."""
        fees = [fee for fee in self.fees if fee.kind == "parking"]
        waived = [entry.aircraft_id for entry in self.waived if entry.kind == "parking"]
        for aircraft in Aircraft.objects.exclude(pk__in=waived) if fees else ():
            entries = [e for e in self.entries if e.kind == "parking" and e.aircraft_id == aircraft.pk]
            flown = [f for f in self.rows if f.aircraft_id == aircraft.pk and not f.cancelled_at]
            flown.sort(key=lambda flight: flight.begins_at)
            hour = self.until.replace(minute=0, second=0, microsecond=0)
            left = [flight.begins_at for flight in flown if flight.begins_at <= self.until]
            end = max([hour, *left, *(entry.incurred_at for entry in entries)])
            minute, due = aircraft.joined_at.replace(second=0, microsecond=0), 0
            while minute < min(end, aircraft.retired_at or end):
                due += self.parked(aircraft, flown, fees, minute)
                minute += MINUTE
            if (found := sum(entry.amount for entry in entries)) != due:
                yield f"{aircraft} pays {found} for parking until {end}, not {due}"

    def parked(self, aircraft, flown, fees, minute):
        last = next((flight for flight in reversed(flown) if flight.begins_at <= minute), None)
        place = last.destination_id if last else aircraft.base_id
        posted = [f for f in fees if f.posted_at <= minute and (f.ended_at is None or minute < f.ended_at)]
        if not place or not (fee := self.applying(posted, "parking", place, minute)):
            return 0
        if last is None:
            return fee.amount
        granted = last.begins_at + (last.granted_arrives_at - last.granted_begins_at)
        landed = min(last.arrives_at, last.diverted_arrives_at or granted)
        return fee.amount * (minute >= landed + fee.free_minutes * MINUTE)
