"""Invoices: listing, issuing, printing and downloading. An operator sees its own."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from auctions.downloads import download_sheets
from auctions.selectors.money.invoices import invoice_table, invoices, last_month, month_is_due, with_unpaid
from auctions.services.flights.disruptions import Decision
from auctions.services.market.configuration import update_market
from auctions.services.money.invoicing import issue_invoices
from frontend.access import Request, for_administrators
from frontend.administration.changes import button, form_page
from frontend.books.accounts import chosen_operator
from frontend.books.forms import InvoicingForm
from frontend.forms import posted
from frontend.pages import paged


@require_safe
def index(request: Request) -> HttpResponse:
    rows, operator, now = invoices(request.user), chosen_operator(request), timezone.now()
    page = paged(request, rows.filter(operator=operator) if operator else rows)
    due = last_month(request.market, now) if month_is_due(request.market, now) else None
    context = {"page": page, "invoices": with_unpaid(page), "operator": operator, "due": due}
    return render(request, "books/invoices.html", context)


@require_safe
def detail(request: Request, number: int) -> HttpResponse:
    (invoice,) = with_unpaid([get_object_or_404(invoices(request.user), number=number)])
    return render(request, "books/invoice.html", {"invoice": invoice})


@require_safe
def sheet(request: Request, number: int, kind: str) -> HttpResponse:
    table = invoice_table(get_object_or_404(invoices(request.user), number=number))
    return download_sheets({"Invoice": table}, f"invoice-{number}", kind)


@for_administrators
@require_POST
def issue(request: Request) -> HttpResponse:
    def change(_: Decision | None) -> str:
        issued = issue_invoices(request.user, now=timezone.now())
        return f"Invoices issued: {len(issued)}." if issued else "There was nothing to invoice."

    return button(request, change, back=reverse("books:invoices"))


@for_administrators
def settings(request: Request) -> HttpResponse:
    form = InvoicingForm(posted(request), request.market)

    def change(_: Decision | None) -> str:
        update_market(request.user, form.edits(), now=timezone.now())
        return "The invoice settings are saved."

    return form_page(
        request,
        form,
        change,
        back=reverse("books:invoices"),
        template="books/form.html",
        title="Invoice settings",
        intro="They hold for invoices from now on. One that has been issued never changes.",
    )
