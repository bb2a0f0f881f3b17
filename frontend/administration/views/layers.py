"""The city's own layers on the map, and how its street tiles stand."""

from django.contrib import messages
from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from auctions.formats.errors import FormatError
from auctions.models import MapLayer
from auctions.selectors.network.layers import map_layers
from auctions.selectors.network.places import places
from auctions.services.flights.disruptions import Decision
from auctions.services.network.layers import add_layer, remove_layer
from frontend.access import Request, for_administrators
from frontend.administration.changes import button, form_page
from frontend.administration.forms.maps import CitySearch, LayerForm
from frontend.forms import posted
from frontend.maps.ground import tile_source
from frontend.maps.places import place_map


@for_administrators
def index(request: Request) -> HttpResponse:
    layers = map_layers()
    unused = [colour for colour in MapLayer.Colour if all(layer.colour != colour for layer in layers)]
    form = LayerForm(posted(request), request.FILES or None, initial={"colour": next(iter(unused), None)})

    def change(_: Decision | None) -> str:
        fields = dict(form.cleaned_data)
        drawing = fields.pop("file")
        layer = add_layer(request.user, fields, drawing, now=timezone.now(), warn=form.warnings.append)
        for warning in form.warnings:
            messages.warning(request, warning)
        return f"{layer} is on every map."

    try:
        tiles, fault = tile_source(), ""
    except FormatError as error:
        tiles, fault = None, str(error)
    return form_page(
        request,
        form,
        change,
        back=reverse("administration:network"),
        done=request.get_full_path,
        template="administration/network/layers.html",
        layers=layers,
        tiles=tiles,
        tiles_fault=fault,
        map=place_map(places(), town=CitySearch(request.GET).town),
    )


@for_administrators
@require_POST
def remove(request: Request, layer_id: int) -> HttpResponse:
    def change(_: Decision | None) -> str:
        return f"{remove_layer(request.user, layer_id, now=timezone.now())} is removed."

    return button(request, change, back=reverse("administration:layers"))
