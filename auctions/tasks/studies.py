from celery import shared_task
from django.utils import timezone

from auctions.services import studies


@shared_task(name="auctions.run_study")
def run_study(study_id: int) -> None:
    studies.run(study_id)


@shared_task(name="auctions.supervise_studies")
def supervise_studies() -> None:
    studies.supervise(timezone.now())
