"""What each operator owes, its credit limit, and its payments."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from auctions.mechanism.case.money import spelt
from auctions.models import Operator, User
from auctions.selectors.flights.numbers import with_numbers
from auctions.selectors.money import accounts
from auctions.selectors.money.invoices import invoices, with_unpaid
from auctions.selectors.money.ledger import ledger
from auctions.services.accounts.users import save_operator
from auctions.services.flights.disruptions import Decision
from auctions.services.money.payments import record_payment, reverse_payment
from frontend.access import Request, for_administrators, for_overseers
from frontend.administration.changes import form_page
from frontend.books.forms import PaymentForm, ReversalForm, TermsForm
from frontend.forms import posted
from frontend.operators.once import first_sending, form_token
from frontend.pages import paged

RECENT = 4


def summary(viewer: User, operator: Operator) -> dict[str, Any]:
    """For parts/summary.html."""
    return {
        "account": accounts.account(operator),
        "invoices": with_unpaid(invoices(viewer).filter(operator=operator)[:RECENT]),
        "payments": accounts.payments(viewer).filter(operator=operator)[:RECENT],
    }


def chosen_operator(request: Request) -> Operator | None:
    return (
        accounts.holders(request.user).filter(code=request.GET.get("operator", "").replace("\0", "")).first()
    )


@for_overseers
@require_safe
def index(request: Request) -> HttpResponse:
    rows = [accounts.account(operator) for operator in accounts.holders(request.user)]
    totals = {
        name: sum(getattr(row, name) for row in rows) for name in ("unpaid", "due", "uninvoiced", "paid")
    }
    return render(request, "books/index.html", {"accounts": rows, "totals": totals})


@for_overseers
@require_safe
def detail(request: Request, code: str) -> HttpResponse:
    operator = get_object_or_404(accounts.holders(request.user), code=code)
    page = paged(request, ledger(request.user).filter(operator=operator))
    context = {"operator": operator, "page": page, "entries": with_numbers(page)}
    return render(request, "books/account.html", context | summary(request.user, operator))


@for_administrators
def terms(request: Request, code: str) -> HttpResponse:
    operator = get_object_or_404(Operator, code=code)
    form = TermsForm(posted(request), operator)

    def change(_: Decision | None) -> str:
        save_operator(request.user, code, form.edits(), now=timezone.now())
        return f"{operator} is saved."

    return form_page(
        request,
        form,
        change,
        back=_page(operator),
        template="books/form.html",
        title=f"Limit and address of {operator}",
        intro="Its bids are refused, and its trips wait, if its unpaid balance and the most that its open "
        "bids could cost would pass the limit. Bids that are already filed stand. It is told of each change.",
    )


@require_safe
def payments(request: Request) -> HttpResponse:
    rows, operator = accounts.payments(request.user), chosen_operator(request)
    page = paged(request, rows.filter(operator=operator) if operator else rows)
    return render(request, "books/payments.html", {"page": page, "operator": operator})


@for_administrators
def record(request: Request) -> HttpResponse:
    operator = chosen_operator(request)
    form = PaymentForm(posted(request), initial={"operator": operator, "received_on": timezone.localdate()})

    def change(_: Decision | None) -> str:
        with first_sending(request) as first:
            if first:
                record_payment(request.user, **form.cleaned_data, now=timezone.now())
        amount = spelt(form.cleaned_data["amount"], request.market.currency)
        return f"Recorded {amount} from {form.cleaned_data['operator']}."

    return form_page(
        request,
        form,
        change,
        back=_page(operator) if operator else reverse("books:payments"),
        done=lambda: _page(form.cleaned_data["operator"]),
        template="books/form.html",
        title="Record a payment",
        intro="Money that has reached your account. It settles the operator's oldest invoice first.",
        submit="Record it",
        once=form_token(request),
    )


@for_administrators
def reverse_one(request: Request, payment_id: int) -> HttpResponse:
    payment = get_object_or_404(accounts.payments(request.user), pk=payment_id)
    form, amount = ReversalForm(posted(request)), spelt(payment.amount, request.market.currency)

    def change(_: Decision | None) -> str:
        reverse_payment(request.user, payment_id, form.cleaned_data["reason"], now=timezone.now())
        return f"{payment} is reversed."

    return form_page(
        request,
        form,
        change,
        back=_page(payment.operator),
        template="books/form.html",
        title=f"Reverse {amount} from {payment.operator}",
        intro="A payment is never changed. A second row undoes it, and you can then record the right one.",
        submit="Reverse it",
    )


def _page(operator: Operator) -> str:
    return reverse("books:account", args=[operator.code])
