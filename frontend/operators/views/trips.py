"""Adding a trip, and one trip's page: its history, changing it and withdrawing it."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from auctions.models import Trip, TripState
from auctions.selectors.answers.pooled_prices import usual_charge
from auctions.selectors.money.ledger import ledger
from auctions.selectors.rounds.lookup import open_round, pending_round
from auctions.selectors.trips.board import board
from auctions.selectors.trips.free_times import outlook, quote_trip
from auctions.selectors.trips.history import history
from auctions.services.errors import RefusedError
from auctions.services.trips.editing import add_trips, change_trips, draft_trip, withdraw_trips
from frontend.access import Request, for_operators
from frontend.forms import posted
from frontend.operators.once import first_sending, form_token
from frontend.operators.shortcuts import live_context
from frontend.operators.trips.places import aircraft_at, offer_places
from frontend.operators.trips.rows import rows_of
from frontend.operators.trips.trip_form import TripForm
from frontend.templatetags.market import when, will_know

MOST_TIMES = 120
"""Of a long window, the form shows the first so many."""


def _own(request: Request, trip_id: int) -> Any:
    return get_object_or_404(board(request.user, timezone.now()), pk=trip_id)


@for_operators
@require_safe
def detail(request: Request, trip_id: int) -> HttpResponse:
    context, trip = live_context(request), _own(request, trip_id)
    [row] = rows_of([trip], request.market, timezone.now())
    context |= {
        "trip": trip,
        "row": row,
        "history": history(request.user, trip.pk),
        "pending": pending_round(),
        "quote": quote_trip(request.user, trip, timezone.now()),
        "fees": ledger(request.user).fees().filter(flight__trip=trip).reverse(),
    }
    return render(request, "operators/trips/detail.html", context)


@for_operators
@require_http_methods(["GET", "HEAD", "POST"])
def form(request: Request, trip_id: int | None = None) -> HttpResponse:
    """A new trip starts with the terms of an earlier one if ?like= names it."""
    trip, like = _own(request, trip_id) if trip_id is not None else None, request.GET.get("like", "")
    if trip and trip.status == TripState.GRANTED:
        messages.warning(request, f"{trip} has been granted, so it can no longer be changed.")
        return redirect("desk:trip", trip.pk)
    source = _own(request, int(like)) if like.isdecimal() and len(like) < 19 else None
    typed = TripForm(posted(request), request.user, request.market, timezone.now(), trip, source)
    context: dict[str, Any] = {}
    if "check" in request.POST:
        context = _hints(request, trip)
        typed.errors.clear()
        typed.repeats = context["repeats"]
    elif message := typed.attempt(lambda edits: _save(request, trip, edits)):
        messages.success(request, message)
        return redirect("desk:trip", trip.pk) if trip else redirect("desk:index")
    context |= {"form": typed, "trip": trip, "once": form_token(request), "map": offer_places(typed)}
    return render(request, "operators/trips/form.html", context)


def _save(request: Request, trip: Trip | None, edits: dict[str, Any]) -> str:
    now = timezone.now()
    if trip:
        change_trips(request.user, [trip.pk], edits, now=now)
        return f"{trip} is changed."
    draft_trip(request.user, edits, now=now)  # so that both of two sendings are refused alike
    with first_sending(request) as first:
        if not first:
            return "Your trip is added."
        [added] = add_trips(request.user, [edits], now=now)
    saved, round = _own(request, added.pk), open_round()
    return format_html(
        '<a href="{}">Your trip to {} at {}</a> is added. {}',
        reverse("desk:trip", args=[saved.pk]),
        saved.destination,
        when(saved.departs_at),
        will_know(round) if round and saved.status == TripState.BIDDING else saved.reason,
    )


@for_operators
@require_POST
def check(request: Request, trip_id: int | None = None) -> HttpResponse:
    """The free times for what is typed. It stores nothing, and is a POST to keep bids out of addresses."""
    context = _hints(request, _own(request, trip_id) if trip_id is not None else None)
    return render(request, "operators/trips/outlook.html", context)


def _hints(request: Request, trip: Trip | None) -> dict[str, Any]:
    data, now = request.POST.copy(), timezone.now()
    priced = bool(data.get("bid", "").strip())
    if not priced:  # which times are free does not depend on it
        data["bid"], data["loss_per_minute"] = "1", "0"
    typed = TripForm(data, request.user, request.market, now, trip)
    draft = typed.attempt(
        lambda _: draft_trip(request.user, typed.row_values(), now=now, trip_id=typed.row_id)
    )
    context: dict[str, Any] = {"repeats": typed.repeats, "priced": priced}
    if draft is None:
        return context | {"faults": typed.faults()}
    found = outlook(request.user, draft, now)
    times = found.times[:MOST_TIMES]
    first = next((time for time in times if time.free), None)
    lands_at = first.arrives_at if first else draft.departs_at
    return context | {
        "band": usual_charge(request.user, request.market, draft.destination.code, lands_at, now),
        "outlook": replace(found, times=times),
        "draft": draft,
        "first": first,
        "taken": next((time for time in times if not time.free), None),
        "elsewhere": not aircraft_at(request.user)[draft.origin.code],
    }


@for_operators
@require_POST
def withdraw(request: Request, trip_id: int) -> HttpResponse:
    trip = _own(request, trip_id)
    try:
        if withdraw_trips(request.user, [trip.pk], now=timezone.now()):
            messages.success(request, f"{trip} is withdrawn.")
    except RefusedError as error:
        messages.error(request, str(error))
    return redirect("desk:trip", trip.pk)
