"""The replay's pages, and the same replays as files."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from auctions.downloads import download
from auctions.models import Round
from auctions.selectors.replay.one_round import recent_days, round_replay
from auctions.selectors.replay.whole_day import day_replay
from auctions.selectors.rounds.lookup import cleared_rounds
from auctions.selectors.rounds.results import round_view
from frontend.access import Request
from frontend.pages import paged
from frontend.replay.assets import SCRIPTS, STYLES
from frontend.replay.offline import offline_page
from frontend.templatetags.market import clock, money, money_range, when
from frontend.typed import DateField

FIRST_DAY, LAST_DAY = date(2000, 1, 1), date(2999, 12, 31)
"""The days that have an address."""


class DayForm(forms.Form):
    day = DateField(
        label="Another day",
        validators=[MinValueValidator(FIRST_DAY), MaxValueValidator(LAST_DAY)],
    )


@require_safe
def index(request: Request) -> HttpResponse:
    form = DayForm(request.GET if "day" in request.GET else None)
    if form.is_valid():
        return redirect("replay:day", form.cleaned_data["day"])
    rounds = cleared_rounds(request.user).defer("weights", "congestion")
    context = {
        "page": paged(request, rounds, 20),
        "days": recent_days(),
        "today": timezone.localdate(),
        "form": form,
    }
    return render(request, "replay/index.html", context)


@require_safe
def round_page(request: Request, pk: int) -> HttpResponse:
    rounds = cleared_rounds(request.user)
    round = get_object_or_404(rounds, pk=pk)
    neighbours = rounds.filter(imported=round.imported).values_list("pk", flat=True)
    links = {
        "round": round,
        "earlier": neighbours.filter(pk__lt=pk).first(),
        "later": neighbours.filter(pk__gt=pk).last(),
    }
    return _page(request, "replay/round.html", _round(request, round) | links)


@require_safe
def round_file(request: Request, pk: int) -> HttpResponse:
    round = get_object_or_404(cleared_rounds(request.user), pk=pk)
    return download(offline_page(**_round(request, round)), f"replay-round-{pk}.html")


@require_safe
def day_page(request: Request, day: date) -> HttpResponse:
    links = {
        "day": day,
        "earlier": day - timedelta(days=1) if day > FIRST_DAY else None,
        "later": day + timedelta(days=1) if day <= timezone.localdate() else None,
    }
    return _page(request, "replay/day.html", _day(request, day) | links)


@require_safe
def day_file(request: Request, day: date) -> HttpResponse:
    return download(offline_page(**_day(request, day)), f"replay-{day}.html")


def _page(request: Request, template: str, context: dict[str, Any]) -> HttpResponse:
    return render(request, template, context | {"scripts": SCRIPTS, "styles": STYLES})


def _round(request: Request, round: Round) -> dict[str, Any]:
    start = "" if round.imported else f", from {clock(round.starts_at, '%H:%M on %d %b %Y')}"
    outcome = "published unproven and free of charge" if round.unproven else "cleared"
    return {
        "kind": "round",
        "title": f"{round}: {round.title}" if round.title else str(round),
        "summary": f"As it was {outcome}{start}. {_whose(request)}{_doubt(request, round)}",
        "data": round_replay(request.user, round),
    }


def _day(request: Request, day: date) -> dict[str, Any]:
    now = timezone.now()
    state = "What was reported, against what was granted"
    if day >= timezone.localdate():
        state += f", as of {when(now)}"
    return {
        "kind": "day",
        "title": f"{day:%A} {day.day} {day:%B %Y}",
        "summary": f"{state}. {_whose(request)}",
        "data": day_replay(request.user, day),
    }


def _doubt(request: Request, round: Round) -> str:
    if not round.bounded:
        return ""
    gap = money(round.gap, round.currency)
    own = round_view(request.user, round).accounts if request.user.is_operator else ()
    ranges = (f" Your exact charge is {money_range(a.exact, round.currency)}." for a in own if a.exact)
    return f" Time ran out before a full proof, but no schedule is worth over {gap} more.{''.join(ranges)}"


def _whose(request: Request) -> str:
    """Whoever passes the file on should know what is in it."""
    if request.user.oversees:
        return "It holds every operator’s bids and charges."
    return f"It holds the bids and charges of {request.user.operator} alone."
