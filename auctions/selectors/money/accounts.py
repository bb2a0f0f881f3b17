"""What operators have paid, and what is unpaid. An operator sees only its own."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet, Sum

from auctions.mechanism.case.money import to_cents
from auctions.models import LedgerEntry, Operator, Payment, User
from auctions.selectors.money.ledger import balance


@dataclass(frozen=True, slots=True)
class Account:
    operator: Operator
    invoiced: Decimal
    uninvoiced: Decimal
    paid: Decimal

    @property
    def unpaid(self) -> Decimal:
        """Negative if it is in the operator's favour."""
        return self.invoiced + self.uninvoiced - self.paid

    @property
    def due(self) -> Decimal:
        """The part that has been invoiced."""
        return max(self.invoiced - self.paid, Decimal("0.00"))

    @property
    def at_limit(self) -> bool:
        """By what is unpaid alone. Open bids are sealed."""
        return self.operator.credit_limit is not None and self.unpaid >= self.operator.credit_limit


def holders(viewer: User) -> QuerySet[Operator]:
    """The operators whose accounts the viewer may see."""
    return Operator.objects.all() if viewer.oversees else Operator.objects.filter(users=viewer)


def account(operator: Operator) -> Account:
    """Of one of the `holders`. Its invoices spare reading the ledger's earlier months."""
    issued = list(operator.invoices.values_list("last_entry", "total"))
    later = LedgerEntry.objects.filter(operator=operator, pk__gt=issued[0][0] if issued else 0)
    return Account(operator, to_cents(sum(total for _, total in issued)), balance(later), paid(operator.pk))


def paid(operator: int) -> Decimal:
    return to_cents(Payment.objects.filter(operator=operator).aggregate(sum=Sum("amount"))["sum"] or 0)


def payments(viewer: User) -> QuerySet[Payment]:
    rows = Payment.objects.select_related("operator", "reversal")
    return rows if viewer.oversees else rows.filter(operator=viewer.operator_id)
