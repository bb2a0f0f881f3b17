"""Billing a cleared round. The caller holds the market's lock."""

from collections import Counter, defaultdict
from datetime import datetime

from auctions.formats.text import listed
from auctions.mechanism.case import Case
from auctions.mechanism.case.result import Result
from auctions.mechanism.checker import won_bids
from auctions.models import (
    Flight,
    LedgerEntry,
    Notice,
    Operator,
    Round,
)
from auctions.services.events.feed import record_entries
from auctions.services.journal import notify


def charge_round(round: Round, case: Case, result: Result, now: datetime) -> None:
    """One charge and one notice for each operator that took part."""
    won = won_bids(case, result.allocation)
    menus = Counter(a.operator for a in case.aircraft.values() if a.routes or a.stay_value)
    flown = Counter(case.aircraft[name].operator for name in result.allocation)
    operators = [o for o in Operator.objects.all() if o.code in menus or result.payments.get(o.code)]
    entries = LedgerEntry.objects.bulk_create(
        LedgerEntry(
            operator=operator,
            round=round,
            kind=LedgerEntry.Kind.CHARGE,
            amount=result.payments[operator.code],
            won_bids=won[operator.code],
            entered_at=now,
        )
        for operator in operators
    )
    record_entries(entries, now=now)
    trips = _numbered_trips(round)
    outcome = "was published unproven, free of charge" if round.unproven else "has cleared"
    if round.bounded:
        outcome += " on the best schedule found in time; its page says how exact your charge is"
    notify(
        (
            Notice(
                operator=operator,
                kind=Notice.Kind.RESULT,
                text=f"{round} {outcome}. Your aircraft with a menu: {menus[operator.code]}; "
                f"granted a route: {flown[operator.code]}."
                + (f" Trips granted: {listed(trips[operator.pk], 10)}." if trips[operator.pk] else ""),
                round=round,
            )
            for operator in operators
        ),
        now=now,
    )


def _numbered_trips(round: Round) -> dict[int, list[str]]:
    """By operator's ID, in order of time."""
    flights = Flight.objects.filter(reservation__round=round, part=Flight.Part.OUTBOUND).exclude(reference="")
    found = defaultdict(list)
    for operator, reference, begins_at in flights.order_by("begins_at").values_list(
        "aircraft__operator", "reference", "begins_at"
    ):
        found[operator].append(f"{reference} at {begins_at.astimezone(round.zone):%H:%M}")
    return found
