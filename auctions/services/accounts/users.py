"""Operators and users. Neither is ever deleted, because the ledger and the log name them."""

import secrets
from collections.abc import Mapping
from copy import copy
from datetime import datetime
from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from auctions.formats.errors import Problem
from auctions.models import Market, Operator, Role, User
from auctions.models.accounts import DEMO_PREFIX
from auctions.selectors.accounts.access import has_second_factor
from auctions.services.accounts.access import end_access, hold, tell
from auctions.services.accounts.addresses import keeps_address
from auctions.services.errors import RefusedError, require_administrator
from auctions.services.journal import log, save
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
    with market_lock() as market:
        user = User.objects.get(pk=user_id) if user_id else User()
        before = copy(user)
        if user_id:
            _refuse_move(user, fields)
        check_name(fields)
        if password or not user_id:
            user.password = hashed
        save(actor, user, fields, now=now)
        if user_id and user.email != User.objects.normalize_email(before.email):
            _redirect_mail(actor, user, market, now)
        if (
            user.is_administrator
            and not User.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exists()
        ):
            raise RefusedError([Problem("is_active", "The market needs at least one active administrator.")])
        if password:
            check_password(user, password)
            log(actor, "password set", user, now=now)
        if user_id and (password or user.is_active != before.is_active):
            end_access(user, now=now)
        if actor and user.operator:
            _tell_operator(actor, before, user, market, now)
        return user


def _redirect_mail(actor: User | None, user: User, market: Market, now: datetime) -> None:
    if actor and keeps_address(user, market, now):
        raise RefusedError([Problem("email", f"Only {user} can change this address, under Your account.")])
    user.email_confirmed = False
    user.save(update_fields=["email_confirmed"])


def _tell_operator(actor: User, before: User, user: User, market: Market, now: datetime) -> None:
    """Whoever can sign in as an operator's user can read its open bids, so the operator hears of it all."""
    new_password = user.password != before.password
    let_back = user.is_active and not before.is_active
    changes = {
        "set the password of": new_password,
        "changed the e-mail address of": user.email != before.email,
        f"gave a new name to {before}, now": user.username != before.username,
        "changed the rights of": rights(user) != rights(before),
        "activated": let_back,
        "deactivated": before.is_active and not user.is_active,
    }
    deeds = [deed for deed, done in changes.items() if done] if before.pk else ["added the user"]
    if not deeds:
        return
    text = f"The administrator {actor} {' and '.join(deeds)} {user}"
    text += f", who {rights(user)}." if user.is_active else "."
    # A password opens no account that has a second factor.
    if user.is_active and (let_back or (new_password and not has_second_factor(user))):
        text += hold(actor, user, market, now=now)
    tell(user, text, now=now)


def rights(user: User) -> str:
    """What an operator's user may do, as its colleagues are told."""
    if user.is_lead:
        return "can read and file your bids, and invite and remove colleagues"
    return "can read your bids" if user.read_only else "can read and file your bids"


def check_name(fields: Mapping[str, Any]) -> None:
    if settings.PRODUCTION and str(fields.get("username", "")).startswith(DEMO_PREFIX):
        raise RefusedError(
            [Problem("username", f"Names that start with {DEMO_PREFIX} are kept for the demo.")]
        )


def _refuse_move(user: User, fields: Mapping[str, Any]) -> None:
    """Moving a user would carry one operator's sessions and tokens over to another's bids."""
    for name in ("role", "operator"):
        if fields.get(name, getattr(user, name)) != getattr(user, name):
            raise RefusedError(
                [Problem(name, "This never changes. Add a new user, and deactivate this one.")]
            )


def check_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise RefusedError(Problem("password", message) for message in error.messages) from None
