"""Adding, testing and removing a user's webhooks."""

import secrets
from base64 import b64encode
from datetime import datetime

from auctions.formats.errors import Problem
from auctions.models import User, Webhook
from auctions.selectors.events import lasting_webhooks, newest_number, webhooks
from auctions.services.errors import ConflictError, RefusedError, validate
from auctions.services.events.sending import address_fault
from auctions.services.journal import log
from auctions.services.lock import market_lock

MAX_WEBHOOKS = 10
"""For each feed."""


def add_webhook(user: User, url: str, *, now: datetime) -> Webhook:
    """It gets the events from now on."""
    if fault := address_fault(url):
        raise RefusedError([Problem("url", fault)])
    secret = "whsec_" + b64encode(secrets.token_bytes(32)).decode()
    with market_lock():
        if webhooks(user).filter(url=url).exists():
            raise ConflictError([Problem("url", "You already have a webhook at this address.")])
        if lasting_webhooks().filter(user__operator=user.operator_id).count() >= MAX_WEBHOOKS:
            raise ConflictError(f"You and your colleagues have {MAX_WEBHOOKS} webhooks. Remove one first.")
        webhook = Webhook(
            user=user,
            access_version=user.access_version,
            url=url,
            secret=secret,
            created_at=now,
            delivered=newest_number(user),
        )
        validate(webhook)
        webhook.save()
        log(user, "webhook added", webhook, now=now)
    return webhooks(user).get(pk=webhook.pk)


def ask_for_test(user: User, webhook_id: int, *, now: datetime) -> Webhook:
    """A worker sends it at once. If the receiver takes it, a webhook that was waiting or stopped goes on."""
    webhooks(user).filter(pk=webhook_id, test_asked_at=None).update(test_asked_at=now)
    return webhooks(user).get(pk=webhook_id)


def remove_webhook(user: User, webhook_id: int, *, now: datetime) -> None:
    with market_lock():
        webhook = webhooks(user).get(pk=webhook_id)
        log(user, "webhook removed", webhook, now=now)
        webhook.delete()
