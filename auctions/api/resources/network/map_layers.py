"""The city's own GeoJSON, drawn under every map."""

from collections.abc import Sequence
from typing import Any

from rest_framework import serializers

from auctions import models
from auctions.api.fields import ModelShape, Query, Shape
from auctions.api.lists import Paged
from auctions.api.previews import file_warnings
from auctions.api.views import ADMINISTRATORS, Call, Operation, Resource
from auctions.formats.maps import layers, read_layer
from auctions.selectors.network.layers import map_layers
from auctions.services.network.layers import add_layer, remove_layer


class MapLayer(ModelShape):
    class Meta:
        model = models.MapLayer
        fields = ("id", "name", "colour", "credit", "points", "added_at")


class NewLayer(Query):
    name = serializers.CharField(max_length=30)
    colour = serializers.ChoiceField([colour.value for colour in models.MapLayer.Colour], required=False)
    credit = serializers.CharField(max_length=80, required=False, help_text="Written on every map.")


class AddedLayer(Shape):
    layer = MapLayer()
    warnings = file_warnings()


class MapLayers(Resource):
    @Operation(MapLayer, query=Paged)
    def list(self, call: Call) -> Sequence[models.MapLayer]:
        """List the map's layers."""
        return self.page(map_layers())

    @Operation(
        AddedLayer, ADMINISTRATORS, NewLayer, upload=layers.MAX_BYTES, status=201, heavy=True, slow=True
    )
    def add(self, call: Call) -> dict[str, Any]:
        """Draw a GeoJSON file under every map. It closes no airspace: only sectors limit flights."""
        warnings: list[str] = []
        drawing = read_layer(call.body, warnings.append)
        layer = add_layer(call.user, call.query, drawing, now=call.now, warn=warnings.append)
        return {"layer": layer, "warnings": warnings}

    @Operation(roles=ADMINISTRATORS)
    def remove(self, call: Call, layer_id: int) -> None:
        """Take a layer off the map."""
        remove_layer(call.user, layer_id, now=call.now)
