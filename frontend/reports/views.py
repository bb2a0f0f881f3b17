from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from auctions.downloads import download_sheets
from auctions.models import Flight
from auctions.selectors.bidding.desk import own_flights
from auctions.selectors.flights.reports import said_of
from auctions.selectors.flights.schedule import flights
from auctions.services.errors import RefusedError
from auctions.services.reports import reporting
from auctions.services.reports.facts import terms_of
from auctions.services.reports.no_shows import report_by, report_no_show
from auctions.services.reports.report_sheets import file_report_sheet, report_template
from frontend.access import Request, for_administrators, for_operators
from frontend.administration.changes import form_page
from frontend.forms import add_problems, posted
from frontend.operators.forms import SheetForm
from frontend.operators.previews import pack_file, unpack_file
from frontend.reports.forms import TIMES, CorrectionForm, DelayForm, OwnTimesForm, TapForm
from frontend.reports.taps import taps
from frontend.reports.words import logged, summary
from frontend.templatetags.market import clock

LISTS = {"current": "", "unreported": "?unreported"}


@for_operators
@require_POST
def tap(request: Request, flight_id: int) -> HttpResponse:
    flight, form = get_object_or_404(own_flights(request.user), pk=flight_id), TapForm(request.POST)
    if not form.is_valid():
        raise BadRequest("This button is damaged. Load the page again.")
    try:
        _report(request, flight, form.cleaned_data)
    except RefusedError as error:
        messages.error(request, "\n".join(problem.cause for problem in error.problems))
    if (shown := request.POST.get("list")) in LISTS:
        return redirect(reverse("desk:reservations") + LISTS[shown])
    return redirect("desk:flight", flight_id)


@for_operators
@require_http_methods(["GET", "HEAD", "POST"])
def flight(request: Request, flight_id: int) -> HttpResponse:
    row, delaying = (
        get_object_or_404(own_flights(request.user), pk=flight_id),
        "delay_minutes" in request.POST,
    )
    times = OwnTimesForm(None if delaying else posted(request), row)
    delay = DelayForm(request.POST if delaying else None, initial={"delay_minutes": row.delay_minutes})
    sent: forms.Form = delay if delaying else times
    if sent.is_valid():
        try:
            _report(request, row, delay.cleaned_data if delaying else times.times)
            return redirect("desk:flight", flight_id)
        except RefusedError as error:
            add_problems(sent, error.problems)
    alarm = row.alarms.unaccounted().first()  # no single tap may have it land where there is no room
    offered = [] if alarm else taps(request.market, row, timezone.now())
    context = {"times": times, "delay": delay, "alarm": alarm, "taps": offered}
    return render(request, "reports/flight.html", context | _about(request, row))


def _report(request: Request, flight: Flight, said: dict[str, Any]) -> None:
    """Store it, and tell the operator what came of it."""
    user, now = request.user, timezone.now()
    standing = list(own_flights(user).landing_from(min(now, flight.begins_at)).values_list("pk", flat=True))
    if said.get("no_show"):
        report_no_show(user, flight.pk, now=now)
    elif said.get("delay_minutes") is not None:
        reporting.report_delay(user, flight.pk, said["delay_minutes"], now=now)
    else:
        reporting.report_flight(user, flight.pk, **{name: said.get(name) for name in TIMES}, now=now)
    flight.refresh_from_db()
    (messages.warning if flight.cancelled_at else messages.success)(request, summary(flight))
    for lost in own_flights(user).filter(cancelled_at__gte=now).exclude(pk=flight.pk):
        if lost.pk in standing:
            text = f"The {clock(lost.begins_at)} flight of {lost} is cancelled. {lost.cancel_reason}"
            messages.warning(request, text)


def _about(request: Request, flight: Flight) -> dict[str, Any]:
    return {
        "flight": flight,
        "terms": terms_of(request.market, flight),
        "report_by": report_by(flight),
        "history": [(change, logged(change)) for change in said_of(flight)],
    }


@for_administrators
@require_http_methods(["GET", "HEAD", "POST"])
def correct(request: Request, flight_id: int) -> HttpResponse:
    row = get_object_or_404(flights(), pk=flight_id)
    form = CorrectionForm(posted(request), row)

    def change(_: object) -> str:
        reason, now = form.cleaned_data["reason"], timezone.now()
        if form.cleaned_data.get("no_show"):
            report_no_show(request.user, flight_id, now=now, reason=reason)
        else:
            reporting.correct_flight(request.user, flight_id, form.times, reason, now=now)
        return "The correction is logged, and its operator is told."

    back, about = reverse("administration:flights"), _about(request, row)
    return form_page(
        request, form, change, back=back, done=lambda: request.path, template="reports/correct.html", **about
    )


@for_operators
@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: Request) -> HttpResponse:
    confirming = "file" in request.POST
    form = SheetForm(None if confirming else posted(request), request.FILES or None)
    if not (confirming or form.is_valid()):
        return render(request, "reports/upload.html", {"form": form})
    data = unpack_file(request.user, request.POST["file"]) if confirming else form.cleaned_data["sheet"]
    try:
        filed = file_report_sheet(request.user, data, now=timezone.now(), preview=not confirming)
    except RefusedError as error:
        return render(request, "reports/upload.html", {"form": form, "problems": error.problems})
    if confirming:
        messages.success(request, f"Flights reported: {len(filed.reported)}.")
        return redirect("desk:reservations")
    context = {"filed": filed, "warnings": filed.warnings, "packed": pack_file(request.user, data)}
    return render(request, "reports/preview.html", context)


@for_operators
@require_safe
def template(request: Request, kind: str) -> HttpResponse:
    return download_sheets(report_template(request.user, timezone.now()), "reports", kind)
