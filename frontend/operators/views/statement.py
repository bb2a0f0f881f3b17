"""What the operator has been charged, invoiced and has paid."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from auctions.downloads import download_sheets
from auctions.selectors.flights.numbers import with_numbers
from auctions.selectors.money.credit import own_credit
from auctions.selectors.money.ledger import repricings
from auctions.selectors.money.statement import statement
from frontend.access import Request, for_operators
from frontend.books.accounts import summary
from frontend.operators.forms import PeriodForm
from frontend.pages import paged


@for_operators
@require_safe
def index(request: Request) -> HttpResponse:
    form = PeriodForm(request.GET)
    if not form.is_valid():
        return _page(request, {"form": form})
    account = statement(request.user, request.market.zone, **form.cleaned_data)
    page = paged(request, account.entries)
    context = {"form": form, "statement": account, "page": page, "entries": with_numbers(page)}
    context["repricing"] = sorted(set(repricings(request.user).unsettled().values_list("round", flat=True)))
    return _page(request, context)


@for_operators
@require_safe
def export(request: Request, kind: str) -> HttpResponse:
    form = PeriodForm(request.GET)
    if not form.is_valid():
        return _page(request, {"form": form})
    account = statement(request.user, request.market.zone, **form.cleaned_data)
    name = "-".join(["statement", *(str(day) for day in form.cleaned_data.values() if day)])
    return download_sheets({"Statement": account.table()}, name, kind)


def _page(request: Request, context: dict[str, Any]) -> HttpResponse:
    assert request.user.operator
    context |= summary(request.user, request.user.operator)
    context["credit"] = own_credit(request.user, timezone.now())
    return render(request, "operators/statement.html", context)
