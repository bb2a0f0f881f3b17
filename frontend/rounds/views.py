"""The pages of rounds, which every role reads, each seeing its own part."""

from datetime import timedelta
from typing import Any

from django import forms
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from auctions.downloads import download
from auctions.formats import case_file
from auctions.formats.errors import FormatError
from auctions.formats.exports.flights import flights
from auctions.formats.text import check_size
from auctions.mechanism.case import Pricing
from auctions.mechanism.case.labels import limit_label
from auctions.models import LedgerEntry, Round
from auctions.selectors.bidding import menus as menu_selectors
from auctions.selectors.fees.tariff import Tariff
from auctions.selectors.fees.words import in_order
from auctions.selectors.flights.cancellations import cancelled_legs, cancelled_routes
from auctions.selectors.flights.schedule import committed_case
from auctions.selectors.market.attention import failure
from auctions.selectors.market.terms import get_market
from auctions.selectors.money.ledger import ledger
from auctions.selectors.rounds import exports, records, verification
from auctions.selectors.rounds import lookup as selectors
from auctions.selectors.rounds.results import round_view
from auctions.services.rounds.lifecycle import IMPORT_TIME_LIMIT, import_round
from frontend.access import Request, for_administrators, for_overseers
from frontend.forms import UploadField, add_problems, posted
from frontend.pages import paged
from frontend.rounds import rows
from frontend.rounds.gap import GapField, percent
from frontend.rounds.pricing import PRICING


class CaseForm(forms.Form):
    file = UploadField(label="Case file", most=case_file.MAX_BYTES, accept=".json")
    max_gap = GapField(required=False)
    seconds = forms.IntegerField(
        label="Time to clear, seconds",
        required=False,
        min_value=1,
        max_value=IMPORT_TIME_LIMIT.seconds,
        initial=IMPORT_TIME_LIMIT.seconds,
        help_text="A round that is proven sooner ends sooner.",
    )

    def terms(self) -> dict[str, Any]:
        seconds = self.cleaned_data["seconds"] or IMPORT_TIME_LIMIT.seconds
        return {"max_gap": self.cleaned_data["max_gap"], "time_limit": timedelta(seconds=seconds)}


class RecordForm(forms.Form):
    file = UploadField(label="Record", most=case_file.MAX_BYTES, accept=".json")


def index(request: Request) -> HttpResponse:
    listed = selectors.rounds(request.user).defer("weights", "congestion")
    page = paged(request, listed, 25)
    if request.user.oversees:
        outcomes = records.outcomes(request.user).filter(round__in=list(page))
        by_round = dict(outcomes.values_list("round", "revenue"))
    else:
        charges = ledger(request.user).filter(round__in=list(page), kind=LedgerEntry.Kind.CHARGE)
        by_round = dict(charges.values_list("round", "amount"))
    listing = [(round, by_round.get(round.pk)) for round in page]
    return render(
        request, "rounds/index.html", {"page": page, "listing": listing, "head": selectors.chain_head()}
    )


def detail(request: Request, pk: int) -> HttpResponse:
    viewer, round = request.user, _round(request, pk)
    context: dict[str, Any] = {"round": round}
    if round.status == Round.Status.OPEN:
        context["filed"] = menu_selectors.menu_counts(viewer, round)
    elif round.pending:
        context["progress"] = selectors.progress(round)
    elif round.status == Round.Status.FAILED:
        context["failure"] = failure(round, timezone.now())
    elif round.status == Round.Status.CLEARED:
        view = round_view(viewer, round)
        page = paged(request, [flight for flight in flights(view.case, view.allocation) if flight.route])
        cancelled = cancelled_legs(round)
        context |= {
            "view": view,
            "outcome": records.outcomes(viewer).get(round=round) if viewer.oversees else None,
            "page": page,
            "flights": [
                rows.flight_row(view.case, flight)
                | {"cancelled": cancelled.get((flight.aircraft.id, flight.number))}
                for flight in page
            ],
            "disturbed": round.reservations.filter(flights__disruption__isnull=False).exists(),
        }
    return render(request, "rounds/detail.html", context)


