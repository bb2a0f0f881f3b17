from celery import shared_task

from auctions.services.money import repricing


@shared_task(name="auctions.reprice")
def reprice(repricing_id: int) -> None:
    repricing.reprice(repricing_id)
