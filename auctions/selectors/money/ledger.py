"""Charges, and what changed them."""

from decimal import Decimal

from django.db.models import QuerySet, Sum

from auctions.mechanism.case.money import to_cents
from auctions.models import LedgerEntry, Repricing, User
from auctions.models.ledger import RepricingQuerySet


def ledger(viewer: User) -> QuerySet[LedgerEntry]:
    entries = LedgerEntry.objects.select_related("operator", "round", "reservation__aircraft", "repricing")
    return entries if viewer.oversees else entries.filter(operator=viewer.operator_id)


def repricings(viewer: User) -> RepricingQuerySet:
    rows = Repricing.objects.select_related("operator")
    return rows if viewer.oversees else rows.filter(operator=viewer.operator_id)


def balance(entries: QuerySet[LedgerEntry]) -> Decimal:
    # SQLite adds decimals as floats, which are right to the cent for any real sum.
    return to_cents(entries.aggregate(total=Sum("amount"))["total"] or 0)
