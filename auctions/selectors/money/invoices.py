"""Invoices. An operator sees only its own."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.db.models import QuerySet

from auctions.formats.tables import Sheet
from auctions.mechanism.case.money import written
from auctions.models import Invoice, LedgerEntry, Market, User
from auctions.selectors.money.accounts import paid


def invoices(viewer: User) -> QuerySet[Invoice]:
    rows = Invoice.objects.select_related("operator")
    return rows if viewer.oversees else rows.filter(operator=viewer.operator_id)


def last_month(market: Market, now: datetime) -> date:
    """The first day of the last month that has ended on the market's clock."""
    return (now.astimezone(market.zone).date().replace(day=1) - timedelta(days=1)).replace(day=1)


def month_is_due(market: Market, now: datetime) -> bool:
    """Whether one has ended since invoices were last issued."""
    return (market.invoiced_month or date.min) < last_month(market, now)


def entries(invoice: Invoice) -> QuerySet[LedgerEntry]:
    span = invoice.first_entry, invoice.last_entry
    return LedgerEntry.objects.filter(operator=invoice.operator_id, pk__range=span).order_by("pk")


def invoice_table(invoice: Invoice) -> Sheet:
    """Every entry, with only such facts as never change."""
    header = ["Invoice", "Entry", "Time", "Kind", "Round", "Flight", "Vertiport", "Amount", "Currency", "For"]
    facts = "pk", "entered_at", "kind", "round", "flight", "vertiport__code"
    found = entries(invoice).values_list(*facts, "amount", "description", "repricing__explanation")
    number, zone, currency = invoice.number, ZoneInfo(invoice.time_zone), invoice.currency
    return header, [
        [number, pk, at.astimezone(zone), *about, written(amount, currency), currency, fee or repricing]
        for pk, at, *about, amount, fee, repricing in found
    ]


def with_unpaid(shown: Iterable[Invoice]) -> list[Invoice]:
    """Each gains `unpaid`. Payments, and invoices in the operator's favour, settle the oldest first."""
    shown, unpaid = list(shown), {}
    for operator in {invoice.operator_id for invoice in shown}:
        totals = dict(Invoice.objects.filter(operator=operator).values_list("number", "total"))
        owed = sum(totals.values()) - paid(operator)
        for number, total in totals.items():  # newest first
            unpaid[number] = max(min(total, owed), Decimal("0.00"))
            owed -= unpaid[number]
    for invoice in shown:
        invoice.unpaid = unpaid[invoice.number]  # type: ignore[attr-defined]
    return shown
