"""Ending a user's access, and making it loud and late when an administrator could have gained it."""

from datetime import datetime, timedelta

from django.db.models import Q
from django.utils import timezone

from auctions.models import Market, Notice, Operator, Role, User
from auctions.services.journal import log, notify

HOLD = timedelta(hours=24)


def end_access(user: User, *, now: datetime) -> None:
    """End its sessions, tokens, links and single sign-on for good. The caller holds the market's lock."""
    user.access_version += 1
    user.sso_identity = ""
    user.save(update_fields=["access_version", "sso_identity"])
    user.tokens.filter(revoked_at=None).update(revoked_at=now)


def tell(user: User, text: str, *, now: datetime) -> None:
    """A notice about this user, to its operator or else to the administrators."""
    notify([Notice(operator=user.operator, kind=Notice.Kind.ACCOUNT, text=text)], now=now)


def hold(actor: User | None, user: User, market: Market, *, now: datetime) -> str:
    """Shut an account that this administrator could now enter. Returns what to add to the notice of that."""
    if not (actor and user.operator and market.needs_factor(user.role, now) and _has_begun(user.operator)):
        return ""
    user.held_until = now + HOLD
    user.save(update_fields=["held_until"])
    log(actor, "user held", user, now=now, after={"held_until": user.held_until})
    return (
        f" The account is on hold until {_spelt(user.held_until, market)}."
        " Before then a lead can let it in, or remove it, under Colleagues."
    )


def _has_begun(operator: Operator) -> bool:
    """Until one of its users has been in, it has no bids to read and nobody to heed a warning."""
    return operator.users.filter(Q(last_login__isnull=False) | Q(tokens__isnull=False)).exists()


def announce_rule(actor: User | None, market: Market, *, now: datetime) -> None:
    """Follow a change of `operators_need_factor`. Turning it off takes effect only after the hold."""
    market.factor_needed_until = None if market.operators_need_factor or not actor else now + HOLD
    market.save(update_fields=["factor_needed_until"])
    if market.operators_need_factor:
        text = (
            "Everyone at your operator now needs a second factor, and should set one up at once."
            " API tokens that were made without one have stopped working."
            " Check under Colleagues that you know everyone who can read your bids."
        )
    else:
        who = f"The administrator {actor}" if actor else "The market's host"
        text = (
            f"{who} has ended the rule that operators need a second factor, from"
            f" {_spelt(market.factor_needed_until or now, market)}."
            " After that an administrator can get into your accounts without waiting."
        )
    staffed = Operator.objects.filter(users__role=Role.OPERATOR).distinct()
    notify([Notice(operator=each, kind=Notice.Kind.ACCOUNT, text=text) for each in staffed], now=now)


def _spelt(moment: datetime, market: Market) -> str:
    return f"{timezone.localtime(moment, market.zone):%H:%M on %d %b %Y}"
