"""The board of trips, on which the desk opens, and changing many of them at once."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from auctions.models import TripState
from auctions.models.trips import OPEN, TripQuerySet
from auctions.selectors.bidding.desk import last_round, own_fleet
from auctions.selectors.rounds.lookup import pending_round
from auctions.selectors.trips.board import own_trips
from auctions.selectors.trips.timetables import timetables
from auctions.services.errors import RefusedError
from auctions.services.trips.editing import MAX_AT_ONCE, change_trips, withdraw_trips
from frontend.access import Request, for_operators
from frontend.forms import add_problems
from frontend.operators.once import first_sending, form_token
from frontend.operators.shortcuts import live_context
from frontend.operators.trips.filters import BoardFilter
from frontend.operators.trips.many_form import ManyForm
from frontend.operators.trips.rows import rows_by_id

TRIPS_A_PAGE = 50
TRIPS_PREVIEWED = 8
HEADINGS = {
    "time": "Departure",
    "flight": "Flight",
    "route": "Route",
    "worth": "Worth",
    "state": "State",
    "aircraft": "Aircraft and times",
}


@for_operators
@require_safe
def index(request: Request) -> HttpResponse:
    context, now = live_context(request), timezone.now()
    shown = BoardFilter(request.GET, request.user, request.market, now)
    # By number alone: a cursor would put a bid into the address when the board is sorted by worth.
    pages = Paginator(shown.trips().values_list("pk", flat=True), TRIPS_A_PAGE)
    pages.count = shown.counts[shown.state]
    page = pages.get_page(request.GET.get("page"))
    context |= {
        "filter": shown,
        "page": page,
        "rows": rows_by_id(request.user, list(page), request.market, now),
        "headings": [
            (key, label, f"-{key}" if shown.order == key else key) for key, label in HEADINGS.items()
        ],
        "last": last_round(request.user),
        "pending": pending_round(),
    }
    if chosen := shown.chosen.get("timetable"):
        context["timetable"] = timetables(request.user).filter(pk=chosen).first()
    if not page:
        context |= {"ever": own_trips(request.user).exists(), "fleet": own_fleet(request.user).exists()}
    return render(request, "operators/trips/board.html", context)


@for_operators
@require_POST
def many(request: Request) -> HttpResponse:
    """Shows what was chosen, and then changes those very trips. The address carries the board's filter."""
    now, back = timezone.now(), f"{reverse('desk:index')}?{request.GET.urlencode()}".rstrip("?")
    withdrawing, confirmed = "withdraw" in request.POST, "ids" in request.POST
    chosen = _chosen(request)
    fit = chosen.open() if withdrawing else chosen.exclude(status=TripState.GRANTED)
    ids = list(fit.values_list("pk", flat=True)[: MAX_AT_ONCE + 1])
    if not ids:
        messages.warning(
            request, "Choose trips that are still to be granted. A granted one can be given back."
        )
        return redirect(back)
    if len(ids) > MAX_AT_ONCE:
        messages.warning(request, f"At most {MAX_AT_ONCE:,} trips change at once. Choose a day or a route.")
        return redirect(back)
    form = ManyForm(request.POST if confirmed and not withdrawing else None, request.user, request.market)
    context: dict[str, Any] = {"passed_over": chosen.count() - len(ids)}
    if confirmed and (withdrawing or form.is_valid()):
        try:
            done = _carry_out(request, ids, None if withdrawing else form)
        except RefusedError as error:
            if withdrawing:
                context["problems"] = error.problems
            else:
                add_problems(form, error.problems)
        else:
            left = context["passed_over"]
            late = (
                f" {left:,} had been settled meanwhile, and stayed as {pluralize(left, 'it was,they were')}."
            )
            messages.success(request, done + late if left else done)
            return redirect(back)
    context |= {
        "form": form,
        "withdrawing": withdrawing,
        "ids": ",".join(map(str, ids)),
        "count": len(ids),
        "unshown": max(0, len(ids) - TRIPS_PREVIEWED),
        "rows": rows_by_id(request.user, ids[:TRIPS_PREVIEWED], request.market, now),
        "back": back,
        "once": form_token(request),
    }
    return render(request, "operators/trips/many.html", context)


def _chosen(request: Request) -> TripQuerySet:
    now = timezone.now()
    if "all" in request.POST:
        shown = BoardFilter(request.GET, request.user, request.market, now)
        # A trip that was missed bids again when it is changed, so it must be asked for.
        return shown.trips() if shown.state else shown.trips().filter(status__in=[*OPEN, TripState.GRANTED])
    named = [*request.POST.getlist("trip"), *request.POST.get("ids", "").split(",")]
    ids = [int(text) for text in named if text.isdecimal() and len(text) < 19]
    return own_trips(request.user).filter(pk__in=ids[: MAX_AT_ONCE + 1])


def _carry_out(request: Request, ids: list[int], form: ManyForm | None) -> str:
    trips, now = f"{len(ids):,} trip{pluralize(ids, ' is,s are')}", timezone.now()
    if form is None:
        withdraw_trips(request.user, ids, now=now)
        return f"{trips} withdrawn."
    with first_sending(request) as first:
        if first:
            change_trips(
                request.user, ids, form.edits(), now=now, later_by=form.cleaned_data["later_by"] or 0
            )
    return f"{trips} changed."
