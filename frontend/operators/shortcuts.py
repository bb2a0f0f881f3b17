"""What the desk's views share."""

from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from auctions.models import Aircraft
from auctions.selectors.desk import desk_state, own_fleet
from auctions.selectors.rounds import open_round
from frontend.access import Request


def own_aircraft(request: Request, registration: str) -> Aircraft:
    return get_object_or_404(own_fleet(request.user), registration=registration)


def live_context(request: Request) -> dict[str, Any]:
    """For a page that keeps itself up to date. Call it first, so that no later change is missed."""
    now = timezone.now()
    state, round = desk_state(request.user, request.market, now), open_round()
    return {"state": state, "round": round if round and round.takes_bids(now) else None}


def page(request: Request, name: str, context: Mapping[str, Any]) -> HttpResponse:
    return render(request, f"operators/{name}.html", context)
