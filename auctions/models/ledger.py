"""What operators owe, and the work of pricing again what they keep."""

from typing import Self

from django.db import models
from django.db.models import Q

from auctions.models.accounts import Operator
from auctions.models.base import AppendOnly, AppendOnlyQuerySet
from auctions.models.flights import Disruption, Reservation
from auctions.models.rounds import Round


class RepricingQuerySet(models.QuerySet["Repricing"]):
    def unsolved(self) -> Self:
        return self.unsettled().filter(proven=None)

    def unsettled(self) -> Self:
        return self.filter(settled_at=None)


class Repricing(models.Model):
    """An operator has lost flights of a round, so its charge is worked out again.

    The row is stored with the cancellation and holds all that decides the new charge. The solve follows,
    outside the lock. Those of one operator and round are settled in the order of their IDs.
    """

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="repricings")
    round = models.ForeignKey(Round, models.PROTECT, related_name="repricings")
    disruption = models.ForeignKey(Disruption, models.PROTECT, related_name="repricings")
    own_doing = models.BooleanField()
    lost = models.ManyToManyField(Reservation, related_name="repricings")
    kept = models.JSONField()
    """By registration: the legs left of each route of this round that has lost any, now or before."""

    queued_at = models.DateTimeField()
    leased_until = models.DateTimeField(null=True, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    price = models.DecimalField(max_digits=24, decimal_places=2, null=True, blank=True)
    proven = models.BooleanField(null=True, blank=True)
    """None until it is solved."""
    settled_at = models.DateTimeField(null=True, blank=True)
    explanation = models.TextField(blank=True)
    """What became of the charge and why, once it is settled. It holds the operator's own amounts."""

    objects = RepricingQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["id"], condition=Q(settled_at=None), name="unsettled_repricings")]

    def __str__(self) -> str:
        return f"Repricing of round {self.round_id} for {self.operator}"


class LedgerEntry(AppendOnly):
    """A round's charge, or a later change to it. An operator owes the sum of its amounts."""

    class Kind(models.TextChoices):
        CHARGE = "charge"
        REFUND = "refund"
        SURCHARGE = "surcharge"

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="ledger")
    round = models.ForeignKey(Round, models.PROTECT, related_name="ledger")
    kind = models.CharField(max_length=16, choices=Kind)
    amount = models.DecimalField(max_digits=15, decimal_places=2)
    """Negative for a refund, and for a status-quo payment to the operator."""
    won_bids = models.DecimalField(max_digits=15, decimal_places=2, null=True, blank=True)
    """Of a charge: the operator's granted bids and stay values in that round."""
    reservation = models.OneToOneField(
        Reservation, models.PROTECT, null=True, blank=True, related_name="refund"
    )
    """Of a refund: the first of the lost reservations that no earlier refund names."""
    repricing = models.OneToOneField(Repricing, models.PROTECT, null=True, blank=True, related_name="entry")
    """None for a charge, and for a refund that the first release made."""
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
                name="entry_of_its_kind",
                condition=Q(kind="charge", reservation=None, repricing=None, won_bids__isnull=False)
                | (Q(kind="refund", won_bids=None, amount__lt=0) & ~Q(reservation=None, repricing=None))
                | Q(kind="surcharge", won_bids=None, amount__gt=0, repricing__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} for round {self.round_id}"
