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
    Role.REGULATOR: [("Live", "live:index"), *SHARED, BOOKS, ("Log", "administration:log")],
    Role.ADMINISTRATOR: [("Desk", "administration:index"), *SHARED, BOOKS],
}
"""For each role, in order. The first is its home."""


def frame(request: HttpRequest) -> dict[str, Any]:
    context: dict[str, Any] = {"market": getattr(request, "market", None), "now": timezone.now()}
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return context
    route = request.resolver_match
    context["only_reads"] = bool(route and write_fault(user, None, "POST", route.view_name))
    sections = [(label, reverse(name)) for label, name in SECTIONS[Role(user.role)]]
    return context | {"sections": sections, "unread": unread_notices(user).count}
