"""Issuing each month's invoices, once."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from django.db.models import BooleanField, Count, Exists, ExpressionWrapper, Max, Min, OuterRef, Q, Sum

from auctions.formats.errors import Problem
from auctions.mechanism.case.money import to_cents
from auctions.models import Event, Invoice, LedgerEntry, Market, Notice, Operator, User
from auctions.selectors.market.terms import get_market
from auctions.selectors.money.invoices import entries, last_month, month_is_due
from auctions.services.errors import RefusedError, require_administrator
from auctions.services.events.feed import record
from auctions.services.journal import log, notify
from auctions.services.lock import market_lock

Kind = LedgerEntry.Kind


def issue_due_invoices(now: datetime) -> None:
    market = get_market()
    if market.invoices_monthly and month_is_due(market, now):
        issue_invoices(None, now=now)


def issue_invoices(actor: User | None, month: date | None = None, *, now: datetime) -> list[Invoice]:
    """Issue all that are missing, up to the month of this day or else the last that has ended.

    An operator gets one for each month in which its ledger grew. A repeat issues none.
    """
    require_administrator(actor)
    with market_lock() as market:
        month = month.replace(day=1) if month else last_month(market, now)
        if month > last_month(market, now):
            raise RefusedError([Problem("month", f"{month:%B %Y} has not ended in {market.time_zone}.")])
        new = [each for operator in Operator.objects.all() for each in _drafts(market, operator, month)]
        new.sort(key=lambda invoice: (invoice.month, invoice.operator.code))
        taken = Invoice.objects.aggregate(last=Max("number"))["last"] or 0
        for number, invoice in enumerate(new, taken + 1):
            invoice.number, invoice.issued_at = number, now
            invoice.save()
            _announce(actor, invoice, now)
        Market.objects.update(invoiced_month=max(month, market.invoiced_month or month))
        return new


def _drafts(market: Market, operator: Operator, until: date) -> Iterator[Invoice]:
    """An entry that is dated in a month already invoiced goes on the next invoice."""
    ledger, previous = LedgerEntry.objects.filter(operator=operator).order_by("pk"), operator.invoices.first()
    while first := ledger.filter(pk__gt=previous.last_entry if previous else 0).first():
        month = first.entered_at.astimezone(market.zone).date().replace(day=1)
        month = max(month, _following(previous.month)) if previous else month
        if month > until:
            return
        rest, ends_at = (
            ledger.filter(pk__gte=first.pk),
            datetime.combine(_following(month), time(), market.zone),
        )
        if later := rest.filter(entered_at__gte=ends_at).aggregate(first=Min("pk"))["first"]:
            rest = rest.filter(pk__lt=later)
        previous = Invoice(
            operator=operator,
            month=month,
            first_entry=first.pk,
            last_entry=rest.aggregate(last=Max("pk"))["last"],
            currency=market.currency,
            time_zone=market.time_zone,
            issuer=f"{market.name}\n{market.invoice_details}".strip(),
            recipient=f"{operator.name}\n{operator.billing_address}".strip(),
        )
        previous.lines = _lines(previous)
        previous.total = sum(line.amount for line in previous.sums)
        yield previous


def _following(month: date) -> date:
    return (month + timedelta(days=31)).replace(day=1)


def _lines(invoice: Invoice) -> list[dict[str, Any]]:
    charged_before = LedgerEntry.objects.filter(
        kind=Kind.CHARGE, operator=invoice.operator, round=OuterRef("round"), pk__lt=invoice.first_entry
    )
    corrects = Q(reverses__isnull=False, reverses__lt=invoice.first_entry) | Q(
        Q(kind__in=[Kind.REFUND, Kind.SURCHARGE]), Exists(charged_before)
    )
    sums = (
        entries(invoice)
        .annotate(correction=ExpressionWrapper(corrects, BooleanField()))
        .order_by()
        .values_list("correction", "kind", "vertiport__name")
        .annotate(Count("pk"), Sum("amount"))
    )
    return [
        {"kind": kind, "vertiport": at, "correction": correction, "entries": n, "amount": str(to_cents(sum))}
        for correction, kind, at, n, sum in sorted(
            sums, key=lambda row: (row[0], Kind.values.index(row[1]), row[2] or "")
        )
    ]


def _announce(actor: User | None, invoice: Invoice, now: datetime) -> None:
    about = {"invoice": invoice.number, "operator": invoice.operator.code, "month": f"{invoice.month:%Y-%m}"}
    log(actor, "invoice issued", invoice, now=now, after=about)
    record(Event.Type.INVOICE_ISSUED, about, operator=invoice.operator_id, now=now)
    text = f"{invoice}, for {invoice.month:%B %Y}, is on your statement."
    notify([Notice(operator=invoice.operator, kind=Notice.Kind.ACCOUNT, text=text)], now=now)
