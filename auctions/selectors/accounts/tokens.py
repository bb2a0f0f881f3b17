"""API tokens. Only their user sees them."""

import hashlib
from datetime import datetime

from django.db.models import QuerySet

from auctions.models import ApiToken, User


def tokens(viewer: User) -> QuerySet[ApiToken]:
    return ApiToken.objects.filter(user=viewer)


def token_digest(secret: str) -> str:
    """A secret has 256 random bits, so it needs no salt and no slow hash."""
    return hashlib.sha256(secret.encode()).hexdigest()


def working_token(secret: str, now: datetime) -> ApiToken | None:
    found = ApiToken.objects.select_related("user__operator").filter(digest=token_digest(secret)).first()
    return (
        found if found and found.works(now) and found.user.is_active and not found.user.is_held(now) else None
    )
