"""Keeps a double tap, or a reload, from adding or moving trips twice."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.cache import cache
from django.utils.crypto import salted_hmac

from frontend.access import Request

REMEMBERED_SECONDS = 3600


def form_token(request: Request) -> str:
    """For the hidden field `once`, which tells a form from a later one with the same content."""
    return request.POST.get("once") or secrets.token_urlsafe(12)


@contextmanager
def first_sending(request: Request) -> Iterator[bool]:
    """Whether this form, with this content, is new. One that is refused counts as never sent."""
    content = [request.user.pk, request.path, sorted(request.POST.lists())]
    key = f"sent:{salted_hmac('sent once', repr(content), algorithm='sha256').hexdigest()}"
    first = "once" not in request.POST or cache.add(key, True, REMEMBERED_SECONDS)
    try:
        yield first
    except BaseException:
        cache.delete(key)
        raise
