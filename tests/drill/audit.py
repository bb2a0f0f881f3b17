"""Holds the database to what the clients were told. Each check yields its faults."""

import re
from collections import Counter, defaultdict

from auctions.formats.record import read_record, write_record
from auctions.models import (
    Aircraft,
    CapacityRule,
    Change,
    Disruption,
    Flight,
    LedgerEntry,
    Menu,
    Notice,
    Outcome,
    Repricing,
    Round,
    Trip,
    Vertiport,
)
from auctions.selectors.rounds.records import unsealed_case, unsealed_record, unsealed_result
from auctions.services.rounds.clearing import BEGUN, NOTHING_FOUND, TOO_LATE
from auctions.verification.checks import check_published, verify
from tests.audit import trip_faults
from tests.fee_audit import fee_faults


def audit(filings, disturbances=(), bookings=()):
    return {
        "Every acknowledged bid is in its round": list(lost_bids(filings)),
        "No refused bid is stored, and none is stored twice or in part": list(stray_bids(filings)),
        "No trip is lost, doubled or granted twice": [*wrong_trips(bookings), *trip_faults()],
        "Every round is cleared once, or has visibly failed": list(unsettled_rounds()),
        "The ledger and the reservations match the results": list(wrong_accounts()),
        "Every disruption is stored whole or not at all, and told once": list(half_disruptions(disturbances)),
        "A charge is priced again once for each lost flight, within its bounds": list(
            wrong_adjustments(disturbances)
        ),
        "Every fee is billed once, as it was posted": list(fee_faults()),
        "No capacity is exceeded, and no aircraft is in two places": list(impossible_flights()),
        "Every record verifies, and chains to the one before": list(broken_records()),
    }


def lost_bids(filings):
    stored = {
        menu.receipt: menu for menu in Menu.objects.select_related("aircraft").prefetch_related("routes")
    }
    newest = {}
    for menu in sorted(stored.values(), key=lambda menu: menu.version):
        newest[menu.round_id, menu.aircraft.registration] = menu
    for filing in (filing for filing in filings if filing.acknowledged):
        menu = stored.get(filing.receipt)
        told = (filing.round, filing.aircraft, filing.version, filing.bids)
        if menu is None or (menu.round_id, menu.aircraft.registration, menu.version, _bids(menu)) != told:
            yield f"{filing} is not stored as it was acknowledged"
    # A menu may give way only to a later version, so the newest must be the one that was frozen.
    for round in Round.objects.exclude(closed_at=None):
        for name, aircraft in unsealed_case(round).aircraft.items():
            menu = newest.get((round.pk, name))
            if tuple(route.bid for route in aircraft.routes) != (_bids(menu) if menu else ()):
                yield f"The snapshot of {round} does not hold the newest menu of {name}"


def _bids(menu):
    return tuple(route.bid for route in menu.routes.all())


def stray_bids(filings):
    menus = Menu.objects.exclude(filed_by=None).select_related("aircraft").prefetch_related("routes")
    stored = Counter((m.round_id, m.aircraft.registration, _bids(m)) for m in menus if not m.withdrawn)
    allowed = Counter((f.round, f.aircraft, f.bids) for f in filings if f.bids and not f.refused)
    for round, aircraft, bids in stored - allowed:
        yield f"Round {round} holds a menu of {aircraft} that it should not: {bids}"


def wrong_trips(bookings):
    for booking in bookings:
        stored = list(Trip.objects.filter(reference=booking.reference).values_list("bid", "status"))
        allowed = {201: [1], 400: [0], 409: [0]}.get(booking.status, [0, 1])
        if len(stored) not in allowed or any((bid,) != booking.bids for bid, _ in stored):
            yield f"{booking} is stored as {stored}"
        elif stored and booking.withdrawn not in (None, stored[0][1] == "withdrawn"):
            yield f"{booking} is {stored[0][1]}"
    for notice in Notice.objects.filter(text__contains="could not be bid"):
        yield f"{notice.operator} was told: {notice}"


def unsettled_rounds():
    logged = Counter(Change.objects.values_list("action", "subject"))
    for round in Round.objects.all():
        cleared = round.status == Round.Status.CLEARED
        if round.status not in (Round.Status.CLEARED, Round.Status.FAILED):
            yield f"{round} is still {round.status}"
        elif logged["round closed", str(round)] != 1:
            yield f"{round} was closed {logged['round closed', str(round)]} times"
        elif (
            not logged["round cleared", str(round)] == Outcome.objects.filter(round=round).count() == cleared
        ):
            yield f"{round} is {round.status}, and was cleared {logged['round cleared', str(round)]} times"
        elif not cleared and round.failure not in (TOO_LATE, NOTHING_FOUND, BEGUN):
            yield f"{round} failed, and not for lack of time: {round.failure}"
        elif not cleared and not Notice.objects.filter(round=round, operator=None).exists():
            yield f"{round} failed, and the administrators were not told"


def wrong_accounts():
    for round in Round.objects.all():
        result = unsealed_result(round) if Outcome.objects.filter(round=round).exists() else None
        owed = sorted((code, amount) for code, amount in result.payments.items() if amount) if result else []
        entries = LedgerEntry.objects.filter(round=round, kind=LedgerEntry.Kind.CHARGE).exclude(amount=0)
        if (billed := sorted(entries.values_list("operator__code", "amount"))) != owed:
            yield f"{round} billed {billed}, and its result says {owed}"
        flown = Flight.objects.filter(reservation__round=round)
        routes = flown.values_list("aircraft__registration", "reservation__route__number")
        granted = sorted(result.allocation.items()) if result else []
        if sorted((name, str(number)) for name, number in routes) != granted:
            yield f"The flights of {round} are not the routes that it granted"


