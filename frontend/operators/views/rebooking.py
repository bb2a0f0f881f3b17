"""Bidding again for a cancelled flight, in one click."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from auctions.models import Trip
from auctions.selectors.bidding.desk import own_reservations
from auctions.services.bidding import rebooking
from auctions.services.errors import RefusedError
from frontend.access import Request, for_operators
from frontend.templatetags.market import money, when


@for_operators
@require_POST
def rebook(request: Request, reservation_id: int) -> HttpResponse:
    now = timezone.now()
    get_object_or_404(own_reservations(request.user, now), pk=reservation_id)
    try:
        new = rebooking.rebook(request.user, reservation_id, now=now)
    except RefusedError as error:
        messages.error(request, str(error))
        return redirect("alarms:index")
    if isinstance(new, Trip):
        messages.success(
            request,
            f"{new.aircraft}'s flight is now a trip. It bids up to {money(new.bid, request.market.currency)} "
            f"in each round, to leave between {when(new.departs_at)} and {when(new.latest_at)}.",
        )
        return redirect("desk:trip", new.pk)
    messages.success(request, f"{new.aircraft}'s flight bids again, as the last route of this menu.")
    return redirect("desk:receipt", new.receipt)
