from datetime import timedelta

from django.db import models


class Heartbeat(models.Model):
    """When a kind of process was last seen alive: the scheduler, or a worker on one of the queues."""

    CLEARING, BACKGROUND, SCHEDULER = PROCESSES = ("clearing", "background", "scheduler")
    EVERY = timedelta(seconds=5)
    MISSED_AFTER = timedelta(seconds=30)

    process = models.CharField(max_length=32, primary_key=True)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.process
