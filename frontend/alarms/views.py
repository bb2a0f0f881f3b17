"""Alarms and what can be done about them. Each role sees its own, and a regulator only reads."""

from datetime import datetime
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from auctions.models import Alarm, Flight
from auctions.selectors.bidding.desk import own_flights
from auctions.selectors.flights.alarms import alarms, open_alarms, why_not_diverted
from auctions.selectors.flights.cancellations import lost_flights
from auctions.selectors.flights.landings import free_landings
from auctions.selectors.flights.schedule import flights
from auctions.selectors.network.closures import current_closures
from auctions.services.errors import ConflictError
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.diverting import divert_flight
from auctions.services.flights.interventions import reach
from auctions.services.flights.outcomes import note_alarm, record_landing
from frontend.access import Request
from frontend.administration.changes import form_page
from frontend.alarms.forms import DiversionForm, LandedForm, NoteForm
from frontend.forms import posted, slot_choices
from frontend.pages import paged
from frontend.templatetags.market import clock


@require_safe
def banner(request: Request) -> HttpResponse:
    return render(request, "alarms/banner.html")


@require_safe
def index(request: Request) -> HttpResponse:
    user, now = request.user, timezone.now()
    context = {
        "alarms": open_alarms(user, now),
        "closures": current_closures(now),
        "lost": lost_flights(user, now),
        "page": paged(request, alarms(user).exclude(resolved_at=None), 20),
    }
    return render(request, "alarms/index.html", context)


def detail(request: Request, alarm_id: int) -> HttpResponse:
    user, now = request.user, timezone.now()
    alarm, data = get_object_or_404(alarms(user), pk=alarm_id), posted(request)
    may_act = user.is_administrator or user.is_operator
    if data is not None and not may_act:
        raise PermissionDenied("Only its operator or an administrator records an alarm's outcome.")
    noting = data is not None and "note" in data
    landed = LandedForm(None if noting else data, alarm.flight, now)
    note = NoteForm(data if noting else None)

    def change(decision: Decision | None) -> str:
        if noting:
            note_alarm(user, alarm_id, note.cleaned_data["note"], now=now)
        else:
            record_landing(user, alarm_id, **landed.cleaned_data, now=now, decision=decision)
        return f"The outcome of {alarm.flight.aircraft}'s alarm is recorded."

    flying = may_act and alarm.urgency(now) in (Alarm.Urgency.AIRBORNE, Alarm.Urgency.OVERDUE)
    return form_page(
        request,
        note if noting else landed,
        change,
        back=request.path,
        done=lambda: _next_page(request, now),
        template="alarms/detail.html",
        alarm=alarm,
        landed=flying and landed,
        note=note,
        **_diversions(request, alarm.flight, now, offered=flying),
    )


def divert(request: Request, flight_id: int) -> HttpResponse:
    """Each desk has its own address for it, which admits its own role."""
    user, now = request.user, timezone.now()
    flight = get_object_or_404(own_flights(user) if user.is_operator else flights(), pk=flight_id)
    alarm, context = flight.alarms.unaccounted().first(), _diversions(request, flight, now, offered=True)
    initial = [{"destination": o.vertiport.code, "arrives_at": o.arrives_at} for o in context["landings"]]
    slots = slot_choices(request.market.grid_after(now), reach(request.market))
    form = DiversionForm(posted(request), slots, initial[0] if initial else {})

    def change(decision: Decision | None) -> str:
        if request.POST.get("alarm") and not alarm:  # its operator and the administrator may act at once
            raise ConflictError(
                "Someone has just settled this alarm, so nothing was changed. Check the flight."
            )
        divert_flight(user, flight_id, **form.cleaned_data, now=now, decision=decision)
        flight.refresh_from_db()
        where = f"lands at {flight.destination}" if flight.destination else "leaves the network"
        told = "" if user.is_operator else " Its operator is told."
        return (
            f"The diversion of {flight.aircraft} is recorded: it {where} at {clock(flight.arrives_at)}.{told}"
        )

    own_list = reverse("desk:reservations" if user.is_operator else "administration:flights")
    return form_page(
        request,
        form,
        change,
        back=reverse("alarms:detail", args=[alarm.pk]) if alarm else own_list,
        done=lambda: _next_page(request, now, otherwise=None if alarm else own_list),
        template="alarms/divert.html",
        alarm=alarm,
        **context,
    )


def _diversions(request: Request, flight: Flight, now: datetime, *, offered: bool) -> dict[str, Any]:
    barred = why_not_diverted(flight, now)
    landings = free_landings(request.market, flight, now) if offered and not barred else []
    planned = flight.destination, flight.arrives_at
    return {
        "flight": flight,
        "barred": barred,
        "landings": [one for one in landings if (one.vertiport, one.arrives_at) != planned],
        "later": flight.aircraft.flights.waiting(now).count(),
        "divert": reverse(
            f"{'desk' if request.user.is_operator else 'administration'}:divert", args=[flight.pk]
        ),
    }


def _next_page(request: Request, now: datetime, otherwise: str | None = None) -> str:
    """Where the remaining alarms are listed."""
    if otherwise and not open_alarms(request.user, now).exists():
        return otherwise
    return reverse("alarms:index" if request.user.is_operator else "administration:index")