def half_disruptions(disturbances):
    for asked in disturbances:
        standing = Flight.objects.filter(reservation=asked.reservation, cancelled_at=None)
        if asked.kind == "give-back":  # it may await the administrator
            standing = standing.filter(reservation__give_back_asked_at=None)
        rules = CapacityRule.objects.filter(reason=asked.reason).count()
        if asked.acknowledged and (standing.exists() or rules != (asked.kind == "closure")):
            yield f"{asked} was not carried out"
        if asked.refused and (rules or Disruption.objects.filter(cause__endswith=asked.reason).exists()):
            yield f"{asked} was carried out"
    cancelled = Flight.objects.exclude(cancelled_at=None)
    lost = Counter(cancelled.values_list("reservation__round", "aircraft"))
    told = Counter(Notice.objects.filter(kind=Notice.Kind.CANCELLATION).values_list("round", "aircraft"))
    for round, aircraft in (lost - told) + (told - lost):
        yield f"Aircraft {aircraft} in round {round}: its cancellations and its notices differ"
    if cancelled.filter(disruption=None).exists():
        yield "A flight is cancelled by no disruption"


def wrong_adjustments(disturbances):
    """What holds whatever the refund rule. An operator's own give-back alone may raise its charge."""
    asked = [d.reservation for d in disturbances if d.kind == "give-back" and not d.refused]
    quitters = set(Flight.objects.filter(reservation__in=asked).values_list("aircraft__operator", flat=True))
    cancelled = Flight.objects.exclude(cancelled_at=None)
    lost = Counter(cancelled.values_list("reservation__round", "aircraft__operator"))
    settled = Counter(Repricing.objects.exclude(settled_at=None).values_list("lost", flat=True))
    for reservation in cancelled.values_list("reservation", flat=True):
        if settled[reservation] != 1:
            yield f"The loss of reservation {reservation} was priced {settled[reservation]} times"
    accounts = defaultdict(list)
    for entry in LedgerEntry.objects.auction():
        accounts[entry.round_id, entry.operator_id].append(entry)
    for (round, operator), entries in accounts.items():
        changes = [entry.amount for entry in entries if entry.kind != LedgerEntry.Kind.CHARGE]
        whose = f"The charge of operator {operator} for round {round}"
        if len(changes) > lost[round, operator]:
            yield f"{whose} changed {len(changes)} times, for {lost[round, operator]} lost flights"
        if sum(entry.amount for entry in entries) < 0:
            yield f"{whose} is below nothing"
        if operator not in quitters and any(change > 0 for change in changes):
            yield f"{whose} rose, though it gave nothing back"


def impossible_flights():
    """Worked out from the flights alone, for routes of one leg and rules that close a vertiport."""
    where = {pk: (base, None) for pk, base in Aircraft.objects.values_list("pk", "base")}
    parked = Counter(base for base, _ in where.values())
    moves, stands = Counter(), defaultdict(Counter)
    for flight in Flight.objects.filter(cancelled_at=None).order_by("begins_at", "pk"):
        place, since = where[flight.aircraft_id]
        if flight.origin_id != place or (since and flight.begins_at < since):
            yield f"Flight {flight.pk} leaves from where its aircraft is not"
        where[flight.aircraft_id] = flight.destination_id, flight.arrives_at
        moves.update([("departures", flight.origin_id, flight.begins_at)])
        moves.update([("arrivals", flight.destination_id, flight.arrives_at)])
        stands[flight.origin_id][flight.begins_at] -= 1
        stands[flight.destination_id][flight.arrives_at] += 1
    vertiports = Vertiport.objects.in_bulk()
    closures = list(CapacityRule.objects.values_list("vertiport", "starts_at", "ends_at"))
    for (kind, place, moment), count in moves.items():
        closed = any(at == place and starts <= moment < ends for at, starts, ends in closures)
        if count > (0 if closed else getattr(vertiports[place], kind)):
            yield f"{vertiports[place]} has {count} {kind} at {moment}"
    for place, changes in stands.items():
        for moment in sorted(changes):
            parked[place] += changes[moment]
            if parked[place] > vertiports[place].stands:
                yield f"{vertiports[place]} has {parked[place]} aircraft on its stands at {moment}"


def broken_records():
    previous = ""
    for round in Round.objects.filter(status=Round.Status.CLEARED).order_by("pk"):
        record, claimed = read_record(write_record(unsealed_record(round, unsealed_result(round))).encode())
        for check in (*verify(record, claimed), check_published(record, round.digest)):
            yield from (f"{round}, {check.name}: {fault}" for fault in check.faults)
        if record.previous != previous:
            yield f"{round} does not follow the round that was cleared before it"
        previous = round.digest


def leaks(logs, filings, secrets):
    amounts = {str(bid) for filing in filings for bid in filing.bids}
    for name, text in logs.items():
        if amounts.intersection(re.findall(r"\d{6}\.\d\d", text)):
            yield f"The log of {name} holds a bid"
        if any(secret in text for secret in secrets):
            yield f"The log of {name} holds a token or a password"
