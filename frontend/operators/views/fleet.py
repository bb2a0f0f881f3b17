"""Adding, changing, grounding, swapping and retiring aircraft."""

from collections.abc import Callable
from datetime import datetime

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from auctions.downloads import download_sheets
from auctions.models import AircraftType, Application
from auctions.selectors.bidding.desk import own_fleet
from auctions.selectors.fleet.applications import first_applications
from auctions.selectors.fleet.whereabouts import parked_beside, position, positions
from auctions.selectors.network.by_slot import place_names
from auctions.services.errors import RefusedError
from auctions.services.fleet import applications, registry
from auctions.services.fleet.aircraft_types import change_aircraft
from auctions.services.fleet.fleet_sheets import FleetChange, change_fleet, fleet_template, read_fleet_change
from auctions.services.fleet.swapping import swap_aircraft
from auctions.services.flights.interventions import ground_aircraft, release_aircraft
from frontend.access import Request, for_operators
from frontend.forms import add_problems, posted
from frontend.operators.forms import AircraftForm, SheetForm, TurnaroundForm
from frontend.operators.itinerary import OUTSIDE
from frontend.operators.previews import pack_fleet, unpack_fleet
from frontend.operators.shortcuts import own_aircraft
from frontend.pages import paged


@for_operators
@require_http_methods(["GET", "HEAD", "POST"])
def index(request: Request) -> HttpResponse:
    form = AircraftForm(posted(request))
    if form.is_valid():
        new = registry.NewAircraft(**form.cleaned_data)
        try:
            change_fleet(request.user, FleetChange([new], {}), now=timezone.now())
        except RefusedError as error:
            add_problems(form, error.problems)
        else:
            waits = request.market.approval_required
            outcome = "waits for the administrator's approval" if waits else "is in your fleet"
            messages.success(request, f"{new.registration} {outcome}.")
            return redirect("desk:fleet")
    shown = paged(request, own_fleet(request.user), 100)
    where = positions(own_fleet(request.user).filter(pk__in=[aircraft.pk for aircraft in shown]))
    rows = [(aircraft, where[aircraft.pk]) for aircraft in shown]
    return render(
        request,
        "operators/fleet.html",
        {"form": form, "page": shown, "rows": rows, "types": AircraftType.objects.all()}
        | first_applications(request.user),
    )


@for_operators
@require_http_methods(["GET", "HEAD", "POST"])
def aircraft(request: Request, registration: str) -> HttpResponse:
    row = own_aircraft(request, registration)
    initial = {"type": row.type, "turnaround_minutes": row.turnaround_minutes}
    form = TurnaroundForm(posted(request), initial=initial)
    form.fields["type"].disabled = registry.with_fixed_type(
        own_fleet(request.user).filter(pk=row.pk)
    ).exists()
    if form.is_valid():
        minutes = form.cleaned_data["turnaround_minutes"]
        fields = {name: value for name, value in form.cleaned_data.items() if name in form.data}
        try:
            change_aircraft(request.user, registration, fields, now=timezone.now())
        except RefusedError as error:
            add_problems(form, error.problems)
        else:
            messages.success(request, f"{row} is saved, and turns around in {minutes} min.")
            return redirect("desk:fleet")
    now = timezone.now()
    context = {"aircraft": row, "position": position(row), "form": form, "beside": parked_beside(row, now)}
    return render(request, "operators/aircraft.html", context | {"waiting": row.flights.waiting(now).count()})


@for_operators
@require_POST
def ground(request: Request, registration: str) -> HttpResponse:
    def act(now: datetime) -> str:
        ground_aircraft(request.user, registration, request.POST.get("reason", ""), now=now)
        return f"{registration} is grounded. It bids for nothing until you release it."

    return _act(request, registration, act)


@for_operators
@require_POST
def release(request: Request, registration: str) -> HttpResponse:
    def act(now: datetime) -> str:
        release_aircraft(request.user, registration, now=now)
        return f"{registration} is released, and may bid again."

    return _act(request, registration, act)


@for_operators
@require_POST
def swap(request: Request, registration: str) -> HttpResponse:
    def act(now: datetime) -> str:
        other = own_aircraft(request, request.POST.get("other", "").replace("\0", "")).registration
        count = swap_aircraft(request.user, registration, other, now=now)
        return f"{registration} and {other} are swapped. Flights that changed aircraft: {count}."

    return _act(request, registration, act)


def _act(request: Request, registration: str, act: Callable[[datetime], str]) -> HttpResponse:
    own_aircraft(request, registration)
    try:
        messages.success(request, act(timezone.now()))
    except RefusedError as error:
        messages.error(request, "\n".join(problem.cause for problem in error.problems))
    return redirect("desk:aircraft", registration)


@for_operators
@require_POST
def retire(request: Request, registration: str) -> HttpResponse:
    row = own_aircraft(request, registration)
    try:
        registry.retire_aircraft(request.user, registration, now=timezone.now())
    except RefusedError as error:
        messages.error(request, str(error))
        return redirect("desk:aircraft", registration)
    messages.success(request, f"{row} is retired. Its menus and flights stay in your history.")
    return redirect("desk:fleet")


@for_operators
@require_POST
def withdraw(request: Request, application_id: int) -> HttpResponse:
    try:
        applications.withdraw(request.user, application_id, now=timezone.now())
    except Application.DoesNotExist:
        messages.error(request, "It no longer waits: it has been decided, changed or withdrawn.")
    else:
        messages.success(request, "The application is withdrawn.")
    return redirect("desk:fleet")


@for_operators
@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: Request) -> HttpResponse:
    form = SheetForm(posted(request), request.FILES or None)
    if not form.is_valid():
        return render(request, "operators/fleet_upload.html", {"form": form})
    try:
        change = read_fleet_change(request.user, form.cleaned_data["sheet"], now=timezone.now())
    except RefusedError as error:
        return render(request, "operators/fleet_upload.html", {"form": form, "problems": error.problems})
    return _preview(request, change)


@for_operators
@require_POST
def confirm(request: Request) -> HttpResponse:
    change = unpack_fleet(request.user, request.POST.get("change", ""))
    try:
        change_fleet(request.user, change, now=timezone.now())
    except RefusedError as error:
        return _preview(request, change, problems=error.problems)
    added = "sent for approval" if request.market.approval_required else "added"
    counts = f"Aircraft {added}: {len(change.added)}. Turnarounds changed: {len(change.turnarounds)}."
    messages.success(request, counts + (f" Types changed: {len(change.types)}." if change.types else ""))
    return redirect("desk:fleet")


def _preview(request: Request, change: FleetChange, **context: object) -> HttpResponse:
    names = place_names()
    added = [(new, names.get(new.base, new.base) if new.base else OUTSIDE) for new in change.added]
    context |= {
        "added": added,
        "changed": [(name, change.types.get(name), change.turnarounds.get(name)) for name in change.changed],
        "warnings": change.warnings,
        "packed": pack_fleet(request.user, change),
    }
    return render(request, "operators/fleet_preview.html", context)


@for_operators
@require_safe
def template(request: Request, kind: str) -> HttpResponse:
    return download_sheets(fleet_template(request.user), "fleet", kind)
