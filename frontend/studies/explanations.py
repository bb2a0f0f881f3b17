"""The page that explains an operator's charge and refused routes."""

from django.contrib import messages
from django.core.exceptions import ObjectDoesNotExist
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from auctions.models import Study
from auctions.selectors.flights.cancellations import cancelled_routes
from auctions.selectors.rounds.lookup import cleared_rounds
from auctions.selectors.studies.explanations import explain_charge, explain_menus, explainable_operators
from auctions.services.errors import RefusedError
from auctions.services.studies.running import ask
from frontend.access import Request
from frontend.pages import paged

AIRCRAFT_A_PAGE = 20


@require_safe
def explain(request: Request, pk: int) -> HttpResponse:
    round = get_object_or_404(cleared_rounds(request.user), pk=pk)
    operators = explainable_operators(request.user, round)
    context: dict[str, object] = {"round": round, "operators": operators}
    code = request.GET.get("operator") or next(iter(operators), None)
    if code is None:
        return render(request, "studies/explain.html", context)
    if code not in operators:
        raise Http404
    charge = explain_charge(request.user, round, code)
    page = paged(request, charge.aircraft, AIRCRAFT_A_PAGE)
    menus = explain_menus(request.user, round, list(page))
    context |= {
        "charge": charge,
        "page": page,
        "losses": cancelled_routes(round),
        "lost": [menu for menu in menus if not menu.granted],
        "lesser": [menu for menu in menus if menu.granted and not menu.first_choice.granted],
        "won": [menu for menu in menus if menu.first_choice.granted],
    }
    return render(request, "studies/explain.html", context)


@require_POST
def ask_winning_bid(request: Request, pk: int) -> HttpResponse:
    """Goes back to the same page and operator, which the address carries."""
    back = f"{reverse('studies:explain', args=[pk])}?{request.GET.urlencode()}".rstrip("?")
    parameters = {name: request.POST.get(name, "") for name in ("aircraft", "route")}
    try:
        study = ask(request.user, pk, Study.Kind.WINNING_BID, parameters, now=timezone.now())
    except ObjectDoesNotExist:
        raise Http404 from None
    except RefusedError as error:
        messages.error(request, " ".join(problem.cause for problem in error.problems))
        return redirect(back)
    return redirect(f"{back}#study-{study.pk}")
