"""The operator's granted flights, what one cost, and giving one back."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from auctions.models import Flight
from auctions.selectors.bidding.desk import own_flights, own_reservations
from auctions.selectors.flights.cancellations import lost_flights
from auctions.selectors.flights.reports import due_now, overdue
from auctions.selectors.money.ledger import repricings
from auctions.services.errors import RefusedError
from auctions.services.flights import give_backs
from auctions.services.money.costs import flight_cost
from frontend.access import Request, for_operators
from frontend.operators.shortcuts import live_context
from frontend.operators.timeline import LOOK_BACK, timeline
from frontend.pages import paged
from frontend.reports.taps import taps

MOST_DUE = 40


@for_operators
@require_safe
def index(request: Request) -> HttpResponse:
    context, now, own = live_context(request), timezone.now(), own_flights(request.user)
    shown = next((name for name in ("past", "unreported") if name in request.GET), "current")
    with_terms, due = own.select_related("reservation__round"), list[Flight]()
    if shown == "unreported":
        context["page"] = paged(request, overdue(with_terms, now), MOST_DUE)
        due = list(context["page"])
    else:
        context["page"] = paged(request, own_reservations(request.user, now, current=shown == "current"), 100)
        by_hand = lost_flights(request.user, now).filter(trip=None)
        context["rebookable"] = set(by_hand.values_list("pk", flat=True))
    if shown == "current":
        due = list(due_now(with_terms, now)[:MOST_DUE])
        context |= {
            "timeline": timeline(own.unfinished(now - LOOK_BACK), now),
            "more_due": len(due) == MOST_DUE,
        }
    context |= {"list": shown, "past": shown == "past", "overdue": overdue(own, now).count()}
    context["due"] = [(flight, taps(request.market, flight, now)) for flight in due]
    return render(request, "operators/reservations.html", context)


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
