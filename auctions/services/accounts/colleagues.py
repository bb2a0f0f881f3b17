"""What an operator's lead does: invite colleagues, set their rights, let them in and remove them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.core.exceptions import PermissionDenied

from auctions.models import Role, User
from auctions.selectors.accounts.access import colleagues
from auctions.services.accounts.access import end_access, tell
from auctions.services.accounts.links import make_link, read_link, write_to
from auctions.services.accounts.users import check_name, check_password, rights
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.journal import log, save
from auctions.services.lock import market_lock

PAGE = "account:join"
LASTS = timedelta(days=7)
MAX_COLLEAGUES = 200
RIGHTS = ("is_lead", "read_only")


@dataclass(frozen=True, slots=True)
class Invitation:
    user: User
    link: str
    """A path on this site. Whoever has it chooses the password, so it is shown once and never stored."""
    mailed: bool


def invite(lead: User, fields: Mapping[str, Any], *, now: datetime) -> Invitation:
    """`fields` are `username`, and perhaps `email` and the rights."""
    with market_lock():
        lead = _as_lead(lead)
        if colleagues(lead).count() >= MAX_COLLEAGUES:
            raise ConflictError(f"An operator can have {MAX_COLLEAGUES} users. Remove one first.")
        check_name(fields)
        user = User(password=make_password(None))
        given = {name: fields[name] for name in ("username", "email", *RIGHTS) if name in fields}
        save(lead, user, {**given, "role": Role.OPERATOR, "operator": lead.operator}, now=now)
        tell(user, f"{lead} has invited {user}, who {rights(user)}.", now=now)
    return _invitation(lead, user, now)


def invite_again(lead: User, user_id: int, *, now: datetime) -> Invitation:
    """A new link, which voids the last."""
    with market_lock():
        lead = _as_lead(lead)
        user = _colleague(lead, user_id)
        if not user.is_invited:
            raise ConflictError(f"{user} has joined already.")
        end_access(user, now=now)
        log(lead, "invitation renewed", user, now=now)
    return _invitation(lead, user, now)


def _invitation(lead: User, user: User, now: datetime) -> Invitation:
    link = make_link(PAGE, [user.pk, user.access_version, lead.pk, lead.access_version], until=now + LASTS)
    body = (
        f"{lead} invites you to join {lead.operator} as {user}.\n\n"
        f"To choose your password, open this link within {LASTS.days} days:\n{settings.VERTIPORT_URL}{link}"
    )
    return Invitation(user, link, write_to(user.email, "Your invitation", body, sender=lead))


def invited(key: str, *, now: datetime) -> User | None:
    """Whom a working link invites. It dies with the access of its lead, who may have kept a copy."""
    if not (facts := read_link(PAGE, key, now=now)):
        return None
    active = User.objects.filter(is_active=True)
    user = active.filter(pk=facts[0], access_version=facts[1]).first()
    backed = active.filter(pk=facts[2], access_version=facts[3], is_lead=True).exists()
    return user if user and user.is_invited and backed else None


def join(key: str, password: str, *, now: datetime) -> User:
    hashed = make_password(password)  # slow, so before the lock
    with market_lock():
        user = invited(key, now=now)
        if user is None:
            raise ConflictError("This link has been used, or has expired.")
        check_password(user, password)
        user.password = hashed
        user.save(update_fields=["password"])
        log(user, "invitation accepted", user, now=now)
        return user


def set_rights(lead: User, user_id: int, fields: Mapping[str, Any], *, now: datetime) -> User:
    with market_lock():
        user = _colleague(_as_lead(lead), user_id)
        before = rights(user)
        save(lead, user, {name: fields[name] for name in RIGHTS if name in fields}, now=now)
        if rights(user) != before:
            tell(user, f"{lead} has changed the rights of {user}, who now {rights(user)}.", now=now)
        return user


def let_in(lead: User, user_id: int, *, now: datetime) -> User:
    """End the wait of an account that an administrator has added or changed."""
    with market_lock():
        user = _colleague(_as_lead(lead), user_id)
        if user.is_held(now):
            save(lead, user, {"held_until": None}, now=now)
            tell(user, f"{lead} has let {user} in.", now=now)
        return user


def remove(lead: User, user_id: int, *, now: datetime) -> User:
    """Deactivate a colleague. Its operator's trips and menus stay as they are."""
    with market_lock():
        user = _colleague(_as_lead(lead), user_id)
        save(lead, user, {"is_active": False, "held_until": None}, now=now)
        end_access(user, now=now)
        tell(user, f"{lead} has removed {user}.", now=now)
        return user


def _as_lead(actor: User) -> User:
    """Read again under the lock, so that of two leads who remove each other one stays."""
    same = User.objects.filter(pk=actor.pk, access_version=actor.access_version)
    if lead := same.filter(is_active=True, is_lead=True).first():
        return lead
    raise PermissionDenied("Only an operator's lead may do this.")


def _colleague(lead: User, user_id: int) -> User:
    if user_id == lead.pk:
        raise RefusedError("Only another lead can change your own rights, or remove you.")
    return colleagues(lead).get(pk=user_id)
