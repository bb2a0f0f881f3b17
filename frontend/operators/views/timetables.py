"""Timetables: the list, and the form with its next departures."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from auctions.formats.text import folded
from auctions.models import Timetable
from auctions.selectors.trips.free_times import quote_timetable
from auctions.selectors.trips.timetables import timetables
from auctions.services.errors import RefusedError
from auctions.services.trips.timetables import draft_timetable, end_timetable, save_timetable
from frontend.access import Request, for_operators
from frontend.forms import posted
from frontend.operators.trips.places import aircraft_at, offer_places
from frontend.operators.trips.timetable_form import TimetableForm, next_days
from frontend.operators.trips.words import next_in_words, pattern_in_words
from frontend.pages import paged


def _own(request: Request, timetable_id: int | None) -> Timetable | None:
    return get_object_or_404(timetables(request.user), pk=timetable_id) if timetable_id is not None else None


@for_operators
@require_safe
def index(request: Request) -> HttpResponse:
    own, now = list(timetables(request.user)), timezone.now()
    words = [folded(word) for word in request.GET.get("q", "").split()]
    found = [t for t in own if all(w in folded(f"{t.reference} {t.origin} {t.destination}") for w in words)]
    page = paged(request, found)
    rows = [(t, pattern_in_words(t), next_in_words(t, request.market, now)) for t in page]
    return render(request, "operators/timetables/index.html", {"page": page, "rows": rows, "size": len(own)})


@for_operators
@require_http_methods(["GET", "HEAD", "POST"])
def form(request: Request, timetable_id: int | None = None) -> HttpResponse:
    timetable, now = _own(request, timetable_id), timezone.now()
    typed = TimetableForm(posted(request), request.user, request.market, timetable)
    context: dict[str, Any] = {}
    if "check" in request.POST:
        context = _hints(request, timetable)
        typed.errors.clear()
    elif saved := typed.attempt(lambda edits: save_timetable(request.user, timetable_id, edits, now=now)):
        trips = f"{reverse('desk:index')}?timetable={saved.pk}"
        text = format_html('{} is saved, and bids by itself. <a href="{}">See its trips</a>.', saved, trips)
        messages.success(request, text)
        return redirect("desk:timetables")
    elif timetable and not typed.is_bound:
        context = {"draft": timetable, "days": next_days(timetable, request.market, now)}
    context |= {"form": typed, "timetable": timetable, "map": offer_places(typed)}
    return render(request, "operators/timetables/form.html", context)


@for_operators
@require_POST
def check(request: Request, timetable_id: int | None = None) -> HttpResponse:
    """The next departures of what is typed. It stores nothing."""
    return render(request, "operators/timetables/next.html", _hints(request, _own(request, timetable_id)))


def _hints(request: Request, timetable: Timetable | None) -> dict[str, Any]:
    data, now = request.POST.copy(), timezone.now()
    data["bid"] = data.get("bid", "").strip() or "1"  # its departures do not depend on it
    typed = TimetableForm(data, request.user, request.market, timetable)
    draft = typed.attempt(lambda _: draft_timetable(request.user, typed.row_id, typed.row_values(), now=now))
    if draft is None:
        return {"faults": typed.faults()}
    return {
        "draft": draft,
        "days": next_days(draft, request.market, now),
        "quote": quote_timetable(request.user, draft, now),
        "nobody_there": not (draft.may_fetch or aircraft_at(request.user)[draft.origin.code]),
    }


@for_operators
@require_POST
def end(request: Request, timetable_id: int) -> HttpResponse:
    timetable = _own(request, timetable_id)
    try:
        end_timetable(request.user, timetable_id, now=timezone.now())
    except RefusedError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, f"{timetable} is ended. Its flights that are granted still fly.")
    return redirect("desk:timetables")
