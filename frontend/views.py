"""The pages that belong to no one section."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from auctions.models import Notice, Role
from auctions.selectors import journal
from auctions.selectors.flights.cancellations import lost_flights
from auctions.services.journal import mark_notices_read
from frontend.access import Request
from frontend.navigation import SECTIONS
from frontend.pages import paged


def home(request: Request) -> HttpResponse:
    return redirect(SECTIONS[Role(request.user.role)][0][1])


def notices(request: Request) -> HttpResponse:
    if request.method == "POST":
        mark_notices_read(request.user)
        return redirect("notices")
    page, by_hand = paged(request, journal.notices(request.user)), lost_flights(request.user, timezone.now())
    lost = {
        (Notice.Kind.CANCELLATION, f.reservation.round_id, f.aircraft_id): f
        for f in by_hand.filter(trip=None)
    }
    rows = [(notice, lost.get((notice.kind, notice.round_id, notice.aircraft_id))) for notice in page]
    return render(request, "notices.html", {"page": page, "rows": rows})
