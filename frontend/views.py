"""The pages that belong to no one section."""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from auctions.models import Role
from auctions.selectors import journal
from auctions.services.journal import mark_notices_read
from frontend.access import Request
from frontend.navigation import SECTIONS
from frontend.pages import paged


def home(request: Request) -> HttpResponse:
    return redirect(SECTIONS[Role(request.user.role)][0][1])


def notices(request: Request) -> HttpResponse:
    if request.method == "POST":
        mark_notices_read(request.user)
        return redirect("notices")
    return render(request, "notices.html", {"page": paged(request, journal.notices(request.user))})
