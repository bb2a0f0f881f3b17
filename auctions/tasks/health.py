from celery import shared_task
from django.core.management import call_command
from django.utils import timezone

from auctions.models import Heartbeat
from auctions.services import health


@shared_task(name="auctions.scheduler_heartbeat")
def scheduler_heartbeat() -> None:
    health.beat([Heartbeat.SCHEDULER], now=timezone.now())


@shared_task(name="auctions.clear_sessions")
def clear_sessions() -> None:
    call_command("clearsessions")
