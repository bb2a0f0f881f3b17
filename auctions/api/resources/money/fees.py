"""Posted fees."""

from collections.abc import Sequence

from rest_framework import serializers

from auctions import models
from auctions.api.fields import Bid, ByCode, Code, Id, ModelShape, Moment, Money, Shape
from auctions.api.lists import Polled
from auctions.api.views import ADMINISTRATORS, Call, Operation, Resource
from auctions.models.fees import MAX_FEE
from auctions.selectors.fees.tariff import all_fees
from auctions.selectors.rounds.lookup import live_rounds
from auctions.services.money.fees import end_fee, post_fee


class NewFee(ModelShape):
    amount = Bid(max_value=MAX_FEE, help_text="For each flight, or each minute of parking or early booking.")
    vertiport = ByCode(
        queryset=models.Vertiport.objects.defer(*models.Vertiport.TABLES),
        required=False,
        allow_null=True,
        help_text="Null is every vertiport that has no fee of its own.",
    )
    late_amount = Bid(max_value=MAX_FEE, required=False, help_text="Added to a late give-back's fee.")
    rival_amount = Bid(max_value=MAX_FEE, required=False, help_text="For each rival flight that gives way.")

    class Meta:
        model = models.Fee
        fields: tuple[str, ...] = ("kind", "amount", "vertiport", *models.Fee.OPTION_NAMES)


class Fee(NewFee):
    id = serializers.IntegerField()
    posted_at = Moment()
    ended_at = Moment(allow_null=True)

    class Meta:
        model = models.Fee
        fields = ("id", *NewFee.Meta.fields, "posted_at", "ended_at")


class FeeItem(Shape):
    """One fee that a route would pay."""

    fee = serializers.IntegerField(source="fee.pk")
    kind = serializers.ChoiceField(models.Fee.Kind.values, source="fee.kind")
    vertiport = Code(allow_null=True)
    amount = Money()


class Quote(Shape):
    fees = FeeItem(many=True, source="items")
    total = Money()


class FeeFilter(Polled):
    kind = serializers.ChoiceField(models.Fee.Kind.values)
    vertiport = Code(source="vertiport__code")
    round = Id(help_text="Those that were posted when this round opened.")
    ended = serializers.BooleanField(default=False, help_text="Also those that are ended or replaced.")


class Fees(Resource):
    @Operation(Fee, query=FeeFilter)
    def list(self, call: Call) -> Sequence[models.Fee]:
        """List the posted fees, oldest first."""
        round, ended = call.query.pop("round", None), call.query.pop("ended")
        if round is not None:
            return self.page(all_fees().of_round(live_rounds().get(pk=round)))
        return self.page(all_fees() if ended else all_fees().posted())

    @Operation(Fee)
    def read(self, call: Call, fee_id: int) -> models.Fee:
        """Read a fee."""
        return all_fees().get(pk=fee_id)

    @Operation(Fee, ADMINISTRATORS, body=NewFee, status=201)
    def add(self, call: Call) -> models.Fee:
        """Post a fee, in place of any of the same kind, vertiport and hours.

        Flights pay it from the next round to open. Parking pays it from now.
        """
        return post_fee(call.user, call.body, now=call.now)

    @Operation(Fee, ADMINISTRATORS)
    def end(self, call: Call, fee_id: int) -> models.Fee:
        """End a fee. Flights of the rounds that opened under it still pay it."""
        return end_fee(call.user, fee_id, now=call.now)
