"""A check of the market's rows that shares no code with its services, selectors or mechanism."""

import json
from collections import Counter
from datetime import datetime, timedelta
from decimal import Decimal

from auctions.models import (
    Aircraft,
    CapacityRule,
    Event,
    Flight,
    LedgerEntry,
    Offer,
    Outcome,
    RollingLimit,
    Sector,
    Trip,
    Vertiport,
)

SLOT = timedelta(minutes=5)
NEVER = datetime.fromisoformat("9000-01-01T00:00+00:00")


def flown(**which):
    flights = Flight.objects.filter(cancelled_at=None, **which).order_by("begins_at", "arrives_at", "id")
    fields = ("id", "aircraft_id", "origin_id", "destination_id", "begins_at", "arrives_at")
    return flights.values_list(*fields, "crossings", "passes", named=True)


def aircraft_faults():
    """Each aircraft leaves from where it is, after it has got there."""
    at = {aircraft.pk: (aircraft.base_id, aircraft.joined_at) for aircraft in Aircraft.objects.all()}
    for flight in flown():
        place, since = at[flight.aircraft_id]
        if flight.origin_id != place or flight.begins_at < since:
            yield f"flight {flight.id} puts its aircraft in two places"
        at[flight.aircraft_id] = (flight.destination_id, flight.arrives_at)


def capacity_faults(now):
    """From now on, nothing that a flight has yet to use is used beyond its capacity."""
    holds = [hold for hold in _holds(now) if hold[3] > now - timedelta(hours=1)]
    let_through = Counter(_holds(now, reservation__through_closures=True))
    rules = list(CapacityRule.objects.filter(ends_at__gt=now))
    places = {("sector", s.code): s for s in Sector.objects.all()} | {
        ("port", v.pk): v for v in Vertiport.objects.all()
    }
    last = max(
        (flight.arrives_at for flight in Flight.objects.filter(cancelled_at=None, arrives_at__gt=now)),
        default=now,
    )
    slot = now - timedelta(seconds=now.timestamp() % SLOT.total_seconds()) + SLOT
    limits = [(limit, {v.pk for v in limit.vertiports.all()}) for limit in RollingLimit.objects.all()]
    while slot <= last:
        used, ahead = Counter(), set()
        for what, key, first, until, to_come in holds:
            if first <= slot < until:
                used[what, key] += 1
                if to_come:
                    ahead.add((what, key))
        for what, key in ahead:
            place = places["sector" if what == "traffic" else "port", key]
            # Closures give way only where every user of the slot was let through them.
            passed = sum(n for h, n in let_through.items() if h[:2] == (what, key) and h[2] <= slot < h[3])
            overrides = [
                getattr(rule, what)
                for rule in rules
                if (rule.sector_id if what == "traffic" else rule.vertiport_id) == place.pk
                and getattr(rule, what) is not None
                and rule.starts_at < slot + SLOT
                and slot < rule.ends_at
                and not (rule.closure_id and what != "stands" and passed == used[what, key])
            ]
            if used[what, key] > min(overrides, default=getattr(place, what)):
                yield f"{used[what, key]} {what} at {place}, {slot}"
        for limit, ports in limits:
            since = slot - timedelta(minutes=limit.window_minutes)
            moves = [
                h
                for h in holds
                if h[0] in ("arrivals", "departures") and h[1] in ports and since < h[2] <= slot
            ]
            if len(moves) > limit.maximum and any(move[4] for move in moves):
                yield f"{len(moves)} movements under {limit}, {slot}"
        slot += SLOT


def _holds(now, **which):
    """(what, place, from, until, whether a flight has yet to take it)."""
    parked = {a.pk: (a.base_id, a.joined_at) for a in Aircraft.objects.all()}
    for flight in flown(**which):
        leaves, lands = flight.begins_at, flight.arrives_at
        place, since = parked[flight.aircraft_id]
        parked[flight.aircraft_id] = (flight.destination_id, lands)
        if place:
            yield "stands", place, since, leaves, since > now
        if flight.origin_id:
            yield "departures", flight.origin_id, leaves, leaves + SLOT, leaves > now
        if flight.destination_id:
            yield "arrivals", flight.destination_id, lands, lands + SLOT, lands > now
        for crossing in flight.crossings + flight.passes:
            times = (datetime.fromisoformat(crossing[key]) for key in ("enters_at", "leaves_at"))
            yield "traffic", crossing["sector"], *times, True
    yield from (("stands", place, since, NEVER, since > now) for place, since in parked.values() if place)


def charge_faults():
    """Charges are the payments."""
    charges = LedgerEntry.objects.filter(kind="charge").values_list("round", "operator__code", "amount")
    charged = {(round, owner): amount for round, owner, amount in charges}
    for outcome in Outcome.objects.select_related("round"):
        for owner, payment in json.loads(outcome.result, parse_float=Decimal)["payments"].items():
            if charged.get((outcome.round_id, owner), 0) != payment:
                yield f"{owner} is not charged {payment} for {outcome.round}"


def trip_faults():
    """A trip is on one menu a round, and is granted exactly while one flight from its bids stands."""
    menus = Offer.objects.values_list("trip", "route__menu__round", "route__menu").distinct()
    for (trip, round), count in Counter(row[:2] for row in menus).items():
        if count > 1:
            yield f"trip {trip} is on {count} menus in round {round}"
    # One that flew although it was cancelled is parted from a trip that had moved on.
    told = Event.objects.filter(type="flight.cancelled").values_list("data", flat=True)
    reinstated = {data["flight"] for data in told}
    for trip in Trip.objects.all():
        won = Flight.objects.filter(reservation__route__offer__trip=trip, origin=trip.origin_id)
        won = won.exclude(trip=None, part="", pk__in=reinstated)
        standing = list(won.filter(cancelled_at=None))
        if len(standing) != (trip.status == "granted"):
            yield f"trip {trip.pk} is {trip.status}, and has {len(standing)} flights"
        if any(flight.trip_id != trip.pk for flight in won):
            yield f"trip {trip.pk} has won a flight that does not know it"
        # A timetable may move a trip whose bid is being cleared.
        if not trip.timetable_id and any(
            not trip.departs_at <= f.granted_begins_at <= trip.latest_at for f in standing
        ):
            yield f"trip {trip.pk} flies outside its window"
        if trip.status == "missed" and not trip.cause:
            yield f"trip {trip.pk} was missed for no cause"
