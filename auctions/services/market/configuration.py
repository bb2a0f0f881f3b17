"""The market's settings."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from auctions.formats.errors import Problem
from auctions.models import CapacityRule, Fee, Market, Menu, Payment, Round, Timetable, Trip, User
from auctions.models.market import NAME_A_ZONE, PLACELESS_ZONES
from auctions.selectors.rounds.lookup import slots_in_use
from auctions.services.accounts.access import announce_rule
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import ConflictError, RefusedError, require_administrator
from auctions.services.journal import save
from auctions.services.lock import market_lock

WAIT = "Pause the market, and let its rounds end and its flights land, before changing this."


def update_market(actor: User | None, fields: Mapping[str, Any], *, now: datetime) -> Market:
    """Change settings, `paused` among them. Currency, zone and limits on aircraft reach the open round."""
    require_administrator(actor)
    with market_lock() as market:
        if fields.get("time_zone") in PLACELESS_ZONES - {market.time_zone}:
            raise RefusedError([Problem("time_zone", NAME_A_ZONE)])
        minutes, zone, currency = market.slot_minutes, market.time_zone, market.currency
        grid = market.grid_after(now)
        factor = market.operators_need_factor
        save(actor, market, fields, now=now)
        if market.operators_need_factor != factor:
            announce_rule(actor, market, now=now)
        if market.slot_minutes != minutes and slots_in_use(now):
            raise ConflictError([Problem("slot_minutes", WAIT)])
        # Another zone may move the slots, or the daily patterns, under flights that were granted on them.
        moved = market.grid_after(now) != grid or CapacityRule.objects.filter(starts_at=None).exists()
        if market.time_zone != zone and moved and slots_in_use(now):
            raise ConflictError([Problem("time_zone", WAIT)])
        if market.currency != currency and any(bids.objects.exists() for bids in (Menu, Trip, Timetable)):
            raise ConflictError(
                [Problem("currency", f"Bids have been made in {currency}, so it cannot change.")]
            )
        if market.currency != currency and Fee.objects.exists():
            raise ConflictError(
                [Problem("currency", f"Fees have been posted in {currency}, so it cannot change.")]
            )
        if market.currency != currency and Payment.objects.exists():
            raise ConflictError(
                [Problem("currency", f"Payments have been made in {currency}, so it cannot change.")]
            )
        changed = {"time_zone": zone, "currency": currency}.items()
        if reaching := {name: new for name, old in changed if (new := getattr(market, name)) != old}:
            Round.objects.filter(status=Round.Status.OPEN).update(**reaching)
        if fields.keys() & {"top_speed", "types_required", "cruise_speed"}:
            revise_open_menus(now=now)
        return market
