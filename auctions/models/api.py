"""What the API keeps: its tokens, and the answers that it may have to give again."""

from datetime import datetime

from django.db import models

from auctions.models.accounts import User
from auctions.models.base import validate_line


class ApiToken(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=80, validators=[validate_line])
    digest = models.CharField(max_length=64, unique=True)
    """The SHA-256 of the secret, which is itself never stored."""
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True, blank=True)
    read_only = models.BooleanField(default=False)
    second_factor = models.BooleanField(default=False)
    """Whether it goes back to a sign-in with a second factor."""

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def works(self, now: datetime) -> bool:
        return self.revoked_at is None and now < self.expires_at


class IdempotentRequest(models.Model):
    """The answer given to a write, kept so that a repeat with the same key gets it again."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=128)
    fingerprint = models.CharField(max_length=64)
    status_code = models.PositiveSmallIntegerField(null=True, blank=True)
    """None until there is an answer."""
    body = models.TextField(blank=True)
    created_at = models.DateTimeField(db_index=True)
    leased_until = models.DateTimeField(null=True, blank=True)
    applied = models.BooleanField(default=False)
    """Set in the transaction that changes the market, by a write that cannot store its answer there."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="idempotency_key")]

    def __str__(self) -> str:
        return self.key
