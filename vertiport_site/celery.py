"""The Celery application. Messages carry IDs only: the database holds each job's state."""

import logging.config
import os
import socket
from datetime import UTC, datetime
from pkgutil import iter_modules
from typing import Any

from celery import Celery, signals
from celery.beat import ScheduleEntry, Scheduler
from celery.utils.log import get_logger
from django.conf import settings
from django.db import close_old_connections
from kombu import Queue

from auctions import tasks
from vertiport_site.checks import refuse_unsound_start
from vertiport_site.courier import CourierStep
from vertiport_site.heartbeat import HeartbeatStep

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vertiport_site.settings")

# A worker waits for messages with no timeout, so only TCP can tell it that Redis's host has gone.
_TCP = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3, "TCP_USER_TIMEOUT": 25_000}
KEEPALIVE = {getattr(socket, name): value for name, value in _TCP.items() if hasattr(socket, name)}
LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)
"""Makes a task due as beat starts. Otherwise a new market's first page says that its scheduler is down."""


class InProcessScheduler(Scheduler):
    """Runs each due task in beat itself, so that rounds keep time when the broker is down or busy."""

    producer = None  # type: ignore[assignment]

    def apply_entry(self, entry: ScheduleEntry, producer: Any = None) -> None:
        close_old_connections()
        try:
            self.app.tasks[str(entry.task)]()
        except Exception:
            get_logger(__name__).exception("%s failed, and runs again at its next turn", entry.task)


def _broker() -> dict[str, Any]:
    if settings.REDIS_URL:
        options = {
            "global_keyprefix": settings.REDIS_PREFIX,
            "socket_connect_timeout": 2,
            "socket_timeout": 5,
            "socket_keepalive": True,
            "socket_keepalive_options": KEEPALIVE,
        }
        return {"broker_url": settings.REDIS_URL, "broker_transport_options": options}
    folder = str(settings.DATA_DIR / "broker")
    return {
        "broker_url": "filesystem://localhost",
        "broker_transport": "vertiport_site.broker:Transport",
        "broker_transport_options": {
            "data_folder_in": folder,
            "data_folder_out": folder,
            "control_folder": folder,
            "polling_interval": 0.1,
        },
    }


app = Celery("vertiport")
app.set_default()  # for other threads than this one
app.add_defaults(_broker)
app.conf.update(
    imports=[module.name for module in iter_modules(tasks.__path__, "auctions.tasks.")],
    # Studies have a queue of their own, so that they need never hold up a round.
    task_queues=[Queue(name, routing_key=name) for name in ("clearing", "background")],
    task_default_queue="background",
    task_routes={"auctions.clear_round": {"queue": "clearing"}},
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_cancel_long_running_tasks_on_connection_loss=True,  # it spares ours, which are acknowledged early
    worker_enable_remote_control=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    beat_scheduler="vertiport_site.celery:InProcessScheduler",
    beat_schedule={
        "keep-time": {"task": "auctions.keep_time", "schedule": 1.0},
        "queue-mail": {"task": "auctions.queue_mail", "schedule": 15.0},
        "supervise-studies": {"task": "auctions.supervise_studies", "schedule": 5.0},
        "supervise-tallies": {"task": "auctions.supervise_tallies", "schedule": 5.0},
        "heartbeat": {"task": "auctions.scheduler_heartbeat", "schedule": 5.0, "last_run_at": LONG_AGO},
        "prune-events": {"task": "auctions.prune_events", "schedule": 3600.0},
        "clear-sessions": {"task": "auctions.clear_sessions", "schedule": 3600.0},
    },
)
app.steps["consumer"].add(HeartbeatStep)
app.steps["worker"].add(CourierStep)
signals.worker_init.connect(refuse_unsound_start)
signals.beat_init.connect(refuse_unsound_start)


@signals.setup_logging.connect
def _log_as_django_does(**kwargs: Any) -> None:
    logging.config.dictConfig(settings.LOGGING)
