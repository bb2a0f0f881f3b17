"""Aircraft types: listing, adding, changing and removing."""

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from auctions.models import AircraftType
from auctions.selectors.fleet.whereabouts import active_aircraft
from auctions.services.edit_conflicts import as_new
from auctions.services.fleet.aircraft_types import remove_type, save_type
from auctions.services.flights.disruptions import Decision
from frontend.access import Request, for_administrators
from frontend.administration.changes import Change, button, form_page
from frontend.administration.forms.aircraft_types import AircraftTypeForm
from frontend.forms import posted


@for_administrators
def index(request: Request) -> HttpResponse:
    types = AircraftType.objects.annotate(count=Count("aircraft", filter=Q(aircraft__retired_at=None)))
    context = {
        "types": types.order_by("name"),
        "untyped": active_aircraft().filter(type=None).count(),
    }
    return render(request, "administration/aircraft/types.html", context)


@for_administrators
def add(request: Request) -> HttpResponse:
    form = AircraftTypeForm(posted(request), AircraftType())

    def change(_: Decision | None) -> str:
        added = save_type(request.user, form.cleaned_data["code"], as_new(form.edits()), now=timezone.now())
        return f"{added} is added."

    return _type_page(request, form, change)


@for_administrators
def edit(request: Request, code: str) -> HttpResponse:
    row = get_object_or_404(AircraftType, code=code)
    form = AircraftTypeForm(posted(request), row)

    def change(decision: Decision | None) -> str:
        return (
            f"{save_type(request.user, code, form.edits(), now=timezone.now(), decision=decision)} is saved."
        )

    return _type_page(request, form, change, type=row)


@for_administrators
@require_POST
def remove(request: Request, code: str) -> HttpResponse:
    row = get_object_or_404(AircraftType, code=code)

    def change(_: Decision | None) -> str:
        remove_type(request.user, code, now=timezone.now())
        return f"{row} is removed."

    back = reverse("administration:type", args=[code])
    return button(request, change, back=back, done=reverse("administration:types"))


def _type_page(
    request: Request, form: AircraftTypeForm, change: Change, type: AircraftType | None = None
) -> HttpResponse:
    back = reverse("administration:types")
    return form_page(
        request, form, change, back=back, template="administration/aircraft/type.html", type=type
    )
