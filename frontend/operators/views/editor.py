"""Filing, amending and withdrawing one aircraft's menu."""

from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.views.decorators.http import require_http_methods, require_POST

from auctions.models import Aircraft, Menu, Round
from auctions.planning.legs import TimedLeg
from auctions.selectors import journal
from auctions.selectors.bidding.desk import asking_aircraft
from auctions.selectors.bidding.menus import menus
from auctions.selectors.network.by_slot import place_names
from auctions.selectors.rounds.lookup import live_rounds, pending_round
from auctions.services.bidding.menus import file_menus, withdraw_menu
from auctions.services.errors import RefusedError
from frontend.access import Request, for_operators
from frontend.forms import add_problems
from frontend.operators.bidding import Bidding
from frontend.operators.itinerary import named_routes
from frontend.operators.menu_form import MenuForm, TypedRoute, VersionForm
from frontend.operators.shortcuts import live_context, own_aircraft
from frontend.templatetags.market import will_know


@for_operators
@require_http_methods(["GET", "HEAD", "POST"])
def menu(request: Request, registration: str) -> HttpResponse:
    aircraft = own_aircraft(request, registration)
    if request.method != "POST":
        return _editor(request, aircraft)
    form = MenuForm(request.POST)
    valid, round = form.is_valid(), _posted_round(form)
    if valid:
        try:
            draft, note = Bidding(request.market, round, aircraft).draft(form.cleaned_data)
            [filed] = file_menus(request.user, round.pk, [draft], now=timezone.now())
        except RefusedError as error:
            add_problems(form, error.problems)
        else:
            messages.success(request, _accepted(filed, note))
            return redirect("desk:bidding")
    return _editor(request, aircraft, form, round)


def _posted_round(form: VersionForm) -> Round:
    if "round" not in form.cleaned_data:
        raise BadRequest("The form names no round.")
    return get_object_or_404(live_rounds(), pk=form.cleaned_data["round"])


def _editor(
    request: Request, aircraft: Aircraft, refused: MenuForm | None = None, posted: Round | None = None
) -> HttpResponse:
    """After a refusal it keeps what was typed, and aims it at the round and the version that count now."""
    context = live_context(request)
    context.update(aircraft=aircraft, refused=refused)
    round = context["round"] or posted or live_rounds().first()
    if round is None:
        return render(request, "operators/menu.html", context)
    bidding = Bidding(request.market, round, aircraft)
    latest = menus(request.user).filter(round=context["round"], aircraft=aircraft, latest=True).first()
    filed = latest if latest and not latest.withdrawn else None
    aim = {"round": round.pk, "replaces": latest.version if latest else 0, "origin": bidding.position.code}
    if refused:
        routes = [route for route in refused.cleaned_data.get("routes", []) if not route.blank]
        typed = {"routes": routes, "stay_value": refused["stay_value"].value()}
        if posted != context["round"]:
            context["missed"] = posted
        elif latest and latest.version != refused.cleaned_data.get("replaces"):
            context["newer"] = latest
    else:
        typed = _prefilled(request, aircraft, filed)
    clearing = aircraft.pk in asking_aircraft(request.user, pending_round())
    may_file = bool(context["round"]) and not clearing and not aircraft.grounded
    earlier = menus(request.user).filter(aircraft=aircraft, latest=True, withdrawn=False).first()
    context |= {
        "form": MenuForm(initial=aim | typed),
        "terms": bidding.terms() | {"replaces": aim["replaces"], "open": may_file},
        "position": bidding.position,
        "latest": latest,
        "filed": filed,
        "filed_routes": filed and named_routes(bidding.position.code, filed.timed_routes, place_names()),
        "earlier": earlier
        if earlier and not filed and earlier.origin == bidding.position.vertiport
        else None,
        "clearing": clearing,
    }
    return render(request, "operators/menu.html", context)


def _prefilled(request: Request, aircraft: Aircraft, filed: Menu | None) -> dict[str, Any]:
    """The menu on file or an earlier one (?menu=), and after it the route that a notice offers (?notice=)."""
    source = filed
    if (receipt := request.GET.get("menu", "")).isalnum():
        source = get_object_or_404(menus(request.user), receipt=receipt, aircraft=aircraft)
    routes = [TypedRoute.of(route.bid, route.legs) for route in source.timed_routes] if source else []
    if (number := request.GET.get("notice", "")).isdecimal() and len(number) < 19:
        notice = get_object_or_404(journal.notices(request.user), pk=int(number), aircraft=aircraft)
        offered = (
            TypedRoute.of(None, map(TimedLeg.from_json, notice.alternative)) if notice.alternative else None
        )
        if offered and all(route.legs != offered.legs for route in routes):
            routes.append(offered)
    return {"routes": routes, "stay_value": (source and source.stay_value) or None}


def _accepted(filed: Menu, note: str) -> str:
    return format_html(
        '{}\'s menu is in round {}. {} {} <a href="{}">Receipt {}…</a>',
        filed.aircraft,
        filed.round_id,
        note,
        will_know(filed.round),
        reverse("desk:receipt", args=[filed.receipt]),
        filed.receipt[:12],
    )


@for_operators
@require_POST
def check(request: Request, registration: str) -> HttpResponse:
    """Advice on what is typed. It stores nothing, and is a POST to keep bids out of addresses."""
    aircraft, form = own_aircraft(request, registration), MenuForm(request.POST)
    form.full_clean()
    bidding = Bidding(request.market, _posted_round(form), aircraft)
    stay_value = form.cleaned_data.get("stay_value") or Decimal(0)
    return JsonResponse(bidding.advice(form.cleaned_data.get("routes", []), stay_value))


@for_operators
@require_POST
def withdraw(request: Request, registration: str) -> HttpResponse:
    aircraft, form = own_aircraft(request, registration), VersionForm(request.POST)
    if not form.is_valid():
        raise BadRequest("The form names no round or no version.")
    round_id, replaces = form.cleaned_data["round"], form.cleaned_data["replaces"]
    try:
        withdraw_menu(request.user, round_id, registration, now=timezone.now(), replaces=replaces)
    except RefusedError as error:
        messages.error(request, f"{aircraft}'s menu was not withdrawn. {error}")
        return redirect("desk:menu", registration)
    messages.success(request, f"{aircraft}'s menu is withdrawn from round {round_id}.")
    return redirect("desk:bidding")
