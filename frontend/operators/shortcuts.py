"""What the desk's views share."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils import timezone

from auctions.models import Aircraft
from auctions.selectors.bidding.desk import desk_state, own_fleet
from auctions.selectors.rounds.lookup import open_round
from frontend.access import Request


def own_aircraft(request: Request, registration: str) -> Aircraft:
    return get_object_or_404(own_fleet(request.user), registration=registration)


def live_context(request: Request) -> dict[str, Any]:
    """For a page that keeps itself up to date. Call it first, so that no later change is missed."""
    now = timezone.now()
    state, round = desk_state(request.user, request.market, now), open_round()
    return {"state": state, "round": round if round and round.takes_bids(now) else None}
