"""Charges, what changed them, and fees."""

from decimal import Decimal

from django.db.models import QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from auctions.mechanism.case.money import to_cents
from auctions.models import LedgerEntry, Market, Repricing, User
from auctions.models.ledger import LedgerQuerySet, RepricingQuerySet

CURRENCY = Coalesce("round__currency", Subquery(Market.objects.values("currency")))
"""Of an entry. Parking has no round, and the market's currency cannot change once a fee is posted."""


def ledger(viewer: User) -> LedgerQuerySet:
    related = "operator", "round", "reservation__aircraft", "repricing", "aircraft", "vertiport", "reversal"
    entries = LedgerEntry.objects.select_related(*related).annotate(currency=CURRENCY)
    return entries if viewer.oversees else entries.filter(operator=viewer.operator_id)


def repricings(viewer: User) -> RepricingQuerySet:
    rows = Repricing.objects.select_related("operator")
    return rows if viewer.oversees else rows.filter(operator=viewer.operator_id)


def balance(entries: QuerySet[LedgerEntry]) -> Decimal:
    # SQLite adds decimals as floats, which are right to the cent for any real sum.
    return to_cents(entries.aggregate(total=Sum("amount"))["total"] or 0)
