"""Editing, extending or lifting a closure as one."""

from datetime import timedelta

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from auctions.models import Closure
from auctions.selectors.network.closures import closures
from auctions.selectors.network.places import places
from auctions.services.edit_conflicts import SEEN, fingerprint
from auctions.services.errors import ConflictError
from auctions.services.flights.disruptions import Decision
from auctions.services.network import closures as services
from frontend.access import Request, for_administrators
from frontend.administration.changes import button, form_page
from frontend.administration.forms.capacity import ClosureEditForm
from frontend.forms import posted
from frontend.templatetags.market import clock

EXTENSION = timedelta(minutes=30)


@for_administrators
def edit(request: Request, closure_id: int) -> HttpResponse:
    now, closure = timezone.now(), get_object_or_404(closures(), pk=closure_id)
    form = ClosureEditForm(posted(request), closure, places(), now)

    def change(decision: Decision | None) -> str:
        edits = form.edits()
        return standing(services.change_closure(request.user, closure_id, edits, now=now, decision=decision))

    return form_page(
        request,
        form,
        change,
        back=reverse("administration:capacity"),
        title="Edit a closure",
        intro="Once it has begun, a place that you add closes now, and one that you leave out reopens now.",
        previewed=True,
    )


@for_administrators
@require_POST
def extend(request: Request, closure_id: int) -> HttpResponse:
    closure = get_object_or_404(closures(), pk=closure_id)

    def change(decision: Decision | None) -> str:
        # Otherwise a double click, or two administrators, would extend it twice.
        if request.POST.get("ends") != str(int(closure.ends_at.timestamp())):
            raise ConflictError(f"“{closure}” was just changed, and now ends at {clock(closure.ends_at)}.")
        fields = {"ends_at": closure.ends_at + EXTENSION, SEEN: {"ends_at": fingerprint(closure.ends_at)}}
        return standing(
            services.change_closure(request.user, closure_id, fields, now=timezone.now(), decision=decision)
        )

    return button(request, change, back=reverse("administration:capacity"))


@for_administrators
@require_POST
def lift(request: Request, closure_id: int) -> HttpResponse:
    closure = get_object_or_404(Closure, pk=closure_id)

    def change(decision: Decision | None) -> str:
        services.lift_closure(request.user, closure_id, now=timezone.now(), decision=decision)
        return f"“{closure}” is lifted."

    return button(request, change, back=reverse("administration:capacity"))


def standing(closure: Closure) -> str:
    return f"{services.closed(closure.places)} until {clock(closure.ends_at)}."
