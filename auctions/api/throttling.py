"""Limits on requests a minute, counted where every server process sees them."""

import logging
import shutil
import time
from typing import TYPE_CHECKING

from django.conf import settings
from django.core.cache import caches
from django.utils.crypto import salted_hmac
from redis import RedisError
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

if TYPE_CHECKING:
    from rest_framework.views import APIView

logger = logging.getLogger(__name__)

WINDOW = 60
CACHE = "throttle"
RETRY_CACHE_AFTER = 10


class Throttle(BaseThrottle):
    """Counts by user, whatever the token, and by address for those who are not signed in."""

    cache_down_until = 0.0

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
        if CACHE in settings.CACHES and time.monotonic() >= cls.cache_down_until:
            try:
                return _count_in_cache(f"api:{window}:{name}")
            except RedisError:
                cls.cache_down_until = time.monotonic() + RETRY_CACHE_AFTER
                logger.warning("Redis is down, so API requests are counted on each host by itself")
        try:
            return _count_in_file(window, name)
        except OSError:
            logger.exception("An API request could not be counted, and was let through")
            return 0


def _count_in_cache(key: str) -> int:
    cache = caches[CACHE]
    try:
        return 1 if cache.add(key, 1, 2 * WINDOW) else cache.incr(key)
    except ValueError:  # Redis was emptied between the two calls
        return 1


def _count_in_file(window: int, name: str) -> int:
    """A byte for each request. Appending is atomic, which a count in Django's file cache is not."""
    folder = settings.DATA_DIR / "throttle" / str(window)
    if not folder.exists():
        folder.mkdir(parents=True, exist_ok=True)
        for old in folder.parent.iterdir():
            if old.name not in (str(window + step) for step in (-1, 0, 1)):
                shutil.rmtree(old, ignore_errors=True)
    with (folder / name).open("ab", buffering=0) as tally:
        tally.write(b".")
        return int(tally.tell())
