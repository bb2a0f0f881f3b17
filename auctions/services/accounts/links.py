"""The signed links of invitations and new addresses, and the mail that carries them."""

import logging
from datetime import datetime
from typing import Any

from django.conf import settings
from django.core import signing
from django.core.cache import cache
from django.core.mail import send_mail
from django.urls import reverse
from django.utils.http import urlencode

from auctions.models import User
from auctions.selectors.market.terms import get_market

logger = logging.getLogger(__name__)

MAILS_AN_HOUR = 20
"""That one user can cause, so that the market cannot be used to pester strangers."""


def make_link(page: str, facts: list[Any], *, until: datetime) -> str:
    """A path on this site. Its key goes in the query, which is never logged."""
    key = signing.Signer(salt=page).sign_object([until.timestamp(), *facts])
    return f"{reverse(page)}?{urlencode({'key': key})}"


def read_link(page: str, key: str, *, now: datetime) -> list[Any] | None:
    try:
        until, *facts = signing.Signer(salt=page).unsign_object(key)
    except signing.BadSignature:
        return None
    return facts if now.timestamp() < until else None


def write_to(address: str, subject: str, body: str, *, sender: User) -> bool:
    """Whether it was sent. It waits for the mail server, so never call it under the market's lock."""
    count = f"mails-of-{sender.pk}"
    if not (address and settings.EMAIL_HOST) or (sent := cache.get(count, 0)) >= MAILS_AN_HOUR:
        return False
    cache.set(count, sent + 1, 3600)
    try:
        send_mail(f"{get_market().name}: {subject}", body, None, [address])
    except (OSError, ValueError) as error:
        logger.warning("A mail from user %s was not sent: %s", sender.pk, type(error).__name__)
        return False
    return True
