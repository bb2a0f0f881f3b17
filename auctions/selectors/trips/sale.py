"""Which times can still be had, and which bids can no longer be changed."""

from datetime import datetime, timedelta

from auctions.models import Market, Round
from auctions.selectors.rounds.lookup import live_rounds, open_round, why_final


def soonest_slot(market: Market, now: datetime) -> datetime:
    """The first slot of a round that closed this instant. No earlier time will ever be sold."""
    return market.grid_after(now + market.clearing_time + timedelta(minutes=market.notice_minutes)).starts_at


def first_on_sale(market: Market, now: datetime) -> datetime:
    """The earliest departure that a new trip can get."""
    round = open_round()
    return round.starts_at if round else soonest_slot(market, now)


def undecided_round(now: datetime) -> Round | None:
    """The closed round that may yet grant its bids: it is clearing, or has failed and can be retried."""
    last = live_rounds().filter(closed_at__isnull=False).first()
    return last if last and (last.pending or not why_final(last, now)) else None
