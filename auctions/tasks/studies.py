from celery import shared_task
from django.utils import timezone

from auctions.services.studies import running


@shared_task(name="auctions.run_study")
def run_study(study_id: int) -> None:
    running.run(study_id)


@shared_task(name="auctions.supervise_studies")
def supervise_studies() -> None:
    running.supervise(timezone.now())
