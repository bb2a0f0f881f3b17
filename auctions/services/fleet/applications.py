"""Asking to add aircraft, where the administrator has to approve them."""

from collections.abc import Sequence
from datetime import datetime

from auctions.formats.text import folded
from auctions.mechanism.feasibility.validity import MAX_AIRCRAFT
from auctions.models import Aircraft, Application, Change, Market, Operator, User
from auctions.selectors.fleet.applications import applications
from auctions.services.errors import RefusedError
from auctions.services.journal import alert_administrators, describe, log, log_all
from auctions.services.lock import market_lock

FACTS = ("operator", "registration", "base", "turnaround_minutes", "type")


def needs_approval(market: Market, actor: User | None) -> bool:
    """What an administrator adds is approved by that."""
    return market.approval_required and actor is not None and not actor.is_administrator


def apply(actor: User | None, operator: Operator, checked: Sequence[Aircraft], *, now: datetime) -> None:
    """For unsaved aircraft, under the market's lock. A repeat changes nothing, and a change replaces."""
    waiting = {folded(a.registration): a for a in operator.applications.select_related("base", "type")}
    new, replaced = [], []
    for aircraft in checked:
        former = waiting.get(folded(aircraft.registration))
        if former is None or describe(former, FACTS) != describe(aircraft, FACTS):
            new.append(Application(**{name: getattr(aircraft, name) for name in FACTS}, asked_at=now))
            replaced += [former.pk] if former else []
    if len(waiting) + len(new) - len(replaced) > MAX_AIRCRAFT:
        raise RefusedError(f"At most {MAX_AIRCRAFT:,} of your aircraft can wait for approval.")
    Application.objects.filter(pk__in=replaced).delete()
    Application.objects.bulk_create(new, batch_size=1000)
    entry = {"made_at": now, "actor": actor, "action": "aircraft applied for"}
    log_all([Change(**entry, subject=str(each), after=describe(each, FACTS)) for each in new])
    if new and not waiting:
        alert_administrators(f"{operator} has aircraft that wait for your approval.", now=now)


def withdraw(actor: User, application_id: int, *, now: datetime) -> None:
    with market_lock():
        application = applications(actor).get(pk=application_id, operator=actor.operator_id)
        log(actor, "aircraft application withdrawn", application, now=now)
        application.delete()
