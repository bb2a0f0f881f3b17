"""The operator's granted flights, and giving one back."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from auctions.selectors.bidding.desk import own_flights, own_reservations
from auctions.services.errors import RefusedError
from auctions.services.flights import give_backs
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
        if give_backs.give_back(request.user, reservation_id, now=now):
            messages.success(request, f"{aircraft}'s flight is given back.")
        else:
            why = "Other flights count on its stand, so the administrator decides what gives way."
            messages.warning(request, f"{aircraft}'s flight will be given back before it leaves. {why}")
    except RefusedError as error:
        messages.error(request, str(error))
    return redirect("desk:reservations")
