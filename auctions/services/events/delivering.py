"""Sending each webhook its events, in order. One counts as sent only after the answer, so it may come twice.

Each webhook has a thread of its own, outside the workers' slots and every lock: a slow or dead receiver
holds up nothing but its own events.
"""

import logging
import threading
import time
from collections import Counter
from contextlib import closing
from datetime import datetime, timedelta
from typing import Any

from django.db import connection, transaction

from auctions.models import Delivery, Notice, Webhook
from auctions.selectors.events import due_webhooks, events, feed_of
from auctions.services.events.feed import stamp
from auctions.services.events.sending import Line
from auctions.services.events.webhooks import MAX_WEBHOOKS
from auctions.services.jobs import Clock, claim, lease_kept, unleased
from auctions.services.journal import notify
from auctions.services.lock import market_lock

logger = logging.getLogger(__name__)

TEST = "webhook.test"
GONE = 410
SHORTEST_PAUSE, LONGEST_PAUSE = timedelta(seconds=5), timedelta(hours=1)
GIVE_UP_AFTER = timedelta(days=3)


class Courier:
    """Starts a thread for each webhook that is due."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.feeds: dict[threading.Thread, int] = {}

    def dispatch(self) -> None:
        # Counted by feed, since a receiver that trickles its answer keeps a thread even after its removal.
        self.feeds = {thread: feed for thread, feed in self.feeds.items() if thread.is_alive()}
        busy, now = Counter(self.feeds.values()), self.clock()
        for webhook in due_webhooks(now).filter(unleased(now)):
            if busy[feed := feed_of(webhook.user)] < MAX_WEBHOOKS:
                busy[feed] += 1
                thread = threading.Thread(target=self._run, args=(webhook.pk,), daemon=True)
                self.feeds[thread] = feed
                thread.start()

    def _run(self, webhook_id: int) -> None:
        try:
            deliver(webhook_id, self.clock)
        except Exception:
            logger.exception("Webhook %s is tried again when its lease has lapsed", webhook_id)
        finally:
            connection.close()


def deliver(webhook_id: int, clock: Clock) -> None:
    """Send what is due, until nothing is left or the receiver fails."""
    row = Webhook.objects.filter(pk=webhook_id)
    if not claim(row, clock()) or not (webhook := row.first()):
        return
    with lease_kept(row, clock), closing(Line(webhook.url, webhook.secret)) as line:
        while webhook := due_webhooks(clock()).filter(pk=webhook_id).first():
            message_id, message = _next_message(webhook)
            sent_at, began = clock(), time.monotonic()
            reply = line.send(message_id, message, sent_at)
            delivery = Delivery(
                webhook=webhook,
                event=message["id"],
                type=message["type"],
                sent_at=sent_at,
                milliseconds=round(1000 * (time.monotonic() - began)),
                status=reply.status,
                fault=reply.fault,
            )
            _note(delivery, clock())
    row.update(leased_until=None)


def _next_message(webhook: Webhook) -> tuple[str, dict[str, Any]]:
    message: dict[str, Any]
    if asked := webhook.test_asked_at:
        message = {"id": None, "type": TEST, "timestamp": stamp(asked), "data": {"webhook": webhook.pk}}
        return f"test_{webhook.pk}_{int(asked.timestamp() * 1000)}", message
    event = events(webhook.user).filter(number__gt=webhook.delivered)[0]
    message = {
        "id": event.number,
        "type": event.type,
        "timestamp": stamp(event.happened_at),
        "data": event.data,
    }
    # With its time, since a restored backup uses numbers again.
    return f"evt_{event.feed}_{event.number}_{int(event.happened_at.timestamp())}", message


def _note(delivery: Delivery, now: datetime) -> None:
    webhook = delivery.webhook
    changes: dict[str, Any] = {"test_asked_at": None} if delivery.event is None else {}
    if not delivery.fault:
        changes |= {"retry_at": None, "stopped_at": None}
        if delivery.event is not None or webhook.stopped_at:
            changes |= {"failing_since": None, "delivered": delivery.event or webhook.delivered}
    elif delivery.event is not None:
        since = webhook.failing_since or now
        # To wait as long as it has been failing doubles the pause each time.
        pause = min(max(now - since, SHORTEST_PAUSE), LONGEST_PAUSE)
        changes |= {"failing_since": since, "retry_at": now + pause}
        if delivery.status == GONE or now - since >= GIVE_UP_AFTER:
            changes |= {"stopped_at": now, "retry_at": None}
    # Only a notice needs the market's lock, and takes it first, as every writer does.
    with market_lock() if changes.get("stopped_at") else transaction.atomic():
        if not Webhook.objects.filter(pk=webhook.pk).update(**changes):
            return
        delivery.save()
        if changes.get("stopped_at"):
            text = f"A webhook of {webhook.user} has stopped. {delivery.fault} A good test starts it again."
            notify([Notice(operator=webhook.user.operator, kind=Notice.Kind.ACCOUNT, text=text)], now=now)
