"""The list of questions, and one page for whichever is asked."""

from datetime import date, timedelta

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from auctions.downloads import download_sheets
from auctions.selectors.answers.questions import KEYS, Answer, answer, questions, usual_days
from auctions.selectors.studies.trends import trends
from frontend.access import Request
from frontend.answers.tables import shown
from frontend.operators.forms import PeriodForm
from frontend.studies.figures import trend_charts

SPANS = {"25": 25, "100": 100, "1000": 1000}
"""How many rounds the trends may cover."""


@require_safe
def index(request: Request) -> HttpResponse:
    now = timezone.now()
    answers = [answer(request.user, question.key, now=now) for question in questions(request.user)]
    context: dict[str, object] = {
        "questions": questions(request.user),
        "answers": answers,
        "answer": answers[0],
    }
    if request.user.oversees:
        span = SPANS.get(request.GET.get("rounds", ""), 100)
        points = trends(request.user, span)
        context |= {"span": span, "spans": SPANS.values(), "charts": trend_charts(points) if points else []}
    return render(request, "answers/index.html", context)


@require_safe
def detail(request: Request, question: str) -> HttpResponse:
    form, found = _asked(request, question)
    tables = [shown(table, found.currency) for table in found.tables if table.rows] if form.is_valid() else []
    context = {
        "questions": questions(request.user),
        "answer": found,
        "form": PeriodForm(initial={"first": found.first, "last": found.last}) if form.is_valid() else form,
        "periods": _periods(timezone.localdate()),
        "tables": tables,
        "charts": any(table.figure for table in tables),
    }
    return render(request, "answers/detail.html", context)


@require_safe
def download(request: Request, question: str, format: str) -> HttpResponse:
    form, found = _asked(request, question)
    if not form.is_valid():
        return detail(request, question)
    if not (sheets := found.sheets(request.GET.get("table"))):
        raise Http404
    return download_sheets(sheets, found.file_stem, format)


def _asked(request: Request, question: str) -> tuple[PeriodForm, Answer]:
    if question not in KEYS:
        raise Http404
    form = PeriodForm(request.GET)
    days = form.cleaned_data if form.is_valid() else {}
    return form, answer(request.user, question, **days, now=timezone.now())


def _periods(today: date) -> dict[str, tuple[date, date]]:
    return {
        "Today": (today, today),
        "7 days": (today - timedelta(days=6), today),
        "This month and last": usual_days(today),
        "365 days": (today - timedelta(days=364), today),
    }
