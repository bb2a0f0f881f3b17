"""Every operator's aircraft: adding, grounding, releasing and retiring."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from auctions.models import Aircraft, Operator, flight_states
from auctions.selectors.fleet.applications import first_applications
from auctions.selectors.fleet.whereabouts import active_aircraft, position, positions
from auctions.selectors.flights.schedule import flights
from auctions.services.fleet import registry
from auctions.services.fleet.aircraft_types import change_aircraft
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.interventions import ground_aircraft, release_aircraft
from frontend.access import Request, for_administrators
from frontend.administration.changes import button, form_page
from frontend.administration.forms.accounts import AircraftForm, FleetForm
from frontend.administration.forms.flights import ReasonForm
from frontend.administration.forms.search import AircraftSearch
from frontend.forms import posted
from frontend.pages import paged


@for_administrators
def index(request: Request) -> HttpResponse:
    search = AircraftSearch(request.GET)
    page = paged(request, search.narrow(active_aircraft()))
    where = positions(Aircraft.objects.filter(pk__in=[aircraft.pk for aircraft in page]))
    context = {"search": search, "page": page, "rows": [(aircraft, where[aircraft.pk]) for aircraft in page]}
    return render(request, "administration/aircraft/index.html", context | first_applications(request.user))


@for_administrators
def add(request: Request, code: str) -> HttpResponse:
    operator = get_object_or_404(Operator, code=code)
    form = FleetForm(posted(request))

    def change(_: Decision | None) -> str:
        added = registry.add_aircraft(request.user, operator, form.aircraft(), now=timezone.now())
        return f"Aircraft added: {len(added)}."

    return form_page(
        request,
        form,
        change,
        back=reverse("administration:operator", args=[code]),
        title=f"Add aircraft to {operator}",
        intro="Each needs a free stand where it is parked. An operator's own users can add aircraft too.",
        submit="Add",
    )


@for_administrators
def detail(request: Request, registration: str) -> HttpResponse:
    aircraft, now = find(registration), timezone.now()
    form = AircraftForm(posted(request), aircraft)

    def change(decision: Decision | None) -> str:
        change_aircraft(request.user, registration, form.edits(), now=now, decision=decision)
        return f"{aircraft} is saved."

    return form_page(
        request,
        form,
        change,
        back=request.path,
        template="administration/aircraft/detail.html",
        aircraft=aircraft,
        position=position(aircraft),
        flights=flights().filter(flight_states.not_landed(now), aircraft=aircraft).order_by("begins_at"),
    )


@for_administrators
def ground(request: Request, registration: str) -> HttpResponse:
    aircraft, form = find(registration), ReasonForm(posted(request))

    def change(decision: Decision | None) -> str:
        reason = form.cleaned_data["reason"]
        ground_aircraft(request.user, registration, reason, now=timezone.now(), decision=decision)
        return f"{aircraft} is grounded."

    return form_page(
        request,
        form,
        change,
        back=_page(registration),
        title=f"Ground {aircraft}",
        intro="Flights that have not left are cancelled. It cannot bid until you release it.",
        submit="Ground it",
        previewed=True,
    )


@for_administrators
@require_POST
def release(request: Request, registration: str) -> HttpResponse:
    aircraft = find(registration)

    def change(_: Decision | None) -> str:
        release_aircraft(request.user, registration, now=timezone.now())
        return f"{aircraft} is released, and may bid again."

    return button(request, change, back=_page(registration))


@for_administrators
@require_POST
def retire(request: Request, registration: str) -> HttpResponse:
    aircraft = find(registration)

    def change(_: Decision | None) -> str:
        registry.retire_aircraft(request.user, registration, now=timezone.now())
        return f"{aircraft} has left the market."

    return button(request, change, back=_page(registration), done=reverse("administration:fleet"))


def find(registration: str) -> Aircraft:
    return get_object_or_404(active_aircraft(), registration=registration)


def _page(registration: str) -> str:
    return reverse("administration:aircraft", args=[registration])
