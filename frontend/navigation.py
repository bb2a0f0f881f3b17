"""What the frame of every page needs."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from auctions.models import Role, User
from auctions.selectors.accounts.writing import write_fault
from auctions.selectors.journal import unread_notices

SHARED = [("Rounds", "rounds:index"), ("Replay", "replay:index"), ("Answers", "answers:index")]
BOOKS = ("Books", "books:index")
SECTIONS = {
    Role.OPERATOR: [("Desk", "desk:index"), *SHARED],
    Role.REGULATOR: [("Map", "live:index"), *SHARED, BOOKS, ("Network", "administration:network")],
    Role.ADMINISTRATOR: [("Desk", "administration:index"), *SHARED, BOOKS],
}
"""For each role, in order. The first is its home."""
WITHIN = {"studies": "answers", "fees": "books"}
"""Namespaces whose pages are tabs of another section."""


def frame(request: HttpRequest) -> dict[str, Any]:
    context: dict[str, Any] = {"market": getattr(request, "market", None), "now": timezone.now()}
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return context
    route = request.resolver_match
    context["only_reads"] = bool(route and write_fault(user, None, "POST", route.view_name))
    here = route.namespace if route else ""
    here = WITHIN.get(here, here) if user.oversees else here
    sections = [
        (label, reverse(name), name.startswith(f"{here}:")) for label, name in SECTIONS[Role(user.role)]
    ]
    return context | {"sections": sections, "unread": unread_notices(user).count}
