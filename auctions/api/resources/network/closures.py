"""Places that are closed together."""

from collections.abc import Sequence
from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from auctions import models
from auctions.api.fields import Code, ModelShape, Moment
from auctions.api.lists import Paged
from auctions.api.previews import Deciding
from auctions.api.views import ADMINISTRATORS, Call, Operation, Resource
from auctions.selectors.network.closures import closures, current_closures
from auctions.selectors.network.places import places
from auctions.services.network import closures as services


class Places(serializers.ListField):
    child = Code()

    def to_internal_value(self, data: Any) -> list[models.Place]:
        known, codes = {place.code: place for place in places()}, super().to_internal_value(data)
        if unknown := [code for code in codes if code not in known]:
            raise ValidationError(f"Nothing has the code {unknown[0]}.")
        return [known[code] for code in codes]

    def to_representation(self, data: Any) -> list[str]:
        return [place.code for place in data]


class Closure(ModelShape):
    """Nothing lands, takes off or crosses at these places. Parked aircraft stay."""

    places = Places(min_length=1, max_length=10_000, help_text="Vertiports and sectors.")
    starts_at = Moment(required=False, help_text="By default now.")

    class Meta:
        model = models.Closure
        fields = ("id", "places", "reason", "starts_at", "ends_at")


class Closures(Resource):
    @Operation(Closure, query=Paged)
    def list(self, call: Call) -> Sequence[models.Closure]:
        """List the closures that are in force or to come."""
        return self.page(current_closures(call.now))

    @Operation(Closure)
    def read(self, call: Call, closure_id: int) -> models.Closure:
        """Read a closure."""
        return closures().get(pk=closure_id)

    @Operation(Closure, ADMINISTRATORS, Deciding, Closure, status=201)
    def add(self, call: Call) -> models.Closure:
        """Close places for a time."""
        return services.add_closure(call.user, call.body.pop("places"), call.body, **call.deciding)

    @Operation(Closure, ADMINISTRATORS, Deciding, Closure)
    def change(self, call: Call, closure_id: int) -> models.Closure:
        """Extend, shorten or edit a closure.

        Once it has begun, a place that is added closes now, and one that is left out reopens now.
        """
        return services.change_closure(call.user, closure_id, call.body, **call.deciding)

    @Operation(roles=ADMINISTRATORS, query=Deciding)
    def lift(self, call: Call, closure_id: int) -> None:
        """Reopen all of a closure's places."""
        services.lift_closure(call.user, closure_id, **call.deciding)
