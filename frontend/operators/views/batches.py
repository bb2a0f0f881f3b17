"""Many menus at once, copied forward or uploaded. Each is looked over, and then all are filed or none."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from auctions.formats.errors import Problem
from auctions.models import Round
from auctions.selectors.free_capacity import FreeCapacity
from auctions.selectors.menus import counted_menus
from auctions.selectors.network import place_names
from auctions.selectors.rounds import open_round
from auctions.services.carrying import Fit, Proposal, carry_menus, losing_menus
from auctions.services.errors import RefusedError
from auctions.services.menu_sheets import menu_template, read_menus
from auctions.services.menus import Draft, file_menus
from frontend.access import Request, for_operators
from frontend.operators.forms import MenuSheetForm
from frontend.operators.itinerary import named_routes
from frontend.operators.previews import pack_drafts, unpack_drafts
from frontend.operators.shortcuts import download_sheets, live_context, page

NO_ROUND = "No round is taking bids just now."
ROUTES_SHOWN = 2_000
"""Past this many, a preview shows only the first routes of each menu."""


@for_operators
@require_safe
def copy(request: Request) -> HttpResponse:
    now, round = timezone.now(), open_round()
    fit = Fit.DROP if request.GET.get("fit") == Fit.DROP else Fit.MOVE
    if round is None or not round.takes_bids(now):
        messages.warning(request, NO_ROUND)
        return redirect("desk:index")
    proposal = losing_menus(request.user, round, fit, now=now)
    return _preview(request, round, proposal, heading="Copy losing menus", fit=fit)


@for_operators
@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: Request) -> HttpResponse:
    context = live_context(request)
    form = MenuSheetForm(request.POST, request.FILES) if request.method == "POST" else MenuSheetForm()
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
    return page(request, "upload", context | {"form": form})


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
            count = len(file_menus(request.user, round_id, drafts, now=now))
        except RefusedError as error:
            problems = error.problems
        else:
            filed = f"{count} menu{pluralize(count, ' is,s are')} in round {round_id}."
            messages.success(request, f"{filed} Accepted is not granted: the result comes when it clears.")
            return redirect("desk:index")
    round, fit = open_round(), Fit.DROP if request.POST.get("fit") == Fit.DROP else Fit.MOVE
    context = {"heading": "Check the menus again", "problems": problems, "source": packed, "fit": fit}
    if round is None or not round.takes_bids(now):
        return page(request, "preview", context)
    return _preview(request, round, carry_menus(request.user, round, drafts, fit, now=now), **context)


def _preview(request: Request, round: Round, proposal: Proposal, **context: object) -> HttpResponse:
    capacity, names = FreeCapacity(round), place_names()
    on_file = {m.aircraft.registration: m for m in counted_menus(request.user, round).prefetch_related(None)}
    crowded = sum(len(draft.routes) for draft in proposal.drafts) > ROUTES_SHOWN
    most = max(1, ROUTES_SHOWN // len(proposal.drafts)) if crowded else None

    def row(draft: Draft) -> dict[str, object]:
        shown = draft.routes[:most]
        obstacles = [capacity.obstacle(draft.origin, route.legs) for route in shown]
        return {
            "draft": draft,
            "routes": list(zip(named_routes(draft.origin, shown, names), obstacles, strict=True)),
            "more": len(draft.routes) - len(shown),
            "note": proposal.notes.get(draft.aircraft),
            "replaces": on_file.get(draft.aircraft),
        }

    context |= {
        "round": round,
        "proposal": proposal,
        "rows": list(map(row, proposal.drafts)),
        "packed": pack_drafts(request.user, round.pk, proposal.drafts),
    }
    return page(request, "preview", context)
