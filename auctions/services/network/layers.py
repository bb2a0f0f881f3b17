"""Adding and removing the city's own layers on the map."""

import json
import math
from collections.abc import Mapping
from datetime import datetime

from auctions.formats.errors import Warn, ignore
from auctions.formats.maps import Drawing
from auctions.models import MapLayer, User
from auctions.selectors.network.layers import map_layers
from auctions.selectors.network.places import places
from auctions.services.errors import ConflictError, require_administrator
from auctions.services.journal import describe, log, save
from auctions.services.lock import market_lock

MAX_LAYERS = 6
FAR_DEGREES = 3


def add_layer(
    actor: User | None, fields: Mapping[str, str], drawing: Drawing, *, now: datetime, warn: Warn = ignore
) -> MapLayer:
    """`fields` are its name, and perhaps its colour and credit."""
    require_administrator(actor)
    text = json.dumps(vars(drawing), separators=(",", ":"))
    layer = MapLayer(drawing=text, points=drawing.size, added_at=now)
    with market_lock():
        if map_layers().count() >= MAX_LAYERS:
            raise ConflictError(f"A map has room for {MAX_LAYERS} layers. Remove one first.")
        save(actor, layer, fields, now=now)
    north, east = drawing.middle
    apart = [math.hypot(p.latitude - north, math.remainder(p.longitude - east, 360)) for p in places()]
    if min(apart, default=0) > FAR_DEGREES:
        warn(
            f"{layer} lies far from the network, at about latitude {north:.1f} and longitude {east:.1f}. "
            "In GeoJSON the longitude comes first."
        )
    return layer


def remove_layer(actor: User | None, layer_id: int, *, now: datetime) -> MapLayer:
    require_administrator(actor)
    with market_lock():
        layer = map_layers().get(pk=layer_id)
        log(actor, "map layer removed", layer, now=now, before=describe(layer, ("name", "colour", "credit")))
        layer.delete()
    return layer
