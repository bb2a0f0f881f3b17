"""What must hold after every step. The money is worked out by enumeration, and the rest by counting rows."""

import json
import math
from collections import Counter, defaultdict
from datetime import timedelta
from fractions import Fraction
from itertools import groupby, pairwise
from operator import itemgetter

from auctions.mechanism.repair import conflicts
from auctions.models import (
    Aircraft,
    Alarm,
    CapacityRule,
    Flight,
    LedgerEntry,
    Outcome,
    Repricing,
    RollingLimit,
    Sector,
    Trip,
    Vertiport,
)
from auctions.selectors.flights.schedule import live_schedule
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.records import unsealed_case
from tests import audit
from tests.audit import NEVER, SLOT
from tests.mechanism.enumeration import Enumeration, best_beside
from tests.services.stateful.walk import invariant


@invariant
def aircraft_leave_from_where_they_are(walk):
    return audit.aircraft_faults()


@invariant
def no_trip_is_lost_or_granted_twice(walk):
    yield from audit.trip_faults()
    stored = {trip.pk: trip for trip in Trip.objects.all()}
    for pk, wanted in walk.trips.items():
        if pk not in stored or (stored[pk].status == "withdrawn") == wanted:
            yield f"trip {pk} is {stored[pk].status if pk in stored else 'gone'}, against its operator's will"
    for trip in stored.values():
        # The scheduler has run since, and no round stays undecided for so long.
        if trip.status in ("waiting", "bidding") and trip.latest_at < walk.now - 3 * SLOT:
            yield f"trip {trip.pk} still waits after its window"


@invariant
def turnarounds_are_kept(walk):
    """None in the walk is shorter than a slot. A priority flight needs none, and a report is a fact."""
    flights = Flight.objects.filter(cancelled_at=None).order_by("aircraft_id", "begins_at", "id")
    rows = flights.values_list("id", "aircraft", "begins_at", "arrives_at", "reservation__round", named=True)
    facts = {*flights.reported().values_list("pk", flat=True), *(flight.pk for flight, _ in walk.regained)}
    walk.memo["facts"] = facts = facts | walk.memo.get("facts", set())  # also once it is taken back
    for first, second in pairwise(rows):
        hurried = second.begins_at < first.arrives_at + SLOT and second.id not in facts
        if first.aircraft == second.aircraft and second.reservation__round and hurried:
            yield f"flight {second.id} leaves as its aircraft lands"


@invariant
def nothing_waits_for_an_unrelated_change_to_cancel_it(walk):
    if Flight.objects.waiting(walk.now).exists():
        yield from conflicts(live_schedule(get_market(), walk.now)).values()


@invariant
def capacities_hold(walk):
    """No flight that could be stopped exceeds one. Nor does any other, once those with an alarm are gone."""
    holds, capacity = list(_holds()), _capacities()
    first = walk.now - timedelta(seconds=walk.now.timestamp() % SLOT.total_seconds()) + SLOT
    limits = [(limit, {v.code for v in limit.vertiports.all()}) for limit in RollingLimit.objects.all()]
    alarmed = set(Alarm.objects.open().filter(flight__arrives_at__gte=first).values_list("flight", flat=True))
    every, rest = holds, [hold for hold in holds if hold[4] is None or hold[4].pk not in alarmed]
    for what, place, since, until, flight in rest:
        if flight is None or flight.arrives_at < first:
            continue
        stoppable = flight.begins_at > walk.now and flight.reservation.round and not flight.reported
        holds = every if stoppable else rest
        slot, last = max(since, first), min(until - SLOT, _promised(flight) if what == "stands" else NEVER)
        excess = None
        while slot <= last and not excess:
            used = sum(h[:2] == (what, place) and h[2] <= slot < h[3] for h in holds)
            excess = used > capacity(what, place, slot) and f"{used} {what} at {place}, {slot}"
            slot += SLOT
        for limit, ports in limits if what in ("arrivals", "departures") and since >= first else ():
            moves = Counter(h[2] for h in holds if h[0] in ("arrivals", "departures") and h[1] in ports)
            if (
                place in ports
                and moves[since] + max(moves[since - SLOT], moves[since + SLOT]) > limit.maximum
            ):
                excess = f"too many movements under {limit}, {since}"
        if excess and stoppable:
            yield f"flight {flight.pk} makes {excess}"
        elif excess:
            yield f"flight {flight.pk} makes {excess}, and has no alarm"


def _promised(flight):
    """The last slot in which a flight is sure of its stand: a horizon past its round's own."""
    round = flight.reservation.round
    if round is None or flight.disruption_id:
        return flight.arrives_at
    if flight.destination_id == flight.reservation.route.menu.origin_id:
        return flight.arrives_at - SLOT  # its aircraft would stand there anyway
    return round.starts_at + (2 * round.slots - 1) * SLOT