def progress(request: Request, pk: int) -> HttpResponse:
    round = _round(request, pk)
    solves = selectors.progress(round) if round.pending else selectors.Progress(0, 0)
    return JsonResponse({"state": round.status, "done": solves.done, "total": solves.total})


def menus(request: Request, pk: int) -> HttpResponse:
    round = _round(request, pk)
    context: dict[str, Any] = {"round": round}
    if round.closed_at:
        view = round_view(request.user, round)
        page = paged(request, view.bidders, 20)
        context |= {"page": page, "menus": [rows.menu_row(view, aircraft) for aircraft in page]}
        context["losses"] = cancelled_routes(round)
    return render(request, "rounds/menus.html", context)


def terms(request: Request, pk: int) -> HttpResponse:
    round = _round(request, pk)
    name, guarantees = PRICING[Pricing(round.pricing)]
    context: dict[str, Any] = {"round": round, "pricing": name, "guarantees": guarantees}
    context["fees"] = in_order(Tariff.of_round(round).for_flights)
    if round.closed_at or round.status == Round.Status.OPEN:
        case = round_view(request.user, round).case if round.closed_at else committed_case(round)
        context |= {
            "seed": case.seed if round.closed_at else None,
            "operators": sorted(case.operators.values(), key=lambda operator: operator.name),
            "places": rows.place_rows(case),
            "limits": [limit_label(limit, case) for limit in case.limits],
        }
    return render(request, "rounds/terms.html", context)


def receipts(request: Request, pk: int) -> HttpResponse:
    round, sought = _round(request, pk), request.GET.get("find", "").strip().lower()
    page = paged(request, [r for r in menu_selectors.published_receipts(round) if r.startswith(sought)])
    known = menu_selectors.menus(request.user).filter(receipt__in=list(page)).prefetch_related(None)
    by_receipt = {menu.receipt: menu for menu in known}
    listing = [(receipt, by_receipt.get(receipt)) for receipt in page]
    return render(
        request, "rounds/receipts.html", {"round": round, "page": page, "listing": listing, "sought": sought}
    )


@for_overseers
def verify(request: Request, pk: int) -> HttpResponse:
    round = _round(request, pk, status=Round.Status.CLEARED)
    return render(
        request,
        "rounds/verify.html",
        {"round": round, "checks": verification.verify_round(request.user, round)},
    )


@for_overseers
def verify_file(request: Request) -> HttpResponse:
    form = RecordForm(posted(request), request.FILES or None)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        try:
            check_size(form.cleaned_data["file"], case_file.MAX_BYTES)  # the reader's own limit is higher
            record, context["checks"] = verification.verify_file(request.user, form.cleaned_data["file"])
            context["number"] = record.round_id
        except FormatError as error:
            add_problems(form, error.problems)
    return render(request, "rounds/verify_file.html", context)


def export(request: Request, pk: int, name: str) -> HttpResponse:
    if name not in exports.EXPORTS:
        raise Http404
    round = _round(request, pk, status=Round.Status.CLEARED)
    return download(exports.export(request.user, round, name), f"round-{round.pk}-{name}")


@for_administrators
def import_case(request: Request) -> HttpResponse:
    form = CaseForm(
        posted(request), request.FILES or None, initial={"max_gap": percent(get_market().max_gap)}
    )
    if form.is_valid():
        try:
            data, title = form.cleaned_data["file"], str(request.FILES["file"])
            round = import_round(request.user, data, title, now=timezone.now(), **form.terms())
        except FormatError as error:
            add_problems(form, error.problems)
        else:
            return redirect("rounds:detail", round.pk)
    return render(request, "rounds/import.html", {"form": form})


def _round(request: Request, pk: int, **only: Any) -> Round:
    return get_object_or_404(selectors.rounds(request.user), pk=pk, **only)
