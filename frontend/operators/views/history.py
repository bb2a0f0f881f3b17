"""Every version of every menu, with its receipt."""

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from auctions.selectors.bidding.desk import menu_history
from auctions.selectors.network.by_slot import place_names
from frontend.access import Request, for_operators
from frontend.operators.itinerary import named_routes
from frontend.pages import paged


@for_operators
@require_safe
def index(request: Request) -> HttpResponse:
    versions = menu_history(request.user)
    if sought := "".join(filter(str.isprintable, request.GET.get("q", ""))).strip()[:64]:
        found = Q(aircraft__registration__iexact=sought)
        if len(sought) >= 8:
            found |= Q(receipt__startswith=sought.lower())
        elif sought.isdecimal():
            found |= Q(round=int(sought))
        versions = versions.filter(found)
    return render(request, "operators/history.html", {"page": paged(request, versions), "sought": sought})


@for_operators
@require_safe
def version(request: Request, receipt: str) -> HttpResponse:
    """A version goes by its receipt, because IDs would count rivals' filings."""
    menu = get_object_or_404(menu_history(request.user), receipt=receipt)
    context = {
        "menu": menu,
        "routes": named_routes(menu.origin.code if menu.origin else None, menu.timed_routes, place_names()),
        "versions": menu_history(request.user).filter(round=menu.round, aircraft=menu.aircraft),
    }
    return render(request, "operators/receipt.html", context)
