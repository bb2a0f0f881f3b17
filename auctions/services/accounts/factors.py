"""Adding, removing and resetting second factors. django-allauth keeps them, and checks them."""

from datetime import datetime
from typing import Any

from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP
from django.core.cache import cache

from auctions.models import User
from auctions.selectors.accounts.access import factors, recovery_codes_left
from auctions.services.accounts.access import end_access, hold, tell
from auctions.services.errors import ConflictError, RefusedError, require_administrator
from auctions.services.journal import log
from auctions.services.lock import market_lock

MAX_FACTORS = 10
KINDS = {Authenticator.Type.TOTP: "an authenticator app", Authenticator.Type.WEBAUTHN: "a passkey"}

Added = tuple[Authenticator, list[str]]
"""With recovery codes, if it is the user's first factor."""


def add_app(user: User, secret: str, code: str, *, proven: bool, now: datetime) -> Added:
    """`code` has shown that the app works. `proven` says that this sign-in has shown an earlier factor."""
    with market_lock():
        _require_room(user, proven)
        if factors(user).filter(type=Authenticator.Type.TOTP).exists():
            raise ConflictError("You have an authenticator app already. Remove it first.")
        app = TOTP.activate(user, secret)
        app.validate_code(code)  # which uses it up
        return _added(user, app.instance, now)


def add_passkey(user: User, name: str, credential: Any, *, proven: bool, now: datetime) -> Added:
    from allauth.mfa.webauthn.internal.auth import WebAuthn  # slow to import, and seldom needed

    with market_lock():
        _require_room(user, proven)
        return _added(user, WebAuthn.add(user, name, credential).instance, now)


def _require_room(user: User, proven: bool) -> None:
    count = factors(user).count()
    if count and not proven:
        raise ConflictError("This account has a second factor already. Sign in with that.")
    if count >= MAX_FACTORS:
        raise ConflictError(f"You have {MAX_FACTORS} second factors. Remove one first.")


def _added(user: User, factor: Authenticator, now: datetime) -> Added:
    _report(user, "second factor added", f"{user} has set up {KINDS[factor.type]} as a second factor.", now)
    return factor, _new_codes(user) if factors(user).count() == 1 else []


def remove_factor(user: User, factor_id: int, *, now: datetime) -> None:
    with market_lock() as market:
        factor = factors(user).get(pk=factor_id)
        if factors(user).count() > 1:
            factor.delete()
        elif market.needs_factor(user.role, now):
            raise RefusedError("The market requires a second factor. Add another before you remove this one.")
        else:
            Authenticator.objects.filter(user=user).delete()
            # Or an administrator could make a token behind its own factor, then hand the account over.
            user.tokens.update(second_factor=False)
        _report(user, "second factor removed", f"{user} has removed {KINDS[factor.type]}.", now)


def renew_recovery_codes(user: User, *, now: datetime) -> list[str]:
    with market_lock():
        if not factors(user).exists():
            raise RefusedError("Set up an authenticator app or a passkey first.")
        log(user, "recovery codes renewed", user, now=now)
        return _new_codes(user)


def _new_codes(user: User) -> list[str]:
    Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).delete()
    return RecoveryCodes.activate(user).get_unused_codes()


def note_use(user: User, factor: Authenticator, *, now: datetime) -> None:
    Authenticator.objects.filter(pk=factor.pk).update(last_used_at=now)
    if factor.type == Authenticator.Type.RECOVERY_CODES:
        with market_lock():
            text = f"{user} has signed in with a recovery code, and has {recovery_codes_left(user)} left."
            _report(user, "recovery code used", text, now)


def report_guessing(user: User, *, now: datetime) -> None:
    """At most once an hour."""
    if cache.add(f"guessing-at-{user.pk}", True, 3600):
        with market_lock():
            text = f"Someone has signed in as {user}, and then failed the second factor again and again."
            _report(user, "second factor failed", f"{text} If it was not {user}, change the password.", now)


def _report(user: User, action: str, text: str, now: datetime) -> None:
    log(user, action, user, now=now)
    tell(user, text, now=now)


def reset_factors(actor: User | None, user_id: int, *, now: datetime) -> User:
    """The way back for a user who has lost every factor and recovery code. It ends sessions and tokens."""
    require_administrator(actor)
    with market_lock() as market:
        user = User.objects.get(pk=user_id)
        if user == actor:
            raise RefusedError("Change your own second factor under Your account.")
        if not Authenticator.objects.filter(user=user).delete()[0]:
            raise ConflictError(f"{user} has no second factor.")
        end_access(user, now=now)
        log(actor, "second factor reset", user, now=now)
        who = f"The administrator {actor}" if actor else "The market's host"
        text = f"{who} has reset the second factor of {user}, whose password alone can now set up a new one."
        tell(user, text + hold(actor, user, market, now=now), now=now)
        return user
