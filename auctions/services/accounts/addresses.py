"""A user's own e-mail address."""

from datetime import datetime, timedelta

from django.conf import settings

from auctions.formats.errors import Problem
from auctions.models import Market, User
from auctions.services.accounts.links import make_link, read_link, write_to
from auctions.services.errors import RefusedError, validate_fields
from auctions.services.journal import save
from auctions.services.lock import market_lock

PAGE = "account:confirm-email"
LASTS = timedelta(hours=1)


def keeps_address(user: User, market: Market, now: datetime) -> bool:
    """Whether only the user may change it. Otherwise an administrator can too, and so mend a slip."""
    return user.email_confirmed or market.needs_factor(user.role, now)


def ask_for_address(user: User, address: str, *, now: datetime) -> None:
    """Mail the link that makes it the user's. Nothing changes until that is followed."""
    wanted = User.objects.get(pk=user.pk)
    wanted.email = User.objects.normalize_email(address)
    validate_fields(wanted)
    link = make_link(PAGE, [wanted.email, *_standing(user)], until=now + LASTS)
    body = (
        f"To make this the address of {user}, open this link within an hour:\n"
        f"{settings.VERTIPORT_URL}{link}\n\nIf you did not ask for it, do nothing."
    )
    if not write_to(wanted.email, "Confirm your address", body, sender=user):
        raise RefusedError([Problem("email", "The mail could not be sent. Try again later.")])


def set_address(user: User, address: str, *, now: datetime) -> User:
    """With no link, so it is not confirmed. For a market that sends no mail, and for an empty address."""
    with market_lock():
        user = User.objects.get(pk=user.pk)
        old = user.email
        if address != old:
            save(user, user, {"email": address, "email_confirmed": False}, now=now)
    _tell_old_address(user, old)
    return user


def address_in(user: User, key: str, *, now: datetime) -> str | None:
    """A link works only for its signed-in user. Else a stranger's click would confirm a stolen address."""
    facts = read_link(PAGE, key, now=now)
    return facts[0] if facts and facts[1:] == _standing(user) else None


def _standing(user: User) -> list[object]:
    return [user.pk, user.access_version, user.email, user.email_confirmed]


def confirm_address(user: User, key: str, *, now: datetime) -> User:
    with market_lock():
        user = User.objects.get(pk=user.pk)
        old, new = user.email, address_in(user, key, now=now)
        if new is None:
            raise RefusedError("This link has been used, or has expired.")
        save(user, user, {"email": new, "email_confirmed": True}, now=now)
    _tell_old_address(user, old)
    return user


def _tell_old_address(user: User, old: str) -> None:
    if user.email != old:
        body = f"This is no longer the address of {user}. If that was not your doing, tell the administrator."
        write_to(old, "Your address has changed", body, sender=user)
