"""The market's settings, and the congestion tables of many places at once."""

from decimal import Decimal
from typing import Any

from rest_framework import serializers

from auctions import models
from auctions.api.fields import Amount, Code, ModelShape, Moment, Shape
from auctions.api.resources.network.places import Table
from auctions.api.views import ADMINISTRATORS, Call, Operation, Resource
from auctions.formats import congestion
from auctions.formats.errors import Problem
from auctions.mechanism import case
from auctions.models.tolerances import TOLERANCES
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.places import places
from auctions.selectors.rounds.lookup import chain_head, open_round
from auctions.services.errors import RefusedError
from auctions.services.market.configuration import update_market
from auctions.services.market.terms import set_congestion

RESOURCES = [resource.value for resource in case.Resource]


class Settings(ModelShape):
    class Meta:
        model = models.Market
        fields = (
            *("name", "time_zone", "currency", "slot_minutes", "horizon_slots", "cadence_slots"),
            *("clearing_seconds", "notice_minutes", "cruise_speed", "pricing", "congestion_weight"),
            *("max_gap", "weighting", "policy", "paused", "top_speed", "types_required"),
            *TOLERANCES,
            *("approval_required", "invoices_monthly", "invoice_details"),
            *("operators_need_factor", "regulators_need_factor", "administrators_need_factor"),
            "factor_needed_until",
        )


class ChainHead(Shape):
    round = serializers.IntegerField(source="pk")
    digest = serializers.CharField()


class MarketState(Shape):
    now = Moment(help_text="The server's clock, which decides every deadline.")
    open_round = serializers.IntegerField(source="open_round.pk", allow_null=True)
    chain_head = ChainHead(allow_null=True, help_text="Its digest covers every round that has cleared.")
    settings = Settings()


class Curve(Shape):
    resource = serializers.ChoiceField(RESOURCES)
    places = serializers.ListField(child=Code(), min_length=1)
    shape = serializers.ChoiceField([shape.value for shape in congestion.Shape])
    cost = Amount(
        max_digits=10,
        decimal_places=4,
        min_value=Decimal(0),
        required=False,
        help_text="What the first aircraft that counts adds. It is 1 if left out.",
    )
    free_percent = serializers.IntegerField(
        min_value=0, max_value=99, required=False, help_text="Of `near-full`: the share that costs nothing."
    )
    entries = Table(help_text="Of `table`: the cost at each count, from 0.")


class Market(Resource):
    @Operation(MarketState)
    def read(self, call: Call) -> dict[str, Any]:
        """Read the server's time, the settings, and the head of the chain of rounds."""
        return {
            "now": call.now,
            "open_round": open_round(),
            "chain_head": chain_head(),
            "settings": get_market(),
        }

    @Operation(Settings, ADMINISTRATORS, body=Settings)
    def change(self, call: Call) -> models.Market:
        """Change settings, or pause the schedule of rounds.

        An open round keeps the terms that it opened with.
        """
        return update_market(call.user, call.body, now=call.now)

    @Operation(roles=ADMINISTRATORS, body=Curve, slow=True)
    def set_congestion(self, call: Call) -> None:
        """Give places a congestion table of a named shape, fitted to each one's usual capacity."""
        resource, codes = case.Resource(call.body.pop("resource")), call.body.pop("places")
        chosen = {place.code: place for place in places(resource) if place.code in codes}
        if unknown := [code for code in codes if code not in chosen]:
            raise RefusedError(
                Problem("places", f"{code} is no place with this resource.") for code in unknown
            )
        curve = congestion.Curve(congestion.Shape(call.body.pop("shape")), **call.body)
        set_congestion(call.user, resource, list(chosen.values()), curve, now=call.now)
