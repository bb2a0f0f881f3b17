"""The clock that runs the rounds."""

import logging
from datetime import datetime

from django.db import Error as DatabaseError

from auctions.models import Vertiport
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds import lookup as selectors
from auctions.services.errors import ConflictError
from auctions.services.flights.alarms import watch_flights
from auctions.services.flights.give_backs import confirm_due_give_backs
from auctions.services.flights.parking import warn_parked
from auctions.services.lock import market_lock
from auctions.services.money.billing import bill_due
from auctions.services.money.invoicing import issue_due_invoices
from auctions.services.money.repricing import supervise_repricings
from auctions.services.reports.no_shows import find_no_shows
from auctions.services.rounds import lifecycle
from auctions.services.rounds.clearing import supervise
from auctions.services.trips.scheduling import keep_trips

logger = logging.getLogger(__name__)


def keep_time(now: datetime) -> None:
    """Do whatever is due. It is safe to run at any moment, twice at once, or after any downtime.

    Missed rounds are not made up: the overdue one closes, and the next opens for the time ahead.
    """
    for step in (
        confirm_due_give_backs,
        find_no_shows,
        supervise,
        _close_due,
        _open_next,
        keep_trips,
        supervise_repricings,
        bill_due,
        watch_flights,
        warn_parked,
        issue_due_invoices,
    ):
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
        lifecycle.close_round(None, round.pk, now=now)
        supervise(now)


def _open_next(now: datetime) -> None:
    if not get_market().paused and not selectors.open_round() and Vertiport.objects.exists():
        with market_lock() as market:
            if not market.paused:
                lifecycle.open_round(None, now=now)
