from celery import shared_task
from django.utils import timezone

from auctions.services.answers import tallies


@shared_task(name="auctions.tally_rounds")
def tally_rounds() -> None:
    tallies.take_turn()


@shared_task(name="auctions.supervise_tallies")
def supervise_tallies() -> None:
    tallies.supervise(timezone.now())
