"""Recording the money that comes in. The market itself moves none."""

from datetime import date, datetime
from decimal import Decimal

from auctions.formats.errors import Problem
from auctions.models import Event, Operator, Payment, User
from auctions.services.errors import (
    ConflictError,
    RefusedError,
    one_line,
    require_administrator,
    validate_fields,
)
from auctions.services.events.feed import record
from auctions.services.journal import log
from auctions.services.lock import market_lock
from auctions.services.trips.bidding import review_credit


def record_payment(
    actor: User | None,
    operator: Operator,
    amount: Decimal,
    *,
    now: datetime,
    received_on: date | None = None,
    reference: str = "",
) -> Payment:
    """It was received today, unless a day is given."""
    require_administrator(actor)
    with market_lock() as market:
        today = now.astimezone(market.zone).date()
        facts = {"amount": amount, "received_on": received_on or today, "reference": reference.strip()}
        payment = Payment(operator=operator, recorded_at=now, recorded_by=actor, **facts)
        validate_fields(payment)
        if payment.amount <= 0:
            raise RefusedError([Problem("amount", "Give more than 0. To undo a payment, reverse it.")])
        if payment.received_on > today:
            raise RefusedError([Problem("received_on", "This day is still to come.")])
        if payment.reference and (twin := operator.payments.filter(reversal=None, **facts).first()):
            cause = f"{twin} has the same amount, day and reference. If this is another, say so here."
            raise ConflictError([Problem("reference", cause)])
        return _store(payment, "payment recorded", now)


def reverse_payment(actor: User | None, payment_id: int, reason: str, *, now: datetime) -> Payment:
    """Add the row that undoes it."""
    require_administrator(actor)
    with market_lock():
        payment = Payment.objects.get(pk=payment_id)
        if payment.reverses_id:
            raise ConflictError(f"{payment} is itself a reversal. Record the payment again instead.")
        if Payment.objects.filter(reverses=payment).exists():
            raise ConflictError(f"{payment} has already been reversed.")
        reversal = Payment(
            operator=payment.operator,
            amount=-payment.amount,
            received_on=payment.received_on,
            reference=one_line("reason", reason),
            reverses=payment,
            recorded_at=now,
            recorded_by=actor,
        )
        return _store(reversal, "payment reversed", now)


def _store(payment: Payment, action: str, now: datetime) -> Payment:
    payment.save()
    about = {"payment": payment.pk, "operator": payment.operator.code, "reverses": payment.reverses_id}
    log(
        payment.recorded_by,
        action,
        payment.reverses or payment,
        now=now,
        after={"operator": about["operator"]},
    )
    record(Event.Type.PAYMENT_RECORDED, about, operator=payment.operator_id, now=now)
    if payment.operator.credit_limit is not None:
        review_credit(payment.operator_id)
    return payment
