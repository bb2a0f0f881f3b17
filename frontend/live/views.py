"""The live map's page, and what it polls."""

from django.http import HttpResponse, JsonResponse
from django.middleware.gzip import re_accepts_gzip
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from auctions.selectors.replay.live import live_land, live_picture
from frontend.access import Request, for_operators


@require_safe
def index(request: Request) -> HttpResponse:
    return render(request, "live/index.html", {"today": timezone.localdate()})


@for_operators
@require_safe
def desk(request: Request) -> HttpResponse:
    return render(request, "live/desk.html")


@require_safe
def pulse(request: Request) -> HttpResponse:
    """The time, the tag of the latest picture, and the viewer's alarms."""
    now = timezone.now()
    latest = live_picture(request.market, now, whole_day="day" in request.GET)
    return JsonResponse({"now": now, "picture": latest.tag, "alarms": latest.alarms(request.user, now)})


@require_safe
def picture(request: Request) -> HttpResponse:
    """The same bytes for every viewer, compressed once."""
    latest = live_picture(request.market, timezone.now(), whole_day="day" in request.GET)
    headers = {"Content-Type": "application/json", "Vary": "Accept-Encoding"}
    if re_accepts_gzip.search(request.headers.get("Accept-Encoding", "")):
        return HttpResponse(latest.gzipped, headers=headers | {"Content-Encoding": "gzip"})
    return HttpResponse(latest.json, headers=headers)


@require_safe
def land(request: Request) -> HttpResponse:
    return JsonResponse(live_land())
