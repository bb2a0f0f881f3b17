"""Vertiports and sectors: on the map, by form, and as a sheet to download."""

from typing import Any

from django import forms
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from auctions.downloads import download_sheets
from auctions.formats.sheets import places as place_sheet
from auctions.models import Place, Sector, Vertiport
from auctions.selectors.network.by_slot import current_rules
from auctions.selectors.network.places import find_place, network_sheet, places
from auctions.services.edit_conflicts import as_new
from auctions.services.flights.disruptions import Decision
from auctions.services.network.editing import remove_place, save_place
from frontend.access import Request, for_administrators, for_overseers
from frontend.administration.changes import Change, button, form_page
from frontend.administration.forms.maps import CitySearch
from frontend.administration.forms.network import PlaceForm, SectorForm, VertiportForm
from frontend.administration.heatmap import HeatMap
from frontend.forms import posted
from frontend.maps.places import place_map, view_of

FORMS: dict[type[Place], type[PlaceForm]] = {Vertiport: VertiportForm, Sector: SectorForm}
REGION_DEGREES = 2


class PointForm(forms.Form):
    latitude = PlaceForm.base_fields["latitude"]
    longitude = PlaceForm.base_fields["longitude"]


@for_overseers
@require_safe
def index(request: Request) -> HttpResponse:
    shown, search = places(), CitySearch(request.GET)
    zone = search.town.time_zone if search.town and not shown else None
    context = {
        "empty": not shown,
        "search": search,
        "other_zone": zone if zone != str(request.market.zone) else None,
        "vertiports": [place for place in shown if isinstance(place, Vertiport)],
        "sectors": [place for place in shown if isinstance(place, Sector)],
        "map": place_map(shown, town=search.town),
    }
    return render(request, "administration/network/index.html", context)


@for_overseers
@require_safe
def land(request: Request) -> HttpResponse:
    """The map around a point: of its city, or with `?region` of the lands around it."""
    form = PointForm(request.GET)
    if not form.is_valid():
        return JsonResponse(form.errors, status=400)
    reach = REGION_DEGREES if "region" in request.GET else 0
    return JsonResponse(view_of(form.cleaned_data["latitude"], form.cleaned_data["longitude"], reach))


@for_administrators
def add(request: Request, kind: type[Place]) -> HttpResponse:
    point = PointForm(request.GET)
    form = FORMS[kind](posted(request), kind(), point.cleaned_data if point.is_valid() else None)

    def change(decision: Decision | None) -> str:
        fields, code = as_new(form.edits()), form.cleaned_data["code"]
        added = save_place(request.user, kind, code, fields, now=timezone.now(), decision=decision)
        return f"{added} is added."

    spot = [(point.cleaned_data["latitude"], point.cleaned_data["longitude"])] if point.is_valid() else []
    shown = place_map(places(), also=spot, town=CitySearch(request.GET).town)
    return _place_page(request, form, change, title=f"New {kind._meta.verbose_name}", map=shown)


@for_administrators
def edit(request: Request, code: str) -> HttpResponse:
    place, now = _find(code), timezone.now()
    form = FORMS[type(place)](posted(request), place)

    def change(decision: Decision | None) -> str:
        saved = save_place(request.user, type(place), code, form.edits(), now=now, decision=decision)
        return f"{saved} is saved."

    heat = HeatMap(request.market, now)
    others = [other for other in places() if other.code != code]
    return _place_page(
        request,
        form,
        change,
        title=place.name,
        place=place,
        map=place_map(others, also=[(place.latitude, place.longitude)]),
        heat=heat,
        rows=heat.rows([place]),
        rules=current_rules(now).filter(**{str(place._meta.model_name): place}),
    )


@for_administrators
@require_POST
def remove(request: Request, code: str) -> HttpResponse:
    place = _find(code)

    def change(_: Decision | None) -> str:
        remove_place(request.user, type(place), code, now=timezone.now())
        return f"{place} is removed."

    back = reverse("administration:place", args=[code])
    return button(request, change, back=back, done=reverse("administration:network"))


@for_administrators
def sheet(request: Request) -> HttpResponse:
    return download_sheets({"Network": network_sheet()}, "network", _format(request))


@for_administrators
def template(request: Request) -> HttpResponse:
    sheets = {"Network": (place_sheet.HEADER, place_sheet.TEMPLATE)}
    return download_sheets(sheets, "network-template", _format(request))


def _format(request: Request) -> str:
    return "xlsx" if request.GET.get("format") == "xlsx" else "csv"


def _find(code: str) -> Place:
    if place := find_place(code):
        return place
    raise Http404


def _place_page(request: Request, form: PlaceForm, change: Change, **context: Any) -> HttpResponse:
    back = reverse("administration:network")
    return form_page(
        request, form, change, back=back, template="administration/network/place.html", **context
    )
