from celery import shared_task
from django.utils import timezone

from auctions.services.events import pruning


@shared_task(name="auctions.prune_events")
def prune_events() -> None:
    pruning.prune(timezone.now())