def _holds():
    """(what, place, from, until, the flight that takes it)."""
    fleet = Aircraft.objects.filter(retired_at=None).values_list("pk", "base__code", "joined_at")
    parked = {pk: (base, since, None) for pk, base, since in fleet}
    flights = Flight.objects.filter(cancelled_at=None).order_by("begins_at", "id")
    for flight in flights.select_related(
        "origin", "destination", "reservation__round", "reservation__route__menu"
    ):
        leg = flight.timed_leg
        if flight.origin:
            yield "departures", flight.origin.code, flight.begins_at, flight.begins_at + SLOT, flight
        if leg.destination:
            yield "arrivals", leg.destination, leg.arrives_at, leg.arrives_at + SLOT, flight
        yield from (
            ("traffic", c.sector, c.enters_at, c.leaves_at, flight) for c in leg.crossings + leg.passes
        )
        if flight.aircraft_id in parked:
            place, since, by = parked[flight.aircraft_id]
            yield from [("stands", place, since, flight.begins_at, by)] * bool(place)
            parked[flight.aircraft_id] = (leg.destination, leg.arrives_at, flight)
    yield from (("stands", place, since, NEVER, by) for place, since, by in parked.values() if place)


def _capacities():
    places = {place.code: place for place in [*Vertiport.objects.all(), *Sector.objects.all()]}
    rules, zone = list(CapacityRule.objects.select_related("vertiport", "sector")), get_market().zone

    def capacity(what, code, slot):
        own = [rule for rule in rules if rule.place.code == code and getattr(rule, what) is not None]
        overrides = [r for r in own if r.starts_at and r.starts_at < slot + SLOT and slot < r.ends_at]
        patterns = [
            r for r in own if r.daily and r.daily_from <= slot.astimezone(zone).time() < r.daily_until
        ]
        return min(getattr(source, what) for source in overrides or patterns or [places[code]])

    return capacity


def _lost():
    flights = Flight.objects.exclude(cancelled_at=None).exclude(reservation__round=None)
    return flights.select_related("aircraft__operator", "reservation").order_by("disruption_id", "own_doing")


@invariant
def own_doing_follows_the_cause(walk):
    for flight in _lost():
        operator = flight.aircraft.operator_id
        if flight.disruption_id in walk.doers:
            causes = {walk.doers[flight.disruption_id]}
        else:  # Lost as a round was published. Where several changes meet, either answer may be right.
            causes = set(walk.changes[walk.memo.setdefault(flight.disruption_id, max(walk.changes))])
        due = flight.reservation.flights.filter(disruption=flight.disruption_id).cancelled()
        if due.filter(granted_begins_at__lte=flight.cancelled_at).exists():  # but for a delay, it had left
            causes = {operator}
        if flight.own_doing not in {cause == operator for cause in causes}:
            yield f"flight {flight.pk} has own_doing={flight.own_doing}"


@invariant
def each_pays_for_what_it_keeps(walk):
    totals, lost = Counter(), defaultdict(list)
    for round_id, code, amount in LedgerEntry.objects.auction().values_list(
        "round", "operator__code", "amount"
    ):
        totals[round_id, code] += Fraction(amount)
    regained = [(flight, by) for flight, by in walk.regained if flight.reservation.round_id]
    # In order: the disruption, its step, whose doing that is, and the change in the legs that are kept.
    steps = [((f.disruption_id, 1, f.own_doing), f, -1) for f in (*_lost(), *(f for f, _ in regained))]
    steps += [((by, 0, True), flight, 1) for flight, by in regained]
    for step in sorted(steps, key=itemgetter(0)):
        lost[step[1].reservation.round_id, step[1].aircraft.operator.code].append(step)
    waiting = set(Repricing.objects.filter(settled_at=None).values_list("round", "operator__code"))
    for outcome in Outcome.objects.select_related("round"):
        round = outcome.round
        for code in _round(walk, round)[0].case.operators:
            due = 0 if round.unproven else _due(walk, round, code, lost[round.pk, code])
            if totals[round.pk, code] != due and (round.pk, code) not in waiting:
                yield f"{code} owes {float(totals[round.pk, code])} for {round}, not {float(due)}"


def _due(walk, round, code, lost):
    enumeration, granted = _round(walk, round)
    if (key := ("charge", round.pk, code)) not in walk.memo:
        walk.memo[key] = _rounded(enumeration.payment(granted, code), round)
    charge, kept = walk.memo[key], {}
    for (*_, own_doing), steps in groupby(lost, key=itemgetter(0)):
        for _, flight, change in steps:
            name = flight.reservation.aircraft.registration  # as the snapshot knows it, also after a swap
            kept[name] = (
                kept.get(name, len(enumeration.case.aircraft[name].route(granted[name]).legs)) + change
            )
        price = enumerated_price(walk, round, code, kept)
        charge = max(price, charge) if own_doing else min(max(price, min(0, charge)), max(0, charge))
    return charge


def enumerated_price(walk, round, code, kept):
    if (key := ("price", round.pk, code, frozenset(kept.items()))) not in walk.memo:
        enumeration, granted = _round(walk, round)
        lost = enumeration.best(code) - best_beside(enumeration.case, granted, code, kept)
        walk.memo[key] = _rounded(lost / Fraction(enumeration.case.operators[code].weight), round)
    return walk.memo[key]


def _round(walk, round):
    if (key := ("round", round.pk)) not in walk.memo:
        granted = json.loads(round.outcome.result)["allocation"]
        walk.memo[key] = Enumeration(unsealed_case(round)), {name: r for name, r in granted.items() if r}
    return walk.memo[key]


def _rounded(amount, round):
    unit = 1 if round.currency == "JPY" else Fraction(1, 100)
    return math.floor(abs(amount) / unit + Fraction(1, 2)) * unit * (1 if amount >= 0 else -1)
