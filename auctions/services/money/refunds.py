"""What a cancelled reservation gives back. The caller holds the market's lock."""

from datetime import datetime
from fractions import Fraction

from auctions.mechanism.case.money import to_cents
from auctions.models import LedgerEntry, Reservation
from auctions.selectors.money.ledger import balance


def refund(reservation: Reservation, now: datetime) -> None:
    """The part of the owner's positive payment for that round that this route's bid was of its won bids."""
    entries = LedgerEntry.objects.filter(
        round=reservation.round_id, operator=reservation.aircraft.operator_id
    )
    charge = entries.filter(kind=LedgerEntry.Kind.CHARGE).first()
    if (
        not (charge and charge.won_bids and reservation.route)
        or entries.filter(reservation=reservation).exists()
    ):
        return
    share = to_cents(Fraction(charge.amount) * Fraction(reservation.route.bid) / Fraction(charge.won_bids))
    # Shares that were each rounded up must not add up to more than was paid.
    if (amount := min(share, balance(entries))) > 0:
        LedgerEntry.objects.create(
            operator_id=charge.operator_id,
            round_id=charge.round_id,
            kind=LedgerEntry.Kind.REFUND,
            amount=-amount,
            reservation=reservation,
            entered_at=now,
        )
