"""A worker's heartbeat."""

import logging
import threading
from typing import Any

from celery import bootsteps
from django.db import Error as DatabaseError
from django.db import connection
from django.utils import timezone

logger = logging.getLogger(__name__)


class HeartbeatStep(bootsteps.StartStopStep):
    """Beats while the worker is connected to its queues, on a thread that a long solve does not hold up."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    stopped: threading.Event | None = None

    def start(self, parent: Any) -> None:
        self.stopped = threading.Event()
        queues = list(parent.app.amqp.queues.consume_from)
        threading.Thread(target=_beat_until, args=(self.stopped, queues), daemon=True).start()

    def stop(self, parent: Any) -> None:
        if self.stopped:
            self.stopped.set()

    shutdown = stop


def _beat_until(stopped: threading.Event, queues: list[str]) -> None:
    # The Celery application loads this module before Django can load a model.
    from auctions.models import Heartbeat
    from auctions.services.health import beat

    while not stopped.is_set():
        try:
            beat(queues, now=timezone.now())
        except (DatabaseError, OSError):
            logger.warning("The heartbeat could not be recorded")
        finally:
            connection.close()
        stopped.wait(Heartbeat.EVERY.total_seconds())
