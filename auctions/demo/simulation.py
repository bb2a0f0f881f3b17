"""Running the market on a made-up clock."""

import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from django.utils import timezone

from auctions.demo.bay import BOT_PREFIX
from auctions.demo.demand import Demand
from auctions.mechanism.analysis.first_come import first_come
from auctions.mechanism.case.result import Status
from auctions.mechanism.checker import settle_free
from auctions.models import Round, User
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.lookup import open_round
from auctions.selectors.rounds.records import unsealed_case, unsealed_result
from auctions.services.jobs import Clock
from auctions.services.lock import market_lock
from auctions.services.market import configuration
from auctions.services.rounds import clearing, publishing, scheduler

USUAL_SHARE = 0.85
HOURLY_SHARE = [0.03] * 6 + [0.4, 0.8, 0.9, 0.6] + [0.35] * 6 + [0.7, 0.9, 0.8, 0.5] + [0.2, 0.1, 0.05, 0.03]
"""For each hour of the day, the demand as a share of its peak: two rush hours and a quiet night."""


def bots() -> list[User]:
    return list(User.objects.filter(username__startswith=BOT_PREFIX, is_active=True))


def by_auction(round: Round, clock: Clock) -> None:
    clearing.clear_round(round.pk, clock=clock)


def by_first_come(round: Round, clock: Clock) -> None:
    """For comparison only. Nobody pays."""
    round.refresh_from_db()
    result = replace(first_come(unsealed_case(round)), status=Status.UNPROVEN)
    with market_lock() as market:
        publishing.publish(None, market, round, result, now=clock())


def run_rounds(
    start: datetime,
    end: datetime,
    rng: random.Random,
    share: Callable[[User, datetime], float],
    clear: Callable[[Round, Clock], None] = by_auction,
) -> Iterator[Round]:
    """Add trips in, close and clear each round that closes by `end`, and leave the next one open."""

    def add_trips(round: Round, now: datetime) -> None:
        demand = Demand(get_market(), round, rng)
        for bot in bots():
            demand.bid(bot, share(bot, round.opened_at), now=now)

    return each_round(start, end, add_trips, clear)


def each_round(
    start: datetime,
    end: datetime,
    act: Callable[[Round, datetime], None],
    clear: Callable[[Round, Clock], None],
) -> Iterator[Round]:
    """The same, with whatever the operators do while a round is open."""
    configuration.update_market(None, {"paused": False}, now=start)
    scheduler.keep_time(now := start)
    while (round := open_round()) and round.closes_at <= end:
        act(round, now)
        scheduler.keep_time(round.closes_at)
        clock = _running_from(round.closes_at)
        clear(round, clock)
        now = clock()
        round.refresh_from_db()
        yield round


def welfare_added(round: Round) -> Decimal:
    """The bids that a cleared round granted, less the congestion that they add. These can be summed."""
    return unsealed_result(round).welfare - settle_free(unsealed_case(round), {}, Status.UNPROVEN).welfare


def _running_from(moment: datetime) -> Clock:
    """Clearing takes the time that it really takes. Only the waiting is skipped."""
    behind = timezone.now() - moment
    return lambda: timezone.now() - behind


def share_by_hour(bot: User, moment: datetime) -> float:
    return HOURLY_SHARE[moment.astimezone(get_market().zone).hour]
