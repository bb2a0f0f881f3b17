"""Forgetting old events and deliveries. The rows that they tell of stay."""

from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef

from auctions.models import Delivery, Event, User, Webhook
from auctions.selectors.events import events, lasting_webhooks
from auctions.services.errors import ConflictError

EVENTS_KEPT = timedelta(days=30)
DELIVERIES_KEPT = timedelta(days=7)


def prune(now: datetime) -> None:
    """Each feed keeps its newest event, from which its numbers go on."""
    newer = Event.objects.filter(feed=OuterRef("feed"), number__gt=OuterRef("number"))
    Event.objects.filter(Exists(newer), happened_at__lt=now - EVENTS_KEPT).delete()
    Delivery.objects.filter(sent_at__lt=now - DELIVERIES_KEPT).delete()
    Webhook.objects.exclude(pk__in=lasting_webhooks().values("pk")).delete()


def require_kept(viewer: User, after: int) -> None:
    """A reader who has been away too long must hear of it, and not miss events in silence."""
    oldest = events(viewer).values_list("number", flat=True).first()
    if after and oldest and after < oldest - 1:
        raise ConflictError(
            f"Events are kept for {EVENTS_KEPT.days} days, and those before {oldest} are gone. "
            "Read your flights again, and then ask without `after`."
        )
