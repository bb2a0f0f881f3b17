"""Webhooks are sent beside a background worker's tasks, so that neither waits for the other."""

import logging
import threading
from typing import Any

from celery import bootsteps
from django.db import Error as DatabaseError
from django.db import connection
from django.utils import timezone

logger = logging.getLogger(__name__)

EVERY_SECONDS = 1


class CourierStep(bootsteps.StartStopStep):
    requires = ("celery.worker.components:Pool",)  # which forks

    def start(self, parent: Any) -> None:
        self.stopped = threading.Event()
        if "background" in parent.app.amqp.queues.consume_from:
            threading.Thread(target=_dispatch_until, args=(self.stopped,), daemon=True).start()

    def stop(self, parent: Any) -> None:
        if stopped := getattr(self, "stopped", None):
            stopped.set()

    terminate = stop


def _dispatch_until(stopped: threading.Event) -> None:
    # The Celery application loads this module before Django can load a model.
    from auctions.services.events.delivering import Courier

    courier = Courier(timezone.now)
    while not stopped.wait(EVERY_SECONDS):
        try:
            courier.dispatch()
        except DatabaseError:
            logger.warning("Webhooks wait for the database")
        finally:
            connection.close()
