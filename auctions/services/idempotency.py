"""Carrying a request out once, however often it is sent and wherever a server dies.

Only a success is kept. A refusal has changed nothing, so its key may be used again.
"""

import json
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.signals import post_save
from django.dispatch import receiver

from auctions.models import Change, IdempotentRequest, User
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.jobs import LEASE, Clock, lease_kept, unleased
from auctions.services.lock import market_lock

KEPT_FOR = timedelta(hours=24)
SHOWN_ONCE = "secret"
"""A field of this name is stored as null."""


class KeyReused(RefusedError):
    def __init__(self) -> None:
        super().__init__("This idempotency key was used for another request. Give each request its own.")


class InProgress(ConflictError):
    def __init__(self) -> None:
        super().__init__("A request with this idempotency key is being carried out. Send it again shortly.")


class AnswerLost(ConflictError):
    def __init__(self) -> None:
        super().__init__("This request was carried out, but its answer was lost. Read what it changed.")


@dataclass(frozen=True, slots=True)
class Answer:
    status: int
    body: Any
    repeated: bool = False


@dataclass(frozen=True, slots=True)
class Key:
    user: User
    text: str
    fingerprint: str
    """Of the request, so that the key cannot stand for another."""

    @property
    def row(self) -> QuerySet[IdempotentRequest]:
        return IdempotentRequest.objects.filter(user=self.user, key=self.text)


_attempt: ContextVar[QuerySet[IdempotentRequest] | None] = ContextVar("attempt", default=None)


def recall(key: Key, now: datetime) -> Answer | None:
    """The earlier answer, or None if the request has yet to be carried out."""
    if (expired := IdempotentRequest.objects.filter(created_at__lt=now - KEPT_FOR)).exists():
        expired.delete()
    if (dead := key.row.filter(unleased(now), status_code=None, applied=False)).exists():
        with market_lock():  # a stalled attempt that is just committing holds it
            dead.delete()
    row = key.row.first()
    return _earlier(key, row, now) if row else None


def once(key: Key, act: Callable[[], Answer], *, now: datetime) -> Answer:
    """The change and its answer are stored in one transaction, for which a concurrent repeat waits."""
    with transaction.atomic():
        row, new = _take(key, now)
        return _keep(row, act()) if new else _earlier(key, row, now)


def once_leased(key: Key, act: Callable[[], Answer], *, clock: Clock) -> Answer:
    """For work too slow for one transaction. The key is free again if the attempt dies unapplied."""
    now = clock()
    row, new = _take(key, now, leased_until=now + LEASE)
    if not new:
        return _earlier(key, row, now)
    attempt = IdempotentRequest.objects.filter(pk=row.pk)
    reset = _attempt.set(attempt)
    try:
        with lease_kept(attempt, clock):
            return _keep(row, act())
    except Exception:
        attempt.filter(applied=False).delete()
        attempt.update(leased_until=None)
        raise
    finally:
        _attempt.reset(reset)


@receiver(post_save, sender=Change)
def _mark_applied(**_: Any) -> None:
    """Every change is logged in its own transaction, so this mark is committed or rolled back with it."""
    attempt = _attempt.get()
    if attempt is not None and not attempt.update(applied=True):
        raise InProgress  # this attempt stalled past its lease, and a repeat has taken over


def _take(key: Key, now: datetime, **more: datetime) -> tuple[IdempotentRequest, bool]:
    return IdempotentRequest.objects.get_or_create(
        user=key.user, key=key.text, defaults={"fingerprint": key.fingerprint, "created_at": now, **more}
    )


def _keep(row: IdempotentRequest, answer: Answer) -> Answer:
    body = answer.body
    if isinstance(body, dict) and SHOWN_ONCE in body:
        body = {**body, SHOWN_ONCE: None}
    IdempotentRequest.objects.filter(pk=row.pk).update(status_code=answer.status, body=json.dumps(body))
    return answer


def _earlier(key: Key, row: IdempotentRequest, now: datetime) -> Answer:
    if row.fingerprint != key.fingerprint:
        raise KeyReused
    if row.status_code is not None:
        return Answer(row.status_code, json.loads(row.body), repeated=True)
    if row.applied and (row.leased_until is None or row.leased_until < now):
        raise AnswerLost
    raise InProgress
