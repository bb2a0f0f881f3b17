"""Why a charge is what it is, and why a route was refused. Nothing here names a rival's bid."""

from typing import Any

from rest_framework import serializers

from auctions.api.fields import Amount, Money, Query, Shape
from auctions.api.legs import Leg
from auctions.api.lists import Paged
from auctions.api.resources.rounds.results import ExactCharge, cleared
from auctions.api.views import Call, Operation, Resource
from auctions.formats.errors import Problem
from auctions.mechanism.analysis.explain import Cause
from auctions.models import Round
from auctions.planning.grid import Grid
from auctions.selectors.studies.explanations import Charge, ExplainedRoute, explain_charge, explain_menus
from auctions.services.errors import RefusedError


class ChargeSplit(Shape):
    operator = serializers.CharField()
    weight = Amount()
    won_bids = Money(source="won")
    flights = serializers.IntegerField()
    amount = Money(source="split.total")
    displaced = Money(source="split.displaced", help_text="The value that others lose because of its bids.")
    congestion = Money(source="split.congestion", help_text="The congestion that its bids add.")
    exact = ExactCharge(allow_null=True, help_text="Null unless the result is bounded.")


class Obstacle(Shape):
    cause = serializers.ChoiceField([cause.value for cause in Cause])
    text = serializers.CharField()


class RouteFate(Shape):
    route = serializers.CharField()
    bid = Money()
    legs = Leg(many=True)
    granted = serializers.BooleanField()
    obstacles = Obstacle(many=True)
    alternative = Leg(many=True, help_text="The nearest route that had room, if this one had none.")
    study = serializers.IntegerField(allow_null=True, help_text="The latest on its lowest winning bid.")


class MenuFate(Shape):
    aircraft = serializers.CharField()
    granted = serializers.BooleanField()
    routes = RouteFate(many=True)


class Whose(Query):
    operator = serializers.CharField(max_length=200, help_text="Needed from regulators and administrators.")


class MenuFateFilter(Whose, Paged):
    aircraft = serializers.CharField(max_length=200)


class Explanations(Resource):
    @Operation(ChargeSplit, query=Whose)
    def charge(self, call: Call, round_id: int) -> Charge:
        """Explain a charge as others' displaced value and congestion."""
        return _charge(call, cleared(call, round_id))

    @Operation(MenuFate, query=MenuFateFilter, heavy=True)
    def routes(self, call: Call, round_id: int) -> list[dict[str, Any]]:
        """Explain what stood in the way of each refused route.

        Aircraft that were granted nothing come first. A study gives the lowest bid that would have won.
        """
        round = cleared(call, round_id)
        names = [name for name in _charge(call, round).aircraft if call.query.get("aircraft", name) == name]
        return [
            {
                "aircraft": menu.aircraft,
                "granted": menu.granted,
                "routes": [_fate(route, round.grid) for route in menu.routes],
            }
            for menu in explain_menus(call.user, round, self.page(names))
        ]


def _charge(call: Call, round: Round) -> Charge:
    if call.user.oversees and "operator" not in call.query:
        raise RefusedError([Problem("operator", "Name the operator.")])
    return explain_charge(call.user, round, call.query.get("operator"))


def _fate(route: ExplainedRoute, grid: Grid) -> dict[str, Any]:
    return {
        "route": route.id,
        "bid": route.bid,
        "legs": [grid.timed(leg) for leg in route.trip.legs],
        "granted": route.granted,
        "obstacles": route.obstacles,
        "alternative": [grid.timed(leg) for leg in route.alternative.legs] if route.alternative else [],
        "study": route.winning_bid and route.winning_bid.pk,
    }
