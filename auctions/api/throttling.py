"""Limits on requests a minute, counted in Redis, or else in files that all processes of a host share.

Django's file and database caches read and then write, so they lose count under the very load that matters.
"""

import logging
import shutil
import time
from functools import cache
from typing import TYPE_CHECKING

from django.conf import settings
from django.utils.crypto import salted_hmac
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

if TYPE_CHECKING:
    from rest_framework.views import APIView

logger = logging.getLogger(__name__)

WINDOW = 60
RETRY_REDIS_AFTER = 10


class Throttle(BaseThrottle):
    """Counts by user, whatever the token, and by address for those who are not signed in."""

    redis_down_until = 0.0

    def __init__(self, scope: str = "user") -> None:
        self.scope = scope

    def allow_request(self, request: Request, view: "APIView") -> bool:
        scope, who = (
            (self.scope, request.user.pk) if request.user.pk else ("stranger", self.get_ident(request))
        )
        rate = settings.REST_FRAMEWORK["DEFAULT_THROTTLE_RATES"][scope]
        return not rate or self._count(salted_hmac(scope, str(who)).hexdigest()) <= rate

    def wait(self) -> float:
        return WINDOW - time.time() % WINDOW

    @classmethod
    def _count(cls, name: str) -> int:
        window = int(time.time() // WINDOW)
        if settings.REDIS_URL and time.monotonic() >= cls.redis_down_until:
            try:
                return _count_in_redis(window, name)
            except RedisError:
                cls.redis_down_until = time.monotonic() + RETRY_REDIS_AFTER
                logger.warning("Redis is down, so API requests are counted on each host by itself")
        try:
            return _count_in_file(window, name)
        except OSError:
            logger.exception("An API request could not be counted, and was let through")
            return 0


@cache
def _redis(url: str) -> Redis:
    return Redis.from_url(url, socket_timeout=0.25, socket_connect_timeout=0.25, retry=Retry(NoBackoff(), 0))


def _count_in_redis(window: int, name: str) -> int:
    key = f"{settings.REDIS_PREFIX}throttle:{window}:{name}"
    both = _redis(settings.REDIS_URL).pipeline()
    both.incr(key)
    both.expire(key, 2 * WINDOW)
    return both.execute()[0]


def _count_in_file(window: int, name: str) -> int:
    """A byte for each request. Appending is atomic, so no lock is needed."""
    folder = settings.DATA_DIR / "throttle" / str(window)
    if not folder.exists():
        folder.mkdir(parents=True, exist_ok=True)
        for old in folder.parent.iterdir():
            if old.name not in (str(window + step) for step in (-1, 0, 1)):
                shutil.rmtree(old, ignore_errors=True)
    with (folder / name).open("ab", buffering=0) as tally:
        tally.write(b".")
        return int(tally.tell())
