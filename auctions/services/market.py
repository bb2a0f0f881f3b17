"""The market's settings, and the clock that runs its rounds."""

import logging
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.db import Error as DatabaseError

from auctions.formats.errors import Problem
from auctions.models import CapacityRule, Flight, Market, Menu, Round, User, Vertiport
from auctions.selectors import rounds as selectors
from auctions.selectors.market import get_market
from auctions.services import rounds
from auctions.services.clearing import supervise
from auctions.services.errors import ConflictError, require_administrator
from auctions.services.give_backs import confirm_due_give_backs
from auctions.services.journal import market_lock, save

logger = logging.getLogger(__name__)


def update_market(actor: User | None, fields: Mapping[str, Any], *, now: datetime) -> Market:
    """Change settings, `paused` among them. An open round keeps the terms that it opened with."""
    require_administrator(actor)
    with market_lock() as market:
        unsettled = selectors.live_rounds().filter(
            status__in=[Round.Status.OPEN, Round.Status.FAILED, *Round.PENDING], starts_at__gt=now
        )
        busy = unsettled.exists() or Flight.objects.filter(cancelled_at=None, arrives_at__gt=now).exists()
        # Another zone would move the daily patterns over flights that were granted around them.
        patterns = CapacityRule.objects.filter(starts_at=None).exists()
        for name in ("slot_minutes", "time_zone") if patterns else ("slot_minutes",):
            if busy and fields.get(name, getattr(market, name)) != getattr(market, name):
                cause = "Pause the market, and let its rounds end and its flights land, before changing this."
                raise ConflictError([Problem(name, cause)])
        if fields.get("currency", market.currency) != market.currency and Menu.objects.exists():
            raise ConflictError(
                [Problem("currency", f"Bids have been made in {market.currency}, so it cannot change.")]
            )
        save(actor, market, fields, now=now)
        return market


def keep_time(now: datetime) -> None:
    """Do whatever is due. It is safe to run at any moment, twice at once, or after any downtime.

    Missed rounds are not made up: the overdue one closes, and the next opens for the time ahead.
    """
    for step in (supervise, _close_due, _open_next, confirm_due_give_backs):
        try:
            step(now)
        except ConflictError as error:  # another scheduler was first, or the next turn will do
            logger.debug("%s waits: %s", step.__name__, error)
        except DatabaseError:
            raise
        except Exception:
            logger.exception("%s failed, and must not hold up the other steps", step.__name__)


def _close_due(now: datetime) -> None:
    round = selectors.open_round()
    if round and round.closes_at <= now:
        rounds.close_round(None, round.pk, now=now)
        supervise(now)


def _open_next(now: datetime) -> None:
    if not get_market().paused and not selectors.open_round() and Vertiport.objects.exists():
        with market_lock() as market:
            if not market.paused:
                rounds.open_round(None, now=now)
