"""What the market tells its users, and what it writes down about itself. Neither holds an amount bid."""

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q

from auctions.models.accounts import Operator, User
from auctions.models.base import AppendOnly, AppendOnlyQuerySet
from auctions.models.fleet import Aircraft
from auctions.models.rounds import Round


class Notice(models.Model):
    class Kind(models.TextChoices):
        RESULT = "result"
        CANCELLATION = "cancellation"
        CAPACITY = "capacity"
        MENU = "menu"
        AIRCRAFT = "aircraft"
        ACCOUNT = "account"
        ACTION = "action", "Action needed"

    operator = models.ForeignKey(Operator, models.PROTECT, null=True, blank=True, related_name="notices")
    """None addresses the administrators."""
    kind = models.CharField(max_length=16, choices=Kind)
    text = models.TextField()
    round = models.ForeignKey(Round, models.PROTECT, null=True, blank=True, related_name="+")
    aircraft = models.ForeignKey(Aircraft, models.PROTECT, null=True, blank=True, related_name="+")
    alternative = models.JSONField(null=True, blank=True)
    """After a cancellation: the legs of the nearest free route to bid on."""
    sent_at = models.DateTimeField()
    to_mail = models.BooleanField(default=False)
    mailed_to = models.JSONField(default=list, blank=True)
    """While the mail server puts off some addresses: the others, which must not get it twice."""
    leased_until = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["id"], condition=Q(to_mail=True), name="notices_to_mail")]

    def __str__(self) -> str:
        return self.text


class Change(AppendOnly):
    """One entry in the log of changes."""

    made_at = models.DateTimeField()
    actor = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    """None is the market itself."""
    action = models.CharField(max_length=40, db_index=True)
    subject = models.TextField()
    before = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    after = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.action}: {self.subject}"
