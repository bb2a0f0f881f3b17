"""Operators and users. Neither is ever deleted, because the ledger and the log name them."""

import secrets
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from auctions.formats.errors import Problem
from auctions.models import Notice, Operator, Role, User
from auctions.models.accounts import DEMO_PREFIX
from auctions.services.errors import RefusedError, require_administrator
from auctions.services.journal import log, notify, save
from auctions.services.lock import market_lock
from auctions.services.money.limits import announce_limit


def save_operator(actor: User | None, code: str, fields: Mapping[str, Any], *, now: datetime) -> Operator:
    """Add an operator, or change its name, weight, credit limit or billing address."""
    require_administrator(actor)
    with market_lock():
        operator = Operator.objects.filter(code=code).first() or Operator()
        limit = operator.credit_limit
        save(actor, operator, {**fields, "code": code}, now=now)
        if operator.credit_limit != limit:
            announce_limit(operator, now=now)
        return operator


def save_user(
    actor: User | None,
    user_id: int | None,
    fields: Mapping[str, Any],
    *,
    now: datetime,
    password: str | None = None,
) -> User:
    """Add a user, or change one. A new user with no password must reset it by e-mail."""
    require_administrator(actor)
    hashed = make_password(password or secrets.token_urlsafe())  # slow, so before the lock
    with market_lock():
        user = User.objects.get(pk=user_id) if user_id else User()
        if user_id:
            _refuse_move(user, fields)
        if settings.PRODUCTION and str(fields.get("username", "")).startswith(DEMO_PREFIX):
            raise RefusedError(
                [Problem("username", f"Names that start with {DEMO_PREFIX} are kept for the demo.")]
            )
        if password or not user_id:
            user.password = hashed
        if user_id and fields.get("is_active", user.is_active) != user.is_active:
            user.access_version += 1
        email = user.email
        save(actor, user, fields, now=now)
        if (
            user.is_administrator
            and not User.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exists()
        ):
            raise RefusedError([Problem("is_active", "The market needs at least one active administrator.")])
        if password:
            _check_password(user, password)
            log(actor, "password set", user, now=now)
        if password or not user.is_active:
            user.tokens.filter(revoked_at=None).update(revoked_at=now)
        # Whoever can sign in as an operator's user can read its open bids, so the operator is told.
        if actor and user.operator and (password or user.email != email or not user_id):
            deed = "set the password or e-mail address of" if user_id else "added the user"
            text = f"The administrator {actor} {deed} {user}, who can read and file your bids."
            notify([Notice(operator=user.operator, kind=Notice.Kind.ACCOUNT, text=text)], now=now)
        return user


def _refuse_move(user: User, fields: Mapping[str, Any]) -> None:
    """Moving a user would carry one operator's sessions and tokens over to another's bids."""
    for name in ("role", "operator"):
        if fields.get(name, getattr(user, name)) != getattr(user, name):
            raise RefusedError(
                [Problem(name, "This never changes. Add a new user, and deactivate this one.")]
            )


def _check_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise RefusedError(Problem("password", message) for message in error.messages) from None
