"""Signs of life. They are no change to the market, so they take no lock and are not logged."""

from collections.abc import Iterable
from datetime import datetime

from django.conf import settings

from auctions.models import Heartbeat


def beat(processes: Iterable[str], *, now: datetime) -> None:
    """The row speaks for every process of a kind. The file speaks for this container alone."""
    beats = [Heartbeat(process=name, seen_at=now) for name in sorted(processes)]
    Heartbeat.objects.bulk_create(
        beats, update_conflicts=True, unique_fields=["process"], update_fields=["seen_at"]
    )
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    (settings.DATA_DIR / "heartbeat").touch()
