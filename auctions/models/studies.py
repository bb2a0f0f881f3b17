from django.db import models

from auctions.models.accounts import Operator, User
from auctions.models.rounds import Round


class Study(models.Model):
    """A question about a cleared round, for a worker to answer from its snapshot."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        DONE = "done"
        FAILED = "failed"

    round = models.ForeignKey(Round, models.PROTECT, related_name="studies")
    kind = models.CharField(max_length=32)
    parameters = models.JSONField(default=dict)
    operator = models.ForeignKey(Operator, models.PROTECT, null=True, blank=True, related_name="+")
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField()
    status = models.CharField(max_length=16, choices=Status, default=Status.WAITING, db_index=True)
    queued_at = models.DateTimeField(null=True, blank=True)
    leased_until = models.DateTimeField(null=True, blank=True)
    answer = models.JSONField(null=True, blank=True)
    failure = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "studies"

    def __str__(self) -> str:
        return f"Study {self.pk} of round {self.round_id}"
