"""The desk's first page, and the buttons that run rounds."""

import hashlib
from collections.abc import Callable
from datetime import timedelta

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from auctions.models import Alarm, Heartbeat, Operator, Round, Vertiport
from auctions.selectors.bidding.menus import menu_counts
from auctions.selectors.fleet.whereabouts import active_aircraft
from auctions.selectors.flights.alarms import open_alarms
from auctions.selectors.flights.schedule import flights
from auctions.selectors.health import outages
from auctions.selectors.market import attention, checklist
from auctions.selectors.network.closures import current_closures
from auctions.selectors.rounds import lookup
from auctions.services.flights.disruptions import Decision
from auctions.services.market.configuration import update_market
from auctions.services.rounds import lifecycle as services
from auctions.services.rounds.publishing import publish_unproven
from frontend.access import Request, for_administrators
from frontend.administration.changes import button, form_page
from frontend.administration.forms.terms import OpenRoundForm
from frontend.forms import posted
from frontend.templatetags.market import clock

RECENT_ROUNDS = 5


@for_administrators
def index(request: Request) -> HttpResponse:
    now, market = timezone.now(), request.market
    menus = _menus(request)
    state = _state(request, menus)  # first, so that whatever changes while the page is made refreshes it
    round = lookup.open_round()
    waiting = {
        "alarms": open_alarms(request.user, now),
        "outages": (down := outages(now)),
        "failure": attention.latest_failure(now),
        "give_backs": attention.waiting_give_backs(now),
    }
    context = {
        **waiting,
        "needs_action": any(waiting.values()),
        "halted": any(outage.process != Heartbeat.BACKGROUND for outage in down),
        "closures": current_closures(now),
        "state": state,
        "round": round,
        "menus": menus,
        "aircraft": active_aircraft().count(),
        "steps": (steps := checklist.set_up(market)),
        "mapped": steps["round"] or not market.paused,
        "safeguards": checklist.safeguards(market),
        "book_keeping": checklist.book_keeping(market),
        "operator": Operator.objects.first(),
        "can_open": Vertiport.objects.exists(),
        "in_the_air": flights().airborne(now).count(),
        "waiting": flights().waiting(now).count(),
        "grounded": active_aircraft().filter(grounded=True).count(),
        "recent": lookup.live_rounds().exclude(status=Round.Status.OPEN)[:RECENT_ROUNDS],
    }
    return render(request, "administration/overview.html", context)


@for_administrators
def status(request: Request) -> HttpResponse:
    """For the overview to poll: how many aircraft have a menu, and whether to fetch it again."""
    menus = _menus(request)
    return JsonResponse({"state": _state(request, menus), "done": menus, "total": active_aircraft().count()})


def _menus(request: Request) -> int:
    round = lookup.open_round()
    return sum(menu_counts(request.user, round).values()) if round else 0


def _state(request: Request, menus: int) -> str:
    now, market = timezone.now(), request.market
    facts = (
        list(lookup.live_rounds().values_list("pk", "status")[:2]),
        list(Alarm.objects.open().values_list("pk", flat=True)),
        [outage.process for outage in outages(now)],
        attention.waiting_give_backs(now).count(),
        market.grid_after(now).starts_at,
        market.revision,
        market.paused,
        menus,
    )
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


@for_administrators
@require_POST
def set_paused(request: Request, paused: bool) -> HttpResponse:
    def change(_: Decision | None) -> str:
        update_market(request.user, {"paused": paused}, now=timezone.now())
        if paused:
            return "The schedule is paused. An open round still closes on time, but no new one opens."
        return "The schedule is running. Rounds open and close by themselves."

    return button(request, change, back=reverse("administration:index"))


@for_administrators
def open_round(request: Request) -> HttpResponse:
    form = OpenRoundForm(posted(request))

    def change(_: Decision | None) -> str:
        now, minutes = timezone.now(), form.cleaned_data["minutes"]
        closes_at = now + timedelta(minutes=minutes) if minutes else None
        round = services.open_round(request.user, now=now, closes_at=closes_at)
        return f"{round} is open until {clock(round.closes_at)}."

    return form_page(
        request,
        form,
        change,
        back=reverse("administration:index"),
        title="Open a round",
        intro="Its pricing rule, λ, congestion and weights are fixed as it opens. You can close it early.",
        submit="Open the round",
    )


def _round_button(service: Callable[..., Round], outcome: str) -> Callable[..., HttpResponse]:
    @for_administrators
    @require_POST
    def view(request: Request, round_id: int) -> HttpResponse:
        get_object_or_404(Round, pk=round_id)
        return button(
            request,
            lambda _: f"{service(request.user, round_id, now=timezone.now())} {outcome}.",
            back=reverse("rounds:detail", args=[round_id]),
        )

    return view


close_round = _round_button(services.close_round, "is closed")
retry_round = _round_button(services.retry_round, "is being cleared again")
cancel_round = _round_button(services.cancel_round, "is cancelled. Nothing was granted or charged")
publish_round = _round_button(publish_unproven, "is published unproven, free of charge")
