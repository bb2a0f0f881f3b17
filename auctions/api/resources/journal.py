"""Notices, the log of changes, past disruptions, and what waits for the administrator."""

from collections.abc import Sequence
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from auctions import models
from auctions.api.fields import Code, Id, ModelShape, Moment, Shape
from auctions.api.legs import Leg
from auctions.api.lists import Polled
from auctions.api.resources.flights.schedule import Flight, Landing
from auctions.api.views import ADMINISTRATORS, OVERSEERS, Call, Operation, Resource
from auctions.planning.legs import TimedLeg
from auctions.selectors import journal
from auctions.selectors.flights.alarms import why_not_diverted
from auctions.selectors.flights.landings import free_landings
from auctions.selectors.market import attention
from auctions.selectors.market.terms import get_market
from auctions.services.journal import mark_notices_read


class Notice(Shape):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(models.Notice.Kind.values)
    text = serializers.CharField()
    sent_at = Moment()
    round = serializers.IntegerField(source="round_id", allow_null=True)
    aircraft = Code(source="aircraft.registration", allow_null=True)
    alternative = serializers.SerializerMethodField(
        help_text="After a cancellation: the legs of the nearest free route to bid on, if there is one."
    )
    unread = serializers.SerializerMethodField()

    @extend_schema_field(Leg(many=True))
    def get_alternative(self, notice: models.Notice) -> Any:
        return Leg([TimedLeg.from_json(leg) for leg in notice.alternative or ()], many=True).data

    def get_unread(self, notice: models.Notice) -> bool:
        return notice.pk > self.context["viewer"].last_notice_read


class NoticeFilter(Polled):
    kind = serializers.ChoiceField(models.Notice.Kind.values)
    round = Id()


class Change(Shape):
    id = serializers.IntegerField()
    made_at = Moment()
    actor = serializers.CharField(source="actor.username", allow_null=True, help_text="Null is the market.")
    action = serializers.CharField()
    subject = serializers.CharField()
    before = serializers.DictField()
    after = serializers.DictField()


class ChangeFilter(Polled):
    action = serializers.CharField(max_length=40)
    actor = serializers.CharField(source="actor__username", max_length=150)
    since = Moment(source="made_at__gte")
    until = Moment(source="made_at__lt")


class Disruption(ModelShape):
    """A change that cancelled, diverted or stranded flights. `flights/?disruption=` lists them."""

    actor = serializers.CharField(source="actor.username", allow_null=True, help_text="Null is the market.")

    class Meta:
        model = models.Disruption
        fields = ("id", "happened_at", "actor", "cause", "policy", "seed")


class Failure(Shape):
    round = serializers.IntegerField(source="round.pk")
    failure = serializers.CharField(source="round.failure")
    final = serializers.CharField(allow_null=True, help_text="Why it can now only be cancelled.")
    has_allocation = serializers.BooleanField(help_text="Whether it can be published unproven.")


class StrandedFlight(Shape):
    flight = Flight()
    reason = serializers.CharField()
    diversions = Landing(many=True, help_text="Free landings, soonest first, if it is in the air.")


class Attention(Shape):
    failed_round = Failure(allow_null=True)
    give_backs = serializers.ListField(child=serializers.IntegerField(), help_text="Reservations.")
    stranded = StrandedFlight(many=True)


class Notices(Resource):
    @Operation(Notice, query=NoticeFilter)
    def list(self, call: Call) -> Sequence[models.Notice]:
        """List your notices, newest first."""
        return self.page(journal.notices(call.user))

    @Operation()
    def mark_read(self, call: Call) -> None:
        """Mark all your notices as read."""
        mark_notices_read(call.user)


class Oversight(Resource):
    @Operation(Change, OVERSEERS, ChangeFilter)
    def log(self, call: Call) -> Sequence[models.Change]:
        """List the changes to the market, newest first."""
        return self.page(journal.changes(call.user))

    @Operation(Disruption, OVERSEERS, Polled)
    def disruptions(self, call: Call) -> Sequence[models.Disruption]:
        """List past disruptions, newest first."""
        return self.page(models.Disruption.objects.select_related("actor"))

    @Operation(Attention, ADMINISTRATORS)
    def attention(self, call: Call) -> dict[str, Any]:
        """Read what waits for the administrator."""
        market, now = get_market(), call.now
        return {
            "failed_round": attention.latest_failure(now),
            "give_backs": [reservation.pk for reservation in attention.waiting_give_backs(now)],
            "stranded": [
                {
                    "flight": one.flight,
                    "reason": one.reason,
                    "diversions": []
                    if why_not_diverted(one.flight, now)
                    else free_landings(market, one.flight, now),
                }
                for one in attention.stranded_flights(market, now)
            ],
        }
