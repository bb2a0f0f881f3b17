"""The demo's credit limits, invoices and payments."""

from datetime import datetime
from decimal import Decimal

from auctions.models import Invoice, Operator
from auctions.selectors.money.accounts import account
from auctions.services.accounts.users import save_operator
from auctions.services.market.configuration import update_market
from auctions.services.money.invoicing import issue_invoices
from auctions.services.money.payments import record_payment

CREDIT_LIMIT = Decimal(250_000)
DETAILS = "A made-up authority, for the demo\nPlease pay within 30 days."


def open_books(now: datetime) -> None:
    update_market(None, {"approval_required": True, "invoice_details": DETAILS}, now=now)
    for number, operator in enumerate(Operator.objects.all(), 1):
        terms = {"credit_limit": CREDIT_LIMIT, "billing_address": f"Hangar {number}\nSan Francisco Bay"}
        save_operator(None, operator.code, terms, now=now)


def invoice_history(now: datetime) -> None:
    """Of each three invoices one is settled, one half paid and one open."""
    update_market(None, {"invoices_monthly": True}, now=now)
    for invoice in issue_invoices(None, now=now):
        _pay(invoice, (invoice.total, invoice.total // 2, Decimal(0))[invoice.number % 3], now)


def settle_up(now: datetime) -> None:
    """Operators pay before their limit binds, so that a demo left running does not fall silent."""
    for operator in Operator.objects.filter(credit_limit=CREDIT_LIMIT):
        if (unpaid := account(operator).unpaid) > CREDIT_LIMIT / 2:
            record_payment(None, operator, unpaid, now=now)


def _pay(invoice: Invoice, amount: Decimal, now: datetime) -> None:
    if amount > 0:
        record_payment(None, invoice.operator, amount, now=now, reference=str(invoice))
