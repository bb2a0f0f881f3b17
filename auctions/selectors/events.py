"""A user's feed of events, and its webhooks."""

from datetime import datetime

from django.db.models import BigIntegerField, F, Max, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from auctions.models import Event, User, Webhook
from auctions.models.events import OVERSEERS
from auctions.selectors.accounts.access import with_access


def feed_of(viewer: User) -> int:
    return viewer.operator_id or OVERSEERS


def events(viewer: User) -> QuerySet[Event]:
    """Oldest first."""
    return Event.objects.filter(feed=feed_of(viewer))


def newest_number(viewer: User) -> int:
    return events(viewer).aggregate(newest=Max("number"))["newest"] or 0


def lasting_webhooks() -> QuerySet[Webhook]:
    """Those whose user has had access ever since making them."""
    return Webhook.objects.filter(user__is_active=True, access_version=F("user__access_version"))


def webhooks(viewer: User) -> QuerySet[Webhook]:
    """Each with `waiting`, the number of events that it has yet to take."""
    return lasting_webhooks().filter(user=viewer).annotate(waiting=newest_number(viewer) - F("delivered"))


def due_webhooks(now: datetime) -> QuerySet[Webhook]:
    newest = Event.objects.filter(feed=OuterRef("feed")).order_by("-number").values("number")[:1]
    behind = Q(stopped_at=None, delivered__lt=Subquery(newest)) & (Q(retry_at=None) | Q(retry_at__lte=now))
    with_feeds = (
        lasting_webhooks()
        .filter(user__in=with_access(now))
        .alias(feed=Coalesce("user__operator", OVERSEERS, output_field=BigIntegerField()))
    )
    return with_feeds.filter(behind | Q(test_asked_at__isnull=False)).select_related("user")
