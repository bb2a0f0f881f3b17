from celery import shared_task
from django.utils import timezone

from auctions.services import mail
from auctions.services.jobs import queue


@shared_task(name="auctions.queue_mail")
def queue_mail() -> None:
    """Beat runs this itself, so the slow talk with the mail server is left to a worker."""
    if mail.due_notices(timezone.now()).exists():
        queue("auctions.send_mail")


@shared_task(name="auctions.send_mail")
def send_mail() -> None:
    mail.send_notices()
