"""What follows from a new credit limit. `accounts.users.save_operator` stores it."""

from datetime import datetime

from auctions.models import Event, Notice, Operator
from auctions.services.events.feed import record
from auctions.services.journal import notify
from auctions.services.trips.bidding import review_credit


def announce_limit(operator: Operator, *, now: datetime) -> None:
    """Menus that are filed stand: to take any out would show the administrator what they bid."""
    record(Event.Type.CREDIT_LIMIT_CHANGED, {"operator": operator.code}, operator=operator.pk, now=now)
    text = "You no longer have a credit limit."
    if operator.credit_limit is not None:
        text = "You have a new credit limit. Your statement shows how much of it is left."
    notify([Notice(operator=operator, kind=Notice.Kind.ACCOUNT, text=text)], now=now)
    review_credit(operator.pk)
