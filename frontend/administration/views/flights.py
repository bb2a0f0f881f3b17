"""The granted schedule, and what the administrator may do to it."""

from datetime import datetime
from typing import Any

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from auctions.models import Disruption, Market, Reservation, flight_states
from auctions.selectors.fleet.whereabouts import active_aircraft, priority_position
from auctions.selectors.flights.schedule import flights
from auctions.selectors.money.ledger import ledger, repricings
from auctions.services.flights import give_backs
from auctions.services.flights import interventions as services
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.priority import (
    LongWaitError,
    admit_emergency_aircraft,
    place_priority_flight,
    priority_legs,
)
from frontend.access import Request, for_administrators, for_overseers
from frontend.administration.changes import button, form_page
from frontend.administration.forms.flights import PriorityForm, ReasonForm, RegistrationForm
from frontend.administration.forms.search import FlightSearch
from frontend.administration.views.aircraft import find
from frontend.forms import posted, slot_choices
from frontend.pages import paged
from frontend.templatetags.market import clock


@for_administrators
def index(request: Request) -> HttpResponse:
    search = FlightSearch(request.GET)
    rows = flights().unfinished(now := timezone.now()).order_by("begins_at", "id")
    if search.looks_back:
        rows = (
            flights().exclude(flight_states.not_landed(now), cancelled_at=None).order_by("-begins_at", "-id")
        )
    context = {"search": search, "page": paged(request, search.narrow(rows))}
    return render(request, "administration/flights/index.html", context)


@for_administrators
def cancel(request: Request, reservation_id: int) -> HttpResponse:
    reservation, form = get_object_or_404(Reservation, pk=reservation_id), ReasonForm(posted(request))

    def change(decision: Decision | None) -> str:
        reason = form.cleaned_data["reason"]
        services.cancel_reservation(
            request.user, reservation_id, reason, now=timezone.now(), decision=decision
        )
        return f"{reservation.aircraft}'s flight is cancelled, and its operator is told."

    return form_page(
        request,
        form,
        change,
        back=reverse("administration:flights"),
        title=f"Cancel {reservation.aircraft}'s flight",
        intro="Every leg that has not left is cancelled. Its operator then pays only for what it keeps.",
        flights=flights().filter(reservation=reservation),
        submit="Continue",
        previewed=True,
    )


@for_administrators
@require_POST
def give_back(request: Request, reservation_id: int) -> HttpResponse:
    reservation = get_object_or_404(Reservation, pk=reservation_id)

    def change(decision: Decision | None) -> str:
        give_backs.confirm_give_back(request.user, reservation_id, now=timezone.now(), decision=decision)
        return f"{reservation.aircraft}'s flight is given back."

    return button(request, change, back=reverse("administration:index"))


@for_administrators
def choose_aircraft(request: Request) -> HttpResponse:
    """The first step of a priority flight. An unknown registration is added only when that is confirmed."""
    form = RegistrationForm(posted(request))
    typed = form.cleaned_data["registration"] if form.is_valid() else ""
    if typed and (known := active_aircraft().filter(registration__iexact=typed).first()):
        return redirect("administration:priority", known.registration)
    page: dict[str, Any] = {
        "back": reverse("administration:flights"),
        "unknown": typed,
        "fleet": active_aircraft().filter(grounded=False).values_list("registration", "operator__name"),
    }
    template = "administration/flights/choose_aircraft.html"
    if request.POST.get("admit") != typed:
        return render(request, template, {"form": form, **page})

    def change(_: Decision | None) -> str:
        aircraft = admit_emergency_aircraft(request.user, typed, now=timezone.now())
        return f"{aircraft} is added to {aircraft.operator}, outside the network."

    return form_page(
        request,
        form,
        change,
        done=lambda: reverse("administration:priority", args=[typed]),
        template=template,
        **page,
    )


@for_administrators
def priority(request: Request, registration: str) -> HttpResponse:
    aircraft, now = find(registration), timezone.now()
    start = priority_position(aircraft, now)
    form = PriorityForm(posted(request), _slots(request.market, now), start)

    def change(decision: Decision | None) -> str:
        purpose, through = form.cleaned_data["purpose"], form.cleaned_data["through_closures"]
        try:
            legs = priority_legs(request.market, aircraft, form.hops(), now, through)
        except LongWaitError as error:
            form.offer(error.legs)
            raise
        place_priority_flight(
            request.user, registration, legs, purpose, now=now, decision=decision, through_closures=through
        )
        return f"{aircraft} has a priority flight, arriving at {clock(legs[0].arrives_at)}."

    return form_page(
        request,
        form,
        change,
        back=reverse("administration:flights"),
        template="administration/flights/priority.html",
        aircraft=aircraft,
        start=start,
    )


def _slots(market: Market, now: datetime) -> list[tuple[str, str]]:
    return slot_choices(market.grid_after(now), services.reach(market))


@for_overseers
@require_safe
def disruptions(request: Request) -> HttpResponse:
    cancelled = Count("flights__reservation", filter=Q(flights__cancelled_at__isnull=False), distinct=True)
    rows = Disruption.objects.select_related("actor").annotate(cancelled=cancelled).order_by("-id")
    return render(request, "administration/flights/disruptions.html", {"page": paged(request, rows)})


@for_overseers
@require_safe
def disruption(request: Request, disruption_id: int) -> HttpResponse:
    row = get_object_or_404(Disruption.objects.select_related("actor"), pk=disruption_id)
    own = flights().filter(disruption=row).order_by("begins_at", "id")
    # The first release refunded a share of the charge, with no repricing.
    refunds = ledger(request.user).filter(
        repricing=None, reservation__in=own.cancelled().values("reservation")
    )
    repriced = repricings(request.user).filter(disruption=row).select_related("entry")
    context = {"disruption": row, "flights": own, "refunds": refunds, "repricings": repriced}
    return render(request, "administration/flights/disruption.html", context)
