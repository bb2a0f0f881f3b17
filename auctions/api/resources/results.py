"""What a round gave, and the means to check it."""

from rest_framework import serializers

from auctions import models
from auctions.api.fields import Amount, Money, Shape
from auctions.api.legs import Leg
from auctions.api.views import Call, Operation, Resource
from auctions.selectors.rounds import rounds
from auctions.selectors.sealed_result import SealedResult, sealed_result
from auctions.services.errors import ConflictError


class Grant(Shape):
    aircraft = serializers.CharField()
    operator = serializers.CharField()
    origin = serializers.CharField(allow_null=True)
    legs = Leg(many=True)
    reservation = serializers.IntegerField(allow_null=True, help_text="Null in an imported round.")
    route = serializers.CharField(allow_null=True, help_text="Its number on the menu. Null for a rival's.")
    bid = Money(allow_null=True, help_text="Null for a rival's.")


class Charge(Shape):
    operator = serializers.CharField()
    won_bids = Money(help_text="Its granted bids, and the stay values of its aircraft that stay.")
    amount = Money(help_text="Negative is a payment to the operator.")


class Totals(Shape):
    welfare = Amount(max_digits=None, decimal_places=6)
    weighted_bids = Amount(max_digits=None, decimal_places=6)
    congestion = Amount(max_digits=None, decimal_places=6)
    revenue = Money()


class Result(Shape):
    round = serializers.IntegerField(source="round.pk")
    status = serializers.ChoiceField(["optimal", "unproven"])
    currency = serializers.CharField(source="round.currency")
    digest = serializers.CharField(source="round.digest")
    grants = Grant(many=True)
    refused = serializers.ListField(
        child=serializers.CharField(), help_text="Aircraft that asked to fly, and stay."
    )
    charges = Charge(many=True)
    totals = Totals(allow_null=True, help_text="Null for operators.")


class Results(Resource):
    @Operation(Result)
    def read(self, call: Call, round_id: int) -> SealedResult:
        """Read a round's result, as it was cleared.

        Everyone sees every grant. An operator sees only its own bids, refusals and charge.
        The answer is 409 until the round has cleared.
        """
        return sealed_result(call.user, cleared(call, round_id).pk)


def cleared(call: Call, round_id: int) -> models.Round:
    round = rounds(call.user).get(pk=round_id)
    if round.status != models.Round.Status.CLEARED:
        raise ConflictError(f"{round} is {round.status}, so it has no result.")
    return round
