from celery import shared_task
from django.utils import timezone

from auctions.services.rounds import clearing, scheduler


@shared_task(name="auctions.clear_round")
def clear_round(round_id: int) -> None:
    clearing.clear_round(round_id)


@shared_task(name="auctions.clear_imported_round")
def clear_imported_round(round_id: int) -> None:
    """The same work under another name, which Celery routes to the background queue."""
    clearing.clear_round(round_id)


@shared_task(name="auctions.keep_time")
def keep_time() -> None:
    scheduler.keep_time(timezone.now())
