"""The operator's granted flights, what one cost, and giving one back."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from auctions.selectors.bidding.desk import own_flights, own_reservations
from auctions.selectors.money.ledger import repricings
from auctions.services.errors import RefusedError
from auctions.services.flights import give_backs
from auctions.services.money.costs import flight_cost
from frontend.access import Request, for_operators
from frontend.operators.shortcuts import live_context
from frontend.operators.timeline import LOOK_BACK, timeline
from frontend.pages import paged


@for_operators
@require_safe
def index(request: Request) -> HttpResponse:
    context, now, past = live_context(request), timezone.now(), "past" in request.GET
    rows = own_reservations(request.user, now, current=not past)
    if not past:
        recent = own_flights(request.user).unfinished(now - LOOK_BACK)
        context["timeline"] = timeline(recent, now)
    return render(
        request, "operators/reservations.html", context | {"page": paged(request, rows, 100), "past": past}
    )


@for_operators
@require_POST
def give_back(request: Request, reservation_id: int) -> HttpResponse:
    now = timezone.now()
    aircraft = get_object_or_404(own_reservations(request.user, now), pk=reservation_id).aircraft
    try:
        give_backs.give_back(request.user, reservation_id, now=now)
        messages.success(request, f"{aircraft}'s flight is given back.")
        if repricing := repricings(request.user).filter(lost=reservation_id).last():
            messages.info(request, repricing.explanation or "Your charge is being worked out again.")
    except RefusedError as error:
        messages.error(request, str(error))
    return redirect("desk:reservations")


@for_operators
@require_safe
def cost(request: Request, reservation_id: int) -> HttpResponse:
    reservation = get_object_or_404(own_reservations(request.user, timezone.now()), pk=reservation_id)
    since = repricings(request.user).filter(round=reservation.round_id)
    context: dict[str, Any] = {"reservation": reservation, "repricings": since}
    try:
        context["answer"] = flight_cost(request.user, reservation)
    except RefusedError as error:
        context["failure"] = str(error)
    return render(request, "operators/cost.html", context)
