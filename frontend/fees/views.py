from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from auctions.mechanism.case.money import spelt
from auctions.models import Fee
from auctions.selectors.fees.loopholes import loopholes
from auctions.selectors.fees.tariff import Tariff, all_fees
from auctions.selectors.fees.words import PURPOSES, in_order, takes_effect
from auctions.selectors.money.ledger import ledger
from auctions.selectors.rounds.lookup import open_round
from auctions.services.flights.disruptions import Decision
from auctions.services.money.fees import end_fee, post_fee, waive_fee
from frontend.access import Request, for_administrators
from frontend.administration.changes import button, form_page
from frontend.books.forms import ReversalForm
from frontend.fees.forms import FeeForm
from frontend.forms import posted


@require_safe
def index(request: Request) -> HttpResponse:
    tariff, round = Tariff.posted(request.market), open_round()
    fees = in_order(tariff.fees)
    context = {
        "kinds": [(kind, purpose, [f for f in fees if f.kind == kind]) for kind, purpose in PURPOSES.items()],
        "earlier": round if round and set(Tariff.of_round(round).fees) != set(tariff.fees) else None,
        "loopholes": loopholes(tariff) if request.user.is_administrator else [],
    }
    return render(request, "fees/index.html", context)


@for_administrators
def post(request: Request, fee_id: int | None = None) -> HttpResponse:
    """A new fee of the ?kind=, or one in place of another."""
    old = get_object_or_404(all_fees(), pk=fee_id) if fee_id is not None else None
    name = old.kind if old else request.GET.get("kind", Fee.Kind.LANDING)
    if name not in Fee.Kind.values:
        raise Http404("There is no such kind of fee.")
    kind = Fee.Kind(name)
    form = FeeForm(posted(request), kind, request.market.currency, old)

    def change(_: Decision | None) -> str:
        fee = post_fee(request.user, form.fixed | form.cleaned_data, now=timezone.now())
        return f"{fee} is posted, and holds {takes_effect(kind)}."

    return form_page(
        request,
        form,
        change,
        back=reverse("fees:index"),
        template="books/form.html",
        title=old or f"New {Fee(kind=kind)}".capitalize(),
        intro=f"{PURPOSES[kind]} It holds {takes_effect(kind)}, and operators are told.",
        submit="Post the fee",
    )


@for_administrators
@require_POST
def end(request: Request, fee_id: int) -> HttpResponse:
    fee = get_object_or_404(all_fees(), pk=fee_id)

    def change(_: Decision | None) -> str:
        return f"{end_fee(request.user, fee_id, now=timezone.now())} is ended, {takes_effect(fee.kind)}."

    return button(request, change, back=reverse("fees:index"))


@for_administrators
def waive(request: Request, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(ledger(request.user).fees(), pk=entry_id, reverses=None)
    form = ReversalForm(posted(request))

    def change(_: Decision | None) -> str:
        waive_fee(request.user, entry_id, form.cleaned_data["reason"], now=timezone.now())
        return "The fee is waived."

    return form_page(
        request,
        form,
        change,
        back=reverse("books:account", args=[entry.operator.code]),
        template="books/form.html",
        title=f"Waive {spelt(entry.amount, request.market.currency)} for {entry.operator}",
        intro=f"{entry.description} A second row takes it back, for good.",
        submit="Waive it",
    )
