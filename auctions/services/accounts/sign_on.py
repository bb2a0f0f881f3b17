"""Which user the provider of single sign-on vouches for. It never makes one."""

from dataclasses import dataclass
from datetime import datetime

from django.conf import settings

from auctions.models import User
from auctions.services.accounts.access import tell
from auctions.services.errors import RefusedError
from auctions.services.journal import log
from auctions.services.lock import market_lock

CONNECT_FIRST = "Sign in with your password, and connect the two under Your account."


@dataclass(frozen=True, slots=True)
class Identity:
    subject: str
    verified_address: str | None

    @property
    def stored(self) -> str:
        """With the issuer, since another provider may give the same subject to someone else."""
        return _issuer() + self.subject


def _issuer() -> str:
    return f"{settings.OIDC_ISSUER.rstrip('/')} "


def is_connected(user: User) -> bool:
    return user.sso_identity.startswith(_issuer())


def recognise(identity: Identity, *, now: datetime) -> User:
    """By the subject, or else, the first time, by an address that both sides have verified."""
    with market_lock():
        active = User.objects.filter(is_active=True)
        if known := active.filter(sso_identity=identity.stored).first():
            return known
        if not identity.verified_address:
            raise RefusedError(f"Your provider has not verified your e-mail address. {CONNECT_FIRST}")
        # Not `iexact`: on PostgreSQL that takes some letters outside ASCII for ones within it.
        wanted = identity.verified_address.encode().lower()
        found = [
            user for user in active.filter(email_confirmed=True) if user.email.encode().lower() == wanted
        ]
        if not found:
            raise RefusedError(f"No account here has confirmed your e-mail address. {CONNECT_FIRST}")
        if found[1:] or is_connected(found[0]):
            raise RefusedError(f"Your e-mail address does not stand for you alone. {CONNECT_FIRST}")
        return _store(found[0], identity.stored, now)


def connect(user: User, identity: Identity, *, now: datetime) -> User:
    """For a user who is signed in on both sides, so that no address plays a part."""
    with market_lock():
        if User.objects.filter(sso_identity=identity.stored).exclude(pk=user.pk).exists():
            raise RefusedError("You have connected another account here already. Disconnect that one first.")
        same = User.objects.filter(pk=user.pk, access_version=user.access_version).first()
        if same is None:
            raise RefusedError("You have been signed out meanwhile.")
        return _store(same, identity.stored, now)


def disconnect(user: User, *, now: datetime) -> User:
    with market_lock():
        return _store(User.objects.get(pk=user.pk), "", now)


def _store(user: User, identity: str, now: datetime) -> User:
    if user.sso_identity != identity:
        user.sso_identity = identity
        user.save(update_fields=["sso_identity"])
        deed = "connected" if identity else "disconnected"
        log(user, f"single sign-on {deed}", user, now=now)
        tell(user, f"{user} has {deed} {settings.OIDC_NAME}, as a way to sign in.", now=now)
    return user
