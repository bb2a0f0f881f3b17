"""Rounds, and what the administrator does with them."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any

from rest_framework import serializers

from auctions import models
from auctions.api.fields import Amount, ModelShape, Moment, Money, Query, Shape
from auctions.api.lists import Polled
from auctions.api.parsers import MAX_FILE_BYTES
from auctions.api.previews import file_warnings
from auctions.api.views import ADMINISTRATORS, Call, Operation, Resource
from auctions.mechanism.case import Pricing
from auctions.models.market import MAX_GAP
from auctions.models.tolerances import TOLERANCES
from auctions.selectors.bidding.menus import menu_counts
from auctions.selectors.rounds.lookup import progress, rounds
from auctions.services.rounds import lifecycle as services
from auctions.services.rounds.publishing import publish_unproven

LONGEST_IMPORT = services.IMPORT_TIME_LIMIT.seconds


class Round(ModelShape):
    """Bids are taken until `closes_at`, for slots from `starts_at` to `last_slot_at`."""

    last_slot_at = Moment()
    flights = serializers.IntegerField(help_text="How many routes it granted.")
    gap = Money(allow_null=True, help_text="Of a bounded result: the most welfare that it can have missed.")

    class Meta:
        model = models.Round
        fields = (
            *("id", "status", "imported", "title", "opened_at", "closes_at", "closed_at", "deadline"),
            *("settled_at", "starts_at", "last_slot_at", "slot_minutes", "slots", "time_zone", "currency"),
            *("pricing", "congestion_weight", "max_gap", "unproven", "gap", "flights"),
            *("previous_digest", "digest", *TOLERANCES),
        )


class Progress(Shape):
    done = serializers.IntegerField()
    total = serializers.IntegerField()


class RoundDetail(Round):
    weights = serializers.DictField(child=serializers.CharField(), help_text="By operator. Others have 1.")
    congestion = serializers.DictField(
        child=serializers.DictField(child=serializers.ListField(child=serializers.CharField())),
        help_text="The congestion tables, by resource and then by place.",
    )
    filed = serializers.DictField(
        child=serializers.IntegerField(),
        read_only=True,
        help_text="By operator's name: how many aircraft have a menu, as far as you may know.",
    )
    progress = Progress(allow_null=True, help_text="Its solves, while it is being cleared.")
    seed = serializers.IntegerField(allow_null=True, help_text="It breaks ties, and is secret until closing.")
    failure = serializers.CharField(help_text="Why it failed. Empty for operators.")

    class Meta:
        model = models.Round
        fields = (*Round.Meta.fields, "weights", "congestion", "filed", "progress", "seed", "failure")

    def to_representation(self, round: models.Round) -> dict[str, Any]:
        return super().to_representation(round) | {
            "filed": menu_counts(self.context["viewer"], round),
            "progress": Progress(progress(round)).data if round.pending else None,
            "seed": round.seed if round.closed_at and not round.imported else None,
            "failure": round.failure if self.context["viewer"].oversees else "",
        }


class NewRound(Shape):
    closes_at = Moment(
        required=False, help_text="Within 12 hours. If left out, the market's cadence decides."
    )


class ImportedRound(RoundDetail):
    warnings = file_warnings(source="snapshot.warnings")

    class Meta:
        model = models.Round
        fields = (*RoundDetail.Meta.fields, "warnings")


class Importing(Query):
    title = serializers.CharField(max_length=120, default="")
    pricing = serializers.ChoiceField(
        [rule.value for rule in Pricing], help_text="If left out, the file's own."
    )
    max_gap = Amount(
        max_digits=5,
        decimal_places=4,
        min_value=Decimal(0),
        max_value=MAX_GAP,
        help_text="If left out, the market's.",
    )
    time_limit = serializers.IntegerField(
        min_value=1, max_value=LONGEST_IMPORT, default=LONGEST_IMPORT, help_text="In seconds."
    )


class RoundFilter(Polled):
    status = serializers.ChoiceField(models.Round.Status.values)
    imported = serializers.BooleanField()


class Rounds(Resource):
    @Operation(Round, query=RoundFilter)
    def list(self, call: Call) -> Sequence[models.Round]:
        """List rounds, newest first.

        `?status=open` gives the one that takes bids. Operators do not see imported rounds.
        """
        return self.page(rounds(call.user).defer("weights", "congestion"))

    @Operation(RoundDetail)
    def read(self, call: Call, round_id: int) -> models.Round:
        """Read a round's terms and progress."""
        return rounds(call.user).get(pk=round_id)

    @Operation(RoundDetail, ADMINISTRATORS, body=NewRound, status=201)
    def open(self, call: Call) -> models.Round:
        """Open a round by hand."""
        return services.open_round(call.user, now=call.now, **call.body)

    @Operation(RoundDetail, ADMINISTRATORS)
    def close(self, call: Call, round_id: int) -> models.Round:
        """Close the open round now, and hand it to the workers."""
        return services.close_round(call.user, round_id, now=call.now)

    @Operation(RoundDetail, ADMINISTRATORS)
    def retry(self, call: Call, round_id: int) -> models.Round:
        """Clear a failed round again."""
        return services.retry_round(call.user, round_id, now=call.now)

    @Operation(RoundDetail, ADMINISTRATORS)
    def publish(self, call: Call, round_id: int) -> models.Round:
        """Grant the best allocation that a failed round found, unproven and free of charge."""
        return publish_unproven(call.user, round_id, now=call.now)

    @Operation(RoundDetail, ADMINISTRATORS)
    def cancel(self, call: Call, round_id: int) -> models.Round:
        """Cancel an open or failed round."""
        return services.cancel_round(call.user, round_id, now=call.now)

    @Operation(
        ImportedRound, ADMINISTRATORS, Importing, upload=MAX_FILE_BYTES, status=201, heavy=True, slow=True
    )
    def import_case(self, call: Call) -> models.Round:
        """Clear a case file as a round apart from the live market."""
        pricing = Pricing(call.query["pricing"]) if "pricing" in call.query else None
        return services.import_round(
            call.user,
            call.body,
            call.query["title"],
            now=call.now,
            pricing=pricing,
            max_gap=call.query.get("max_gap"),
            time_limit=timedelta(seconds=call.query["time_limit"]),
        )
