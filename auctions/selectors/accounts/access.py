"""Who can get in, and who stands in the way of the rule on second factors."""

from dataclasses import dataclass
from datetime import datetime

from allauth.mfa.models import Authenticator
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from auctions.models import ApiToken, Role, User
from auctions.selectors.market.terms import get_market


def factors(user: User) -> QuerySet[Authenticator]:
    """Its authenticator app and passkeys. Recovery codes exist only beside one of those."""
    own = Authenticator.objects.filter(user=user).order_by("pk")
    return own.exclude(type=Authenticator.Type.RECOVERY_CODES)


def factor_ids(user: User) -> set[int]:
    """Recovery codes included."""
    return set(Authenticator.objects.filter(user=user).values_list("pk", flat=True))


def has_second_factor(user: User) -> bool:
    return user.authenticator_set.exists()  # type: ignore[attr-defined]


def recovery_codes_left(user: User) -> int:
    codes = Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).first()
    return len(codes.wrap().get_unused_codes()) if codes else 0


def with_access(now: datetime) -> QuerySet[User]:
    """Those who could sign in now, with nothing to set up or wait for."""
    market = get_market()
    bound = [role for role in Role if market.needs_factor(role, now)]
    return (
        User.objects.filter(is_active=True)
        .exclude(held_until__gt=now)
        .exclude(role__in=bound, authenticator=None)
    )


def lacks_factor(token: ApiToken, now: datetime) -> bool:
    return not token.second_factor and get_market().needs_factor(token.user.role, now)


def colleagues(viewer: User) -> QuerySet[User]:
    """Everyone who can read the viewer's operator's bids, or soon may, the viewer included."""
    if not viewer.is_operator:
        raise PermissionDenied("Only an operator's users have colleagues.")
    return User.objects.filter(operator=viewer.operator_id, is_active=True)


@dataclass(frozen=True, slots=True)
class Readiness:
    users: int
    without_factor: int
    weak_tokens: int
    """Working ones that were made with no second factor, which the rule stops."""


def readiness(role: str, now: datetime) -> Readiness:
    users = User.objects.filter(role=role, is_active=True)
    weak = ApiToken.objects.filter(user__in=users, revoked_at=None, expires_at__gt=now, second_factor=False)
    return Readiness(users.count(), users.filter(authenticator=None).count(), weak.count())
