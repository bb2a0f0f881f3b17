"""Many menus at once, copied forward or uploaded. Each is looked over, and then all are filed or none."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from auctions.downloads import download_sheets
from auctions.formats.errors import Problem
from auctions.models import Menu, Round
from auctions.selectors.bidding.free_capacity import FreeCapacity, Obstacle
from auctions.selectors.bidding.menus import counted_menus
from auctions.selectors.fees.tariff import Tariff
from auctions.selectors.fees.words import in_short
from auctions.selectors.network.by_slot import place_names
from auctions.selectors.rounds.lookup import open_round
from auctions.services.bidding.drafts import Draft
from auctions.services.bidding.fitting import Fit
from auctions.services.bidding.menu_sheets import menu_template, read_menus
from auctions.services.bidding.menus import file_menus
from auctions.services.bidding.rebidding import Proposal, carry_menus, losing_menus
from auctions.services.errors import RefusedError
from frontend.access import Request, for_operators
from frontend.forms import posted
from frontend.operators.forms import MenuSheetForm
from frontend.operators.itinerary import NamedRoute, named_routes
from frontend.operators.previews import pack_drafts, unpack_drafts
from frontend.operators.shortcuts import live_context
from frontend.templatetags.market import will_know

NO_ROUND = "No round is taking bids just now."
CHOICES = {"move": (Fit.MOVE, False), "drop": (Fit.DROP, False), "free": (Fit.MOVE, True)}
ROUTES_SHOWN = 2_000
"""Past this many, a preview shows only the first routes of each menu."""


@for_operators
@require_safe
def copy(request: Request) -> HttpResponse:
    now, round = timezone.now(), open_round()
    choice, fit, to_free = _chosen(request.GET)
    if round is None or not round.takes_bids(now):
        messages.warning(request, NO_ROUND)
        return redirect("desk:bidding")
    proposal = losing_menus(request.user, round, fit, now=now, to_free=to_free)
    return _preview(request, round, proposal, heading="Copy losing menus", choice=choice, copying=True)


@for_operators
@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: Request) -> HttpResponse:
    context = live_context(request)
    form = MenuSheetForm(posted(request), request.FILES or None)
    if form.is_valid():
        try:
            if context["round"] is None:
                raise RefusedError(NO_ROUND)
            sheet, fit = form.cleaned_data["sheet"], form.cleaned_data["fit"]
            proposal = read_menus(request.user, context["round"], sheet, fit, now=timezone.now())
        except RefusedError as error:
            context["problems"] = error.problems
        else:
            return _preview(request, context["round"], proposal, heading="Check the upload")
    return render(request, "operators/upload.html", context | {"form": form})


@for_operators
@require_safe
def template(request: Request, kind: str) -> HttpResponse:
    round = open_round()
    if round is None:
        messages.warning(request, NO_ROUND)
        return redirect("desk:upload")
    return download_sheets(menu_template(request.user, round), f"menus-round-{round.pk}", kind)


@for_operators
@require_POST
def review(request: Request) -> HttpResponse:
    """Files a preview. If the market has moved on, it shows what can be filed now, and loses nothing."""
    packed, now = request.POST.get("drafts", ""), timezone.now()
    round_id, drafts = unpack_drafts(request.user, packed)
    problems: Sequence[Problem] = ()
    if "fit" not in request.POST:
        try:
            filed = file_menus(request.user, round_id, drafts, now=now)
        except RefusedError as error:
            problems = error.problems
        else:
            done = f"{len(filed)} menu{pluralize(filed, ' is,s are')} in round {round_id}."
            messages.success(request, f"{done} {will_know(filed[0].round)}" if filed else done)
            return redirect("desk:bidding")
    round, (choice, fit, to_free) = open_round(), _chosen(request.POST)
    context = {"heading": "Check the menus again", "problems": problems, "source": packed, "choice": choice}
    if round is None or not round.takes_bids(now):
        return render(request, "operators/preview.html", context)
    proposal = carry_menus(request.user, round, drafts, fit, now=now, to_free=to_free)
    return _preview(request, round, proposal, **context)


def _chosen(query: QueryDict) -> tuple[str, Fit, bool]:
    """Which button of a preview was pressed, and what it asks for."""
    choice = query.get("fit", "")
    return (choice, *CHOICES[choice]) if choice in CHOICES else ("move", *CHOICES["move"])


@dataclass(frozen=True, slots=True)
class _Row:
    draft: Draft
    routes: list[tuple[NamedRoute, Obstacle | None, str]]
    note: str
    on_file: Menu | None

    @property
    def unshown(self) -> int:
        return len(self.draft.routes) - len(self.routes)

    @property
    def unchanged(self) -> bool:
        menu = self.on_file
        return bool(
            menu and (menu.stay_value, menu.timed_routes) == (self.draft.stay_value, self.draft.routes)
        )


def _preview(request: Request, round: Round, proposal: Proposal, **context: object) -> HttpResponse:
    capacity, tariff, names, rows = FreeCapacity(round), Tariff.of_round(round), place_names(), []
    on_file = {menu.aircraft.registration: menu for menu in counted_menus(request.user, round)}
    crowded = sum(len(draft.routes) for draft in proposal.drafts) > ROUTES_SHOWN
    most = max(1, ROUTES_SHOWN // len(proposal.drafts)) if crowded else None
    for draft in proposal.drafts:
        shown = draft.routes[:most]
        obstacles = (capacity.obstacle(draft.origin, route.legs) for route in shown)
        fees = (in_short(tariff.route(draft.origin, r.legs, round.closes_at), round.currency) for r in shown)
        routes = list(zip(named_routes(draft.origin, shown, names), obstacles, fees, strict=True))
        rows.append(_Row(draft, routes, proposal.notes.get(draft.aircraft, ""), on_file.get(draft.aircraft)))
    context |= {
        "round": round,
        "proposal": proposal,
        "rows": rows,
        "blocked": sum(bool(obstacle and obstacle.certain) for row in rows for _, obstacle, _ in row.routes),
        "packed": pack_drafts(request.user, round.pk, proposal.drafts),
    }
    return render(request, "operators/preview.html", context)
