from django.db import models
from django.db.models import Q

from auctions.models.accounts import Operator
from auctions.models.base import AppendOnly, AppendOnlyQuerySet
from auctions.models.reservations import Reservation
from auctions.models.rounds import Round


class LedgerEntry(AppendOnly):
    """A charge or a refund. An operator owes the sum of its amounts."""

    class Kind(models.TextChoices):
        CHARGE = "charge"
        REFUND = "refund"

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="ledger")
    round = models.ForeignKey(Round, models.PROTECT, related_name="ledger")
    kind = models.CharField(max_length=8, choices=Kind)
    amount = models.DecimalField(max_digits=15, decimal_places=2)
    """Negative for a refund, and for a status-quo payment to the operator."""
    won_bids = models.DecimalField(max_digits=15, decimal_places=2, null=True, blank=True)
    """Of a charge: the operator's granted bids and stay values in that round."""
    reservation = models.OneToOneField(
        Reservation, models.PROTECT, null=True, blank=True, related_name="refund"
    )
    entered_at = models.DateTimeField()

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "ledger entries"
        constraints = [
            models.UniqueConstraint(
                fields=["round", "operator"], condition=Q(kind="charge"), name="one_charge_a_round"
            ),
            models.CheckConstraint(
                name="charge_or_refund",
                condition=Q(kind="charge", reservation=None, won_bids__isnull=False)
                | Q(kind="refund", reservation__isnull=False, won_bids=None, amount__lt=0),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} for round {self.round_id}"
