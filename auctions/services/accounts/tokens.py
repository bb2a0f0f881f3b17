"""Making and revoking API tokens."""

import secrets
from datetime import datetime, timedelta

from auctions.formats.errors import Problem
from auctions.models import ApiToken, User
from auctions.selectors.accounts.tokens import token_digest, tokens
from auctions.services.errors import ConflictError, RefusedError, validate
from auctions.services.journal import log
from auctions.services.lock import market_lock

PREFIX = "vpx_"  # lets a scanner know a leaked token
USUAL_DAYS = 90
MAX_DAYS = 365
MAX_TOKENS = 50


def create_token(
    user: User,
    name: str,
    *,
    now: datetime,
    days: int = USUAL_DAYS,
    parent: ApiToken | None = None,
    read_only: bool = False,
    second_factor: bool = False,
) -> tuple[ApiToken, str]:
    """The token and its secret, which cannot be had again. It never outlives a `parent` that asks for it.

    `second_factor` says that the session which asks for it has shown one.
    """
    if not 1 <= days <= MAX_DAYS:
        raise RefusedError([Problem("days", f"A token lasts from 1 to {MAX_DAYS} days.")])
    secret = PREFIX + secrets.token_urlsafe(32)
    expires_at = now + timedelta(days=days)
    token = ApiToken(
        user=user,
        name=name,
        digest=token_digest(secret),
        created_at=now,
        expires_at=min(expires_at, parent.expires_at) if parent else expires_at,
        read_only=read_only or user.read_only,
        second_factor=parent.second_factor if parent else second_factor,
    )
    with market_lock():
        validate(token)
        if tokens(user).filter(revoked_at=None, expires_at__gt=now).count() >= MAX_TOKENS:
            raise ConflictError(f"You have {MAX_TOKENS} working tokens. Revoke one first.")
        token.save()
        terms = {"expires_at": token.expires_at, "read_only": token.read_only}
        log(user, "token created", f"Token {token.pk}", now=now, after=terms)
    return token, secret


def revoke_token(user: User, token_id: int, *, now: datetime) -> ApiToken:
    with market_lock():
        token = tokens(user).get(pk=token_id)
        if token.revoked_at is None:
            token.revoked_at = now
            token.save(update_fields=["revoked_at"])
            log(user, "token revoked", f"Token {token.pk}", now=now, after={"revoked_at": now})
        return token
