"""The one path that every change takes: refused, previewed if it breaks flights, or saved."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ObjectDoesNotExist
from django.http import HttpResponse
from django.shortcuts import redirect, render

from auctions.models import Alarm
from auctions.services.edit_conflicts import StaleError
from auctions.services.errors import RefusedError
from auctions.services.flights.disruptions import Decision, NeedsDecision
from frontend.access import Request
from frontend.administration.preview import preview_page
from frontend.forms import SeenForm, add_problems

Change = Callable[[Decision | None], str]
"""Calls a service, and says what it has done."""


def form_page(
    request: Request,
    form: forms.Form,
    change: Change,
    *,
    back: str,
    done: Callable[[], str] | None = None,
    template: str = "administration/form.html",
    **context: Any,
) -> HttpResponse:
    """Show a form, and make its change once it is valid. It then leads `back`, unless `done` says where."""
    if form.is_valid() and "revise" not in request.POST:
        try:
            return make(request, change, back, revisable=True) or redirect(done() if done else back)
        except RefusedError as error:
            if isinstance(error, StaleError) and isinstance(form, SeenForm):
                form.acknowledge(error.problems)
            else:
                add_problems(form, error.problems)
    return render(request, template, {"form": form, "back": back, **context})


def button(request: Request, change: Change, *, back: str, done: str | None = None) -> HttpResponse:
    """Make a change that needs no form."""
    try:
        return make(request, change, back, revisable=False) or redirect(done or back)
    except RefusedError as error:
        # With no form on the page, the name of a field would mean nothing.
        messages.error(
            request, "\n".join(p.cause if p.place.isidentifier() else str(p) for p in error.problems)
        )
        return redirect(back)


def make(request: Request, change: Change, back: str, *, revisable: bool) -> HttpResponse | None:
    """None once it is made, unless the administrator must first see the preview or a stranded flight."""
    token = request.POST.get("decision")
    try:
        messages.success(request, change(Decision.parse(token) if token else None))
    except NeedsDecision as needed:
        return preview_page(request, needed, back=back, revisable=revisable)
    except ObjectDoesNotExist:
        raise RefusedError("Someone else has just removed this.") from None
    if token and Alarm.objects.unaccounted().exists():
        return redirect("administration:index")
    return None
