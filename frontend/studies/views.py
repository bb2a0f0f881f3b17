"""The regulator's pages: a round's fairness and its studies."""

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_safe

from auctions.models import Study
from auctions.selectors.answers.questions import questions
from auctions.selectors.rounds.lookup import cleared_rounds
from auctions.selectors.rounds.records import outcomes
from auctions.selectors.studies.reports import round_report, studies
from auctions.services.errors import RefusedError
from auctions.services.studies.running import ask
from frontend.access import Request, for_overseers
from frontend.answers import views as answers
from frontend.forms import add_problems
from frontend.pages import paged
from frontend.studies import figures
from frontend.studies.comparison import comparison, doubt
from frontend.studies.forms import FORMS

RECENT_STUDIES = 8


@require_safe
@for_overseers
def index(request: Request) -> HttpResponse:
    page = paged(request, outcomes(request.user).select_related("round").order_by("-round_id"), 20)
    recent = studies(request.user).exclude(kind=Study.Kind.WINNING_BID).defer("answer")[:RECENT_STUDIES]
    context = {"page": page, "studies": recent, "questions": questions(request.user)}
    return render(request, "studies/index.html", context)


@require_safe
@for_overseers
def trends(request: Request) -> HttpResponse:
    """The released address of what is now part of the answers' first page."""
    return answers.index(request)


@require_http_methods(["GET", "HEAD", "POST"])
@for_overseers
def round_studies(request: Request, pk: int) -> HttpResponse:
    round = get_object_or_404(cleared_rounds(request.user), pk=pk)
    report = round_report(request.user, round)
    forms = [form(report.case, request.POST) for form in FORMS]
    for form in filter(lambda form: form.is_valid(), forms):
        try:
            study = ask(request.user, pk, request.POST["kind"], form.parameters(), now=timezone.now())
        except RefusedError as error:
            add_problems(form, error.problems)
        else:
            return redirect("studies:detail", study.pk)
    asked = studies(request.user).filter(round=round).exclude(kind=Study.Kind.WINNING_BID).defer("answer")
    context = {
        "round": round,
        "summary": report.summary,
        "forms": forms,
        "page": paged(request, asked, RECENT_STUDIES),
        "charts": figures.fairness_charts(report, round),
    }
    return render(request, "studies/round.html", context)


@require_safe
@for_overseers
def detail(request: Request, study_id: int) -> HttpResponse:
    whole_rounds = studies(request.user).exclude(kind=Study.Kind.WINNING_BID)
    study = get_object_or_404(whole_rounds.select_related("round", "asked_by"), pk=study_id)
    context: dict[str, object] = {"study": study, "round": study.round}
    context["doubt"] = doubt(study.answer) if study.answer else None
    if study.answer and study.kind == Study.Kind.CONGESTION:
        context["charts"] = figures.curve_charts(study.answer)
    elif study.answer:
        context["comparison"] = compared = comparison(study)
        context["charts"] = figures.comparison_charts(study.answer, compared.labels, study.round.currency)
    return render(request, "studies/detail.html", context)


@require_safe
def progress(request: Request, study_id: int) -> JsonResponse:
    study = get_object_or_404(studies(request.user).defer("answer"), pk=study_id)
    return JsonResponse({"state": study.status, "done": study.solves_done, "total": study.solves})
