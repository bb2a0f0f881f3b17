"""Each aircraft with its menu, and the free capacity of the open round."""

from collections.abc import Callable

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from auctions.mechanism.case import Resource
from auctions.selectors.bidding.desk import AircraftStatus, desk_state, fleet_status, last_round
from auctions.selectors.bidding.free_capacity import FreeCapacity
from auctions.selectors.network.by_slot import place_names
from auctions.selectors.rounds.lookup import pending_round
from frontend.access import Request, for_operators
from frontend.operators.capacity import KINDS, capacity_table
from frontend.operators.itinerary import OUTSIDE, stops_in_words
from frontend.operators.shortcuts import live_context
from frontend.pages import paged

AIRCRAFT_A_PAGE = 150


@for_operators
@require_safe
def index(request: Request) -> HttpResponse:
    context = live_context(request)
    fleet, last, names = fleet_status(request.user, timezone.now()), last_round(request.user), place_names()
    lost = last.lost if last else frozenset()
    filters: dict[str, tuple[str, Callable[[AircraftStatus], bool]]] = {
        "": ("All", lambda row: True),
        "without": ("No menu", lambda row: row.may_bid and not row.menu),
        "with": ("With a menu", lambda row: bool(row.menu)),
        "lost": ("Not granted", lambda row: row.aircraft.pk in lost),
    }
    show = request.GET.get("show", "") if request.GET.get("show") in filters else ""
    sought = request.GET.get("q", "").strip().casefold()
    shown = [
        (row, stops_in_words(row.position.code, row.menu.best_legs, names) if row.menu else "")
        for row in fleet
        if filters[show][1](row)
        and sought in f"{row.aircraft.registration} {row.position.vertiport or OUTSIDE}".casefold()
    ]
    context |= {
        "page": paged(request, shown, AIRCRAFT_A_PAGE),
        "filters": [(key or None, label, sum(map(test, fleet))) for key, (label, test) in filters.items()],
        "show": show or None,
        "size": len(fleet),
        "last": last,
        "pending": pending_round(),
    }
    return render(request, "operators/bidding.html", context)


@for_operators
@require_safe
def state(request: Request) -> HttpResponse:
    return JsonResponse({"state": desk_state(request.user, request.market, timezone.now())})


@for_operators
@require_safe
def capacity(request: Request) -> HttpResponse:
    context = live_context(request)
    resource = next((r for r in KINDS if r == request.GET.get("of")), Resource.ARRIVAL)
    if context["round"]:
        free = FreeCapacity(context["round"])
        places = paged(request, list(free.places(resource)))
        rows = [(resource, code) for code in places]
        context |= capacity_table(free, rows, lambda resource, name: name) | {"page": places}
    kinds = {**KINDS, Resource.SECTOR: "sectors"}
    return render(
        request, "operators/capacity.html", context | {"resource": resource, "kinds": kinds.items()}
    )
