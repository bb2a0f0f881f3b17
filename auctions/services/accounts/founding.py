"""A market's first administrator, made by whoever has the link that `vertiport serve` prints."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from django.core import signing

from auctions.models import Role, User
from auctions.services.accounts.users import save_user
from auctions.services.errors import ConflictError
from auctions.services.lock import market_lock

KEY_LASTS = timedelta(hours=24)
_SALT = "first administrator"


def is_unfounded() -> bool:
    """Once false it stays so, since users are never deleted. That is what makes a key work once."""
    return not User.objects.filter(role=Role.ADMINISTRATOR).exists()


def make_key(now: datetime) -> str:
    return signing.Signer(salt=_SALT, sep=".").sign(str(int((now + KEY_LASTS).timestamp())))


def key_works(key: str, now: datetime) -> bool:
    try:
        ends = int(signing.Signer(salt=_SALT, sep=".").unsign(key))
    except signing.BadSignature:
        return False
    return now.timestamp() < ends and is_unfounded()


def found(key: str, fields: Mapping[str, Any], password: str, *, now: datetime) -> User:
    with market_lock():
        if not key_works(key, now):
            raise ConflictError("This link has been used, or has expired.")
        return save_user(None, None, {**fields, "role": Role.ADMINISTRATOR}, now=now, password=password)
