"""The market's settings."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from auctions.formats.errors import Problem
from auctions.models import CapacityRule, Flight, Market, Menu, Round, User
from auctions.models.market import NAME_A_ZONE, PLACELESS_ZONES
from auctions.selectors.rounds import lookup as selectors
from auctions.services.errors import ConflictError, RefusedError, require_administrator
from auctions.services.journal import save
from auctions.services.lock import market_lock


def update_market(actor: User | None, fields: Mapping[str, Any], *, now: datetime) -> Market:
    """Change settings, `paused` among them. An open round keeps the terms that it opened with."""
    require_administrator(actor)
    with market_lock() as market:
        if fields.get("time_zone") in PLACELESS_ZONES - {market.time_zone}:
            raise RefusedError([Problem("time_zone", NAME_A_ZONE)])
        unsettled = selectors.live_rounds().filter(
            status__in=[Round.Status.OPEN, Round.Status.FAILED, *Round.PENDING], starts_at__gt=now
        )
        busy = unsettled.exists() or Flight.objects.unfinished(now).exists()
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
