"""Handing work to Celery. A message is only a hint: the job's row says what is left to do."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from celery import current_app
from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models import Q, QuerySet
from kombu.exceptions import OperationalError
from redis import RedisError

logger = logging.getLogger(__name__)

Clock = Callable[[], datetime]
LEASE = timedelta(seconds=10)
REQUEUE_AFTER = timedelta(seconds=3)
SEND_SECONDS = 1

_overdue: list[threading.Thread] = []
"""Sends that their callers have stopped waiting for."""


def queue(task: str, *args: int) -> None:
    """Send a task once the transaction commits. A broker that is down or frozen loses nothing but time."""
    transaction.on_commit(lambda: _send_briefly(task, args), robust=True)


def _send_briefly(task: str, args: tuple[int, ...]) -> None:
    """The scheduler must get back to its rounds, so wait only a moment, and not at all while a send hangs."""
    _overdue[:] = [sender for sender in _overdue if sender.is_alive()]
    if _overdue:
        return
    sender = threading.Thread(target=_send, args=(task, args))
    sender.start()
    sender.join(SEND_SECONDS)
    if sender.is_alive():
        _overdue.append(sender)


def _send(task: str, args: tuple[int, ...]) -> None:
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            current_app.send_task(task, args, connection=broker, retry=False, ignore_result=True)
    except (OperationalError, OSError, RedisError) as error:
        logger.warning("The broker is down, so %s%s waits to be queued again: %s", task, args, error)
    except Exception:
        logger.exception("%s%s could not be sent, and waits to be queued again", task, args)


def unleased(now: datetime) -> Q:
    """Jobs that no living worker holds."""
    return Q(leased_until=None) | Q(leased_until__lt=now)


def claim(job: QuerySet[Any], now: datetime) -> bool:
    """Take a job by one conditional UPDATE."""
    return bool(job.filter(unleased(now)).update(leased_until=now + LEASE))


@contextmanager
def lease_kept(job: QuerySet[Any], clock: Clock) -> Iterator[None]:
    """Renew a claimed job's lease during long work, so that it lapses only if this process dies."""
    finished = threading.Event()

    def renew() -> None:
        while not finished.wait(LEASE.total_seconds() / 4):
            try:
                job.update(leased_until=clock() + LEASE)
            except DatabaseError:
                logger.warning("A lease could not be renewed; at worst its job runs twice")
            finally:
                connection.close()

    thread = threading.Thread(target=renew, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
