"""What the operator has been charged and refunded."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from auctions.downloads import download_sheets
from auctions.selectors.flights.numbers import with_numbers
from auctions.selectors.money.ledger import repricings
from auctions.selectors.money.statement import statement
from frontend.access import Request, for_operators
from frontend.operators.forms import PeriodForm
from frontend.pages import paged


@for_operators
@require_safe
def index(request: Request) -> HttpResponse:
    form = PeriodForm(request.GET)
    if not form.is_valid():
        return render(request, "operators/statement.html", {"form": form})
    account = statement(request.user, request.market.zone, **form.cleaned_data)
    page = paged(request, account.entries)
    context = {"form": form, "statement": account, "page": page, "entries": with_numbers(page)}
    context["repricing"] = sorted(set(repricings(request.user).unsettled().values_list("round", flat=True)))
    return render(request, "operators/statement.html", context)


@for_operators
@require_safe
def export(request: Request, kind: str) -> HttpResponse:
    form = PeriodForm(request.GET)
    if not form.is_valid():
        return render(request, "operators/statement.html", {"form": form})
    account = statement(request.user, request.market.zone, **form.cleaned_data)
    name = "-".join(["statement", *(str(day) for day in form.cleaned_data.values() if day)])
    return download_sheets({"Statement": account.table()}, name, kind)
