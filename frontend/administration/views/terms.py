"""The pricing rule, λ, congestion, weights, and the market's settings."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Count, Q
from django.http import Http404, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils import timezone

from auctions.formats.congestion import LONGEST_SPAN, UNLIMITED_SPAN, Curve
from auctions.formats.numerals import plain
from auctions.mechanism.case import Resource
from auctions.mechanism.feasibility.usage import congestion_cost
from auctions.models import Market, Operator
from auctions.selectors.market import checklist
from auctions.selectors.market import terms as selectors
from auctions.selectors.network.by_slot import CAPACITY_FIELDS
from auctions.selectors.network.places import TABLE_FIELDS, places
from auctions.services.flights.disruptions import Decision
from auctions.services.market.configuration import update_market
from auctions.services.market.terms import set_congestion, set_weights
from frontend.access import Request, for_administrators
from frontend.administration.changes import form_page
from frontend.administration.forms.base import RowForm
from frontend.administration.forms.terms import (
    CongestionForm,
    CurveForm,
    PricingForm,
    SettingsForm,
    WeightsForm,
)
from frontend.administration.words import RESOURCES, WEIGHTINGS
from frontend.forms import posted

FROM_THE_NEXT_ROUND = "Saved. It counts from the next round that opens."


@for_administrators
def settings(request: Request) -> HttpResponse:
    market = request.market
    return _market_page(
        request,
        SettingsForm(posted(request), market),
        "The settings are saved. An open round keeps the times that it opened with.",
        back=reverse("administration:index"),
        template="administration/terms/settings.html",
        cadence=market.slot_minutes * market.cadence_slots,
        horizon=market.slot_minutes * market.horizon_slots,
        safeguards=checklist.safeguards(market),
        book_keeping=checklist.book_keeping(market),
    )


@for_administrators
def index(request: Request) -> HttpResponse:
    market, everywhere = request.market, places()
    weights = selectors.weights(market)
    tables = [
        (place, [(r, getattr(place, field, None)) for r, field in TABLE_FIELDS.items()])
        for place in everywhere
    ]
    return _market_page(
        request,
        PricingForm(posted(request), market),
        FROM_THE_NEXT_ROUND,
        back=request.path,
        template="administration/terms/index.html",
        weighting=WEIGHTINGS[Market.Weighting(market.weighting)][0],
        weights=[(operator, plain(weights.get(operator.code, 1))) for operator in Operator.objects.all()],
        resources=RESOURCES,
        tables=tables,
        congested=any(table for _, row in tables for _, table in row),
    )


def _market_page(request: Request, form: RowForm, message: str, **page: Any) -> HttpResponse:
    def change(_: Decision | None) -> str:
        update_market(request.user, form.edits(), now=timezone.now())
        return message

    return form_page(request, form, change, **page)


@for_administrators
def weights(request: Request) -> HttpResponse:
    sizes = Count("fleet", filter=Q(fleet__retired_at=None))
    operators = list(Operator.objects.annotate(size=sizes).order_by("name"))
    form = WeightsForm(posted(request), request.market, operators)
    by_size = selectors.weights(Market(weighting=Market.Weighting.FLEET_SIZE))

    def change(_: Decision | None) -> str:
        set_weights(request.user, form.market_fields(), form.operator_fields(), now=timezone.now())
        return FROM_THE_NEXT_ROUND

    return form_page(
        request,
        form,
        change,
        back=reverse("administration:terms"),
        template="administration/terms/weights.html",
        rows=[(operator, form[key], by_size.get(operator.code)) for key, operator in form.operators.items()],
    )


@for_administrators
def congestion(request: Request) -> HttpResponse:
    resource = _resource(request)
    offered, wanted = places(resource), request.GET.getlist("place")
    form = CongestionForm(
        posted(request), resource, offered, [p for p in offered if not wanted or p.code in wanted]
    )

    def change(_: Decision | None) -> str:
        chosen = form.cleaned_data["places"]
        set_congestion(
            request.user, resource, chosen, form.curve(), now=timezone.now(), seen=form.submitted_seen
        )
        return FROM_THE_NEXT_ROUND

    return form_page(
        request,
        form,
        change,
        back=reverse("administration:terms"),
        template="administration/terms/congestion.html",
        name=RESOURCES[resource].lower(),
        weight=plain(request.market.congestion_weight),
        plot={place.code: getattr(place, CAPACITY_FIELDS[resource]) for place in offered},
    )


@for_administrators
def curve(request: Request) -> HttpResponse:
    """The live plot asks here, so that it shows exactly what saving would store."""
    form = CurveForm(request.GET)
    if not form.is_valid():
        return JsonResponse({"lines": [], "problem": next(iter(form.errors.values()))[0]})
    asked = request.GET.getlist("capacity")[:2]  # of the largest and the smallest place
    capacities = [int(text) if text.isdecimal() and len(text) < 6 else None for text in asked] or [None]
    return JsonResponse({"lines": _lines(form.curve(), capacities), "problem": ""})


def _lines(curve: Curve, capacities: Sequence[int | None]) -> list[dict[str, Any]]:
    lines = []
    for capacity in capacities:
        table = curve.table(capacity)
        counts = range(
            max(len(table), 2, 1 + (UNLIMITED_SPAN if capacity is None else min(capacity, LONGEST_SPAN)))
        )
        costs = [float(congestion_cost(table, count)) for count in counts]
        lines.append({"name": f"Capacity {'unlimited' if capacity is None else capacity}", "costs": costs})
    return lines


def _resource(request: Request) -> Resource:
    try:
        return Resource(request.GET.get("resource", Resource.STAND))
    except ValueError:
        raise Http404 from None
