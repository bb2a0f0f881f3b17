"""Questions about cleared rounds, as jobs for a worker."""

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q

from auctions.models.accounts import Operator, User
from auctions.models.rounds import Round


class Study(models.Model):
    """A question about a cleared round, for a worker to answer from its snapshot."""

    class Kind(models.TextChoices):
        FIRST_COME = "first-come", "First come, first served"
        CONGESTION = "congestion", "Value against congestion"
        WEIGHTS = "weights", "Other weights"
        PRICING = "pricing", "The other pricing rule"
        STAND = "stand", "One more stand"
        PAD = "pad", "One more pad"
        WINNING_BID = "winning-bid", "Lowest winning bid"

    class Status(models.TextChoices):
        WAITING = "waiting"
        DONE = "done"
        FAILED = "failed"

    round = models.ForeignKey(Round, models.PROTECT, related_name="studies")
    kind = models.CharField(max_length=32, choices=Kind)
    parameters = models.JSONField(default=dict)
    fingerprint = models.CharField(max_length=64)
    """A hash of the kind and the parameters, so that a question is worked out once."""
    title = models.TextField()
    operator = models.ForeignKey(Operator, models.PROTECT, null=True, blank=True, related_name="+")
    """The one operator that may see it, where it is about that operator's route."""
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField()

    status = models.CharField(max_length=16, choices=Status, default=Status.WAITING, db_index=True)
    queued_at = models.DateTimeField(null=True, blank=True)
    leased_until = models.DateTimeField(null=True, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    solves = models.PositiveIntegerField(default=1)
    solves_done = models.PositiveIntegerField(default=0)
    answer = models.JSONField(null=True, blank=True, encoder=DjangoJSONEncoder)
    failure = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "studies"
        constraints = [
            models.UniqueConstraint(
                fields=["round", "fingerprint"], condition=~Q(status="failed"), name="study_asked_once"
            )
        ]

    def __str__(self) -> str:
        return f"Study {self.pk} of round {self.round_id}"
