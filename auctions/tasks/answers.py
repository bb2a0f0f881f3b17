from celery import shared_task
from django.utils import timezone

from auctions.services.answers import digests


@shared_task(name="auctions.digest_rounds")
def digest_rounds() -> None:
    digests.take_turn()


@shared_task(name="auctions.supervise_digests")
def supervise_digests() -> None:
    digests.supervise(timezone.now())
