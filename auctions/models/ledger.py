"""What operators owe, and the work of pricing again what they keep."""

from typing import Self

from django.db import models
from django.db.models import Q

from auctions.models.accounts import Operator
from auctions.models.base import AppendOnly, AppendOnlyQuerySet
from auctions.models.fees import Fee
from auctions.models.fleet import Aircraft
from auctions.models.flights import Disruption, Flight, Reservation
from auctions.models.network import Vertiport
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


class LedgerQuerySet(AppendOnlyQuerySet["LedgerEntry"]):
    def auction(self) -> Self:
        """Charges, refunds and surcharges."""
        return self.filter(fee=None)

    def fees(self) -> Self:
        """With their reversals."""
        return self.filter(fee__isnull=False)


class LedgerEntry(AppendOnly):
    """A round's charge, a later change to it, or a fee. An operator owes the sum of its amounts."""

    class Kind(models.TextChoices):
        CHARGE = "charge"
        REFUND = "refund"
        SURCHARGE = "surcharge"
        LANDING = Fee.Kind.LANDING.value, "Landing fee"
        PARKING = Fee.Kind.PARKING.value, "Parking fee"
        EARLY_BOOKING = Fee.Kind.EARLY_BOOKING.value, "Early-booking fee"
        GIVE_BACK = Fee.Kind.GIVE_BACK.value, "Give-back fee"
        NO_SHOW = Fee.Kind.NO_SHOW.value, "No-show fee"

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="ledger")
    round = models.ForeignKey(Round, models.PROTECT, null=True, blank=True, related_name="ledger")
    """None for parking."""
    kind = models.CharField(max_length=16, choices=Kind)
    amount = models.DecimalField(max_digits=15, decimal_places=2)
    """Negative for a refund, for a fee's reversal, and for a status-quo payment to the operator."""
    won_bids = models.DecimalField(max_digits=15, decimal_places=2, null=True, blank=True)
    """Of a charge: the operator's granted bids and stay values in that round."""
    reservation = models.OneToOneField(
        Reservation, models.PROTECT, null=True, blank=True, related_name="refund"
    )
    """Of a refund: the first of the lost reservations that no earlier refund names."""
    repricing = models.OneToOneField(Repricing, models.PROTECT, null=True, blank=True, related_name="entry")
    """None for a charge, and for a refund that the first release made."""
    entered_at = models.DateTimeField()

    # The rest is for fees. A reversal repeats all of it but the key and the description.
    fee = models.ForeignKey(Fee, models.PROTECT, null=True, blank=True, related_name="entries")
    aircraft = models.ForeignKey(
        Aircraft, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    flight = models.ForeignKey(Flight, models.PROTECT, null=True, blank=True, related_name="fee_entries")
    """None for parking."""
    vertiport = models.ForeignKey(Vertiport, models.PROTECT, null=True, blank=True, related_name="+")
    """None only for a flight that uses no vertiport."""
    incurred_at = models.DateTimeField(null=True, blank=True)
    """When the thing happened that it is for. Of parking: the end of the time billed."""
    description = models.TextField(blank=True)
    fee_key = models.CharField(max_length=120, null=True, blank=True, unique=True)
    """Names the thing that it is for, so that the database refuses to bill that twice."""
    reverses = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="reversal")
    waiver = models.BooleanField(default=False, db_default=False)
    """Of a reversal: the fee was due, and an administrator let it go."""

    objects = LedgerQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "ledger entries"
        indexes = [
            models.Index(fields=["aircraft", "incurred_at"], name="fees_of_aircraft"),
            models.Index(fields=["entered_at", "kind", "vertiport", "amount"], name="earnings"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["round", "operator"], condition=Q(kind="charge"), name="one_charge_a_round"
            ),
            models.CheckConstraint(
                name="entry_of_its_kind",
                condition=Q(kind="charge", reservation=None, repricing=None, won_bids__isnull=False)
                | (Q(kind="refund", won_bids=None, amount__lt=0) & ~Q(reservation=None, repricing=None))
                | Q(kind="surcharge", won_bids=None, amount__gt=0, repricing__isnull=False)
                | Q(kind__in=Fee.Kind.values, won_bids=None, reservation=None, repricing=None),
            ),
            models.CheckConstraint(
                name="entry_of_a_round_or_fee",
                condition=(Q(fee=None, round__isnull=False) & ~Q(kind__in=Fee.Kind.values))
                | Q(
                    Q(amount__gt=0, fee_key__isnull=False, reverses=None)
                    | Q(amount__lt=0, fee_key=None, reverses__isnull=False),
                    kind__in=Fee.Kind.values,
                    fee__isnull=False,
                    aircraft__isnull=False,
                    incurred_at__isnull=False,
                ),
            ),
        ]

    def __str__(self) -> str:
        return self.description or f"{self.get_kind_display()} for round {self.round_id}"

    @property
    def explanation(self) -> str | None:
        return self.repricing.explanation if self.repricing else self.description or None
