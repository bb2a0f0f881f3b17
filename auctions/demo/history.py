"""Two short spells of trading on earlier days, so that every question has an answer from the start.

They go through the real services on a made-up clock. Between spells the market is paused.
"""

import random
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.db.models import Max

from auctions.demo.bay import SETTINGS
from auctions.demo.fees import post_fees
from auctions.demo.reporting import mark_history
from auctions.demo.simulation import bots, run_rounds
from auctions.models import Aircraft, Flight, Market, Round, Vertiport
from auctions.selectors.answers.pooled_prices import last_ripe_week
from auctions.selectors.rounds.lookup import open_round
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.give_backs import give_back
from auctions.services.market.configuration import update_market
from auctions.services.network import editing
from auctions.services.network.closures import add_closure
from auctions.services.rounds import lifecycle, scheduler

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
SHORT, LONG = timedelta(minutes=6), timedelta(minutes=15)
"""The spells' lengths. Each round adds about a second to the demo's first start."""
RUSH = 1.4
"""The demand in a spell, as a share of the usual peak."""
UNRELIABLE = "TUL"
"""It gives back what it wins in every other round."""


def spells(now: datetime) -> tuple[datetime, datetime]:
    """One in last month's morning rush. One at about this hour, in the week whose prices operators see."""
    zone = ZoneInfo(str(SETTINGS["time_zone"]))
    local = now.astimezone(zone)
    recent = last_ripe_week(local.date()) + 2 * DAY
    earlier = min(local.date().replace(day=1) - 3 * DAY, recent - 7 * DAY)
    first, second = (
        datetime.combine(day, time(hour), zone) for day, hour in ((earlier, 8), (recent, local.hour))
    )
    return first.astimezone(UTC), second.astimezone(UTC)


def add_history(first: datetime, second: datetime, until: datetime) -> None:
    """Stands are short in the first spell, and fog ends the second."""
    rng = random.Random(1)
    _take_stands_away("PAO", first)
    _pause(_trade(first, SHORT, rng), second)
    ended = _trade(second, LONG, rng)
    _fog("SFO", ended)
    _pause(ended, until)


def _trade(start: datetime, length: timedelta, rng: random.Random) -> datetime:
    now = start
    for number, round in enumerate(run_rounds(start, start + length, rng, lambda *_: RUSH)):
        now = round.settled_at or now
        if number % 2:
            _give_back(round, now)
    return now


def _pause(now: datetime, resumes: datetime) -> None:
    update_market(None, {"paused": True}, now=now)
    if unused := open_round():
        lifecycle.cancel_round(None, unused.pk, now=now)
    landed = Flight.objects.aggregate(at=Max("arrives_at"))["at"] or now
    scheduler.keep_time(landed)
    mark_history(landed + HOUR)
    post_fees(resumes)
    # Once the last hour is billed nothing falls due, so the billing need not go through the rest.
    scheduler.keep_time(landed + HOUR)
    Market.objects.update(fees_billed_until=resumes)


def _give_back(round: Round, now: datetime) -> None:
    [bot] = (bot for bot in bots() if bot.operator and bot.operator.code == UNRELIABLE)
    for reservation in round.reservations.filter(aircraft__operator=bot.operator):
        if reservation.flights.waiting(now).exists():
            give_back(bot, reservation.pk, now=now)


def _take_stands_away(code: str, now: datetime) -> None:
    parked = Aircraft.objects.filter(base__code=code).count()
    works = {"stands": parked, "starts_at": now, "ends_at": now + 2 * HOUR, "reason": "Resurfacing"}
    editing.add_rule(None, {"vertiport": Vertiport.objects.get(code=code), **works}, now=now)


def _fog(code: str, now: datetime) -> None:
    """It is forecast, so that no aircraft is caught in the air."""
    ahead = Flight.objects.airborne(now).aggregate(at=Max("arrives_at"))["at"] or now
    starts_at = ahead + timedelta(minutes=1)
    fog = {"reason": "Fog", "starts_at": starts_at, "ends_at": starts_at + HOUR}
    add_closure(None, [Vertiport.objects.get(code=code)], fog, now=now, decision=Decision.parse("efficiency"))
