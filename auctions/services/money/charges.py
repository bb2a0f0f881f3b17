"""Billing a cleared round. The caller holds the market's lock."""

from collections import Counter
from datetime import datetime

from auctions.mechanism.case import Case
from auctions.mechanism.case.result import Result
from auctions.mechanism.checker import won_bids
from auctions.models import (
    LedgerEntry,
    Notice,
    Operator,
    Round,
)
from auctions.services.journal import notify


def charge_round(round: Round, case: Case, result: Result, now: datetime) -> None:
    """One charge and one notice for each operator that took part."""
    won = won_bids(case, result.allocation)
    menus = Counter(a.operator for a in case.aircraft.values() if a.routes or a.stay_value)
    flown = Counter(case.aircraft[name].operator for name in result.allocation)
    operators = [o for o in Operator.objects.all() if o.code in menus or result.payments.get(o.code)]
    LedgerEntry.objects.bulk_create(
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
    outcome = "was published unproven, free of charge" if round.unproven else "has cleared"
    if round.bounded:
        outcome += " on the best schedule found in time; its page says how exact your charge is"
    notify(
        (
            Notice(
                operator=operator,
                kind=Notice.Kind.RESULT,
                text=f"{round} {outcome}. Your aircraft with a menu: {menus[operator.code]}; "
                f"granted a route: {flown[operator.code]}.",
                round=round,
            )
            for operator in operators
        ),
        now=now,
    )
