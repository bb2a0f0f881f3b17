"""Deciding on the aircraft that wait for approval. The list of aircraft shows them."""

from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from auctions.services.errors import RefusedError
from auctions.services.fleet import approval
from auctions.services.flights.disruptions import Decision
from frontend.access import Request, for_administrators
from frontend.administration.changes import button


@for_administrators
@require_POST
def decide(request: Request) -> HttpResponse:
    def change(_: Decision | None) -> str:
        ids = {int(pk) for pk in request.POST.getlist("ids") if pk.isdecimal() and len(pk) < 19}
        if not ids:
            raise RefusedError("Tick at least one aircraft.")
        if "approve" in request.POST:
            return f"Aircraft approved: {len(approval.approve(request.user, ids, now=timezone.now()))}."
        if not request.POST.get("reason", "").strip():
            raise RefusedError("Say why you refuse them. Their operator reads it.")
        approval.refuse(request.user, ids, request.POST["reason"], now=timezone.now())
        return f"Aircraft refused: {len(ids)}."

    return button(request, change, back=reverse("administration:fleet"))
