"""What operators were invoiced, and what they have paid."""

from dataclasses import dataclass
from decimal import Decimal

from django.db import models
from django.db.models import F, Q

from auctions.models.accounts import Operator, User
from auctions.models.base import AppendOnly, AppendOnlyQuerySet, validate_line
from auctions.models.ledger import LedgerEntry


@dataclass(frozen=True, slots=True)
class Line:
    kind: str
    vertiport: str | None
    """The name of where a fee arose."""
    correction: bool
    """Whether it changes what an earlier invoice billed."""
    entries: int
    amount: Decimal

    @property
    def label(self) -> str:
        return f"{LedgerEntry.Kind(self.kind).label}s"


class Invoice(AppendOnly):
    """A run of one operator's ledger, which begins where its last invoice ended.

    It keeps all that it shows, so that no later setting or name changes it.
    """

    number = models.PositiveIntegerField(unique=True)
    """From 1, without gaps, across all operators. A database's own IDs may skip."""
    operator = models.ForeignKey(Operator, models.PROTECT, related_name="invoices")
    month = models.DateField()
    """Its first day."""
    issued_at = models.DateTimeField()
    first_entry = models.PositiveBigIntegerField()
    last_entry = models.PositiveBigIntegerField()
    lines = models.JSONField()
    """The sums by kind and vertiport, as `Line` has them."""
    total = models.DecimalField(max_digits=20, decimal_places=2)
    currency = models.CharField(max_length=3)
    time_zone = models.CharField(max_length=64)
    issuer = models.TextField()
    recipient = models.TextField()

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["operator", "month"], name="one_invoice_a_month"),
            models.CheckConstraint(name="invoice_entries", condition=Q(first_entry__lte=F("last_entry"))),
        ]

    def __str__(self) -> str:
        return f"Invoice {self.number}"

    @property
    def sums(self) -> list[Line]:
        return [Line(**line | {"amount": Decimal(line["amount"])}) for line in self.lines]


class Payment(AppendOnly):
    """Money that has come in from an operator. A mistake is put right by a second row that reverses it."""

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="payments")
    amount = models.DecimalField(max_digits=15, decimal_places=2)
    """Negative for a reversal."""
    received_on = models.DateField()
    reference = models.CharField(max_length=120, blank=True, validators=[validate_line])
    """The bank's, or the reason for a reversal."""
    reverses = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="reversal")
    recorded_at = models.DateTimeField()
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                name="payment_or_reversal",
                condition=Q(amount__gt=Decimal(0), reverses=None)
                | Q(amount__lt=Decimal(0), reverses__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return f"Payment {self.pk}"
