"""Capacity against use, and the rules and limits that shape it."""

from datetime import time, timedelta

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from auctions.downloads import download
from auctions.formats.tables import write_csv
from auctions.models import CapacityRule, RollingLimit
from auctions.planning.grid import Grid
from auctions.selectors.network.by_slot import current_rules
from auctions.selectors.network.closures import closures, current_closures
from auctions.selectors.network.places import places
from auctions.services.edit_conflicts import SEEN
from auctions.services.flights.disruptions import Decision
from auctions.services.network import editing
from frontend.access import Request, for_administrators, for_overseers
from frontend.administration.changes import button, form_page
from frontend.administration.forms.capacity import (
    ClosureForm,
    LimitForm,
    OverrideForm,
    PatternForm,
    RuleForm,
    StretchForm,
)
from frontend.administration.heatmap import HEADER, HeatMap
from frontend.administration.views.closures import standing
from frontend.forms import posted
from frontend.pages import paged

CURFEW = {"daily_from": time(22), "daily_until": time(6), "arrivals": 0, "departures": 0, "reason": "Curfew"}


@for_overseers
@require_safe
def index(request: Request) -> HttpResponse:
    form = StretchForm(request.GET, request.market)
    resource = form.chosen("resource")
    page = paged(request, places(resource), 50 if resource else 20)
    heat = _heat_map(request, form)
    context = {
        "form": form,
        "heat": heat,
        "page": page,
        "rows": heat.rows(page, resource),
        "closures": current_closures(timezone.now()),
        "rules": current_rules(timezone.now()).filter(closure=None),
        "limits": RollingLimit.objects.prefetch_related("vertiports"),
    }
    return render(request, "administration/capacity/index.html", context)


@for_overseers
@require_safe
def table(request: Request) -> HttpResponse:
    heat = _heat_map(request, StretchForm(request.GET, request.market))
    return download(write_csv(HEADER, heat.table()), "capacity.csv")


def _heat_map(request: Request, form: StretchForm) -> HeatMap:
    now = timezone.now()
    return HeatMap(request.market, max(now, form.chosen("start") or now), form.chosen("minutes"))


@for_administrators
def closure(request: Request) -> HttpResponse:
    intro = "Nothing lands, takes off or crosses. Parked aircraft stay where they are."
    return _rule_page(request, ClosureForm, "Close for a time", intro)


@for_administrators
def override(request: Request) -> HttpResponse:
    intro = "It beats usual capacities and daily patterns for a time. A capacity left empty stays as it is."
    return _rule_page(request, OverrideForm, "Override a capacity", intro)


@for_administrators
def pattern(request: Request) -> HttpResponse:
    intro = (
        "It replaces usual capacities at the same clock times on the days that you choose, and may run past "
        "midnight. Equal times are the whole day. "
        "A capacity left empty stays as it is."
    )
    return _rule_page(request, PatternForm, "Add a daily pattern", intro, **CURFEW)


def _rule_page(
    request: Request, kind: type[RuleForm], title: str, intro: str, **initial: object
) -> HttpResponse:
    now = timezone.now()
    initial |= {
        "places": request.GET.getlist("place"),
        "ends_at": Grid.after(now + timedelta(hours=1), 15).starts_at,
    }
    form = kind(posted(request), places(), now, initial)

    def change(decision: Decision | None) -> str:
        rules = editing.add_rules(request.user, form.rules(), now=now, decision=decision)
        if rules[0].closure:
            return standing(closures().get(pk=rules[0].closure.pk))
        return f"Capacity is changed at {rules[0].place if len(rules) == 1 else f'{len(rules)} places'}."

    return form_page(
        request,
        form,
        change,
        back=reverse("administration:capacity"),
        title=title,
        intro=intro,
        previewed=True,
    )


@for_administrators
@require_POST
def lift_rule(request: Request, rule_id: int) -> HttpResponse:
    rule = get_object_or_404(CapacityRule, pk=rule_id)

    def change(decision: Decision | None) -> str:
        editing.remove_rule(request.user, rule_id, now=timezone.now(), decision=decision)
        return f"“{rule.reason}” is lifted at {rule.place}."

    return button(request, change, back=reverse("administration:capacity"))


@for_administrators
def limit(request: Request, limit_id: int | None = None) -> HttpResponse:
    row = RollingLimit() if limit_id is None else get_object_or_404(RollingLimit, pk=limit_id)
    form = LimitForm(posted(request), row)

    def change(decision: Decision | None) -> str:
        fields = form.edits()
        if "vertiports" not in fields:  # the service takes the whole set, so it is given the present one
            fields["vertiports"], fields[SEEN]["vertiports"] = (
                row.vertiports.all(),
                form.current["vertiports"],
            )
        vertiports = list(fields.pop("vertiports"))
        saved = editing.save_limit(
            request.user, row.pk, vertiports, fields, now=timezone.now(), decision=decision
        )
        return f"The rolling limit “{saved}” is saved."

    return form_page(
        request,
        form,
        change,
        back=reverse("administration:capacity"),
        title="Change a rolling limit" if row.pk else "Add a rolling limit",
        intro="It caps the movements in any period: for a shared pad, separation, or a noise quota.",
        previewed=True,
    )


@for_administrators
@require_POST
def lift_limit(request: Request, limit_id: int) -> HttpResponse:
    row = get_object_or_404(RollingLimit, pk=limit_id)

    def change(_: Decision | None) -> str:
        editing.remove_limit(request.user, limit_id, now=timezone.now())
        return f"The rolling limit “{row}” is lifted."

    return button(request, change, back=reverse("administration:capacity"))
