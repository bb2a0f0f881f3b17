"""Trips: what an operator wants flown. Nobody else sees them."""

from collections.abc import Sequence
from typing import Any

from rest_framework import serializers

from auctions import models
from auctions.api.fields import Bid, ByCode, Code, Id, Many, Moment, Money, Shape
from auctions.api.lists import Polled
from auctions.api.resources.money.fees import FeeItem, Quote
from auctions.api.views import OPERATORS, Call, Operation, Resource
from auctions.models.trips import MAX_MINUTES
from auctions.selectors.fees import quotes
from auctions.selectors.fleet.whereabouts import active_aircraft
from auctions.selectors.trips.board import PROGRESS, board, own_trips
from auctions.selectors.trips.free_times import Outlook, outlook, quote_trip
from auctions.services.trips import editing


def minutes(help_text: str, least: int = 0) -> serializers.IntegerField:
    return serializers.IntegerField(
        min_value=least, max_value=MAX_MINUTES, required=False, allow_null=True, help_text=help_text
    )


class Terms(Shape):
    """What a trip and a timetable share. Null is a field's default."""

    reference = serializers.CharField(
        max_length=40, required=False, allow_blank=True, help_text="The flight number. Public once granted."
    )
    origin = ByCode(queryset=models.Vertiport.objects.defer(*models.Vertiport.TABLES))
    destination = ByCode(queryset=models.Vertiport.objects.defer(*models.Vertiport.TABLES))
    bid = Bid(help_text="What it is worth on time, with its return if it has one.")
    loss_per_minute = Bid(required=False, allow_null=True, help_text="Of delay. By default 1% of the bid.")
    return_after_minutes = minutes("On the ground, before a return that is granted with it. Null is one way.")
    aircraft = ByCode(
        queryset=active_aircraft(),
        slug_field="registration",
        required=False,
        allow_null=True,
        help_text="The one that must fly it.",
    )
    aircraft_type = ByCode(queryset=models.AircraftType.objects.all(), required=False, allow_null=True)
    may_fetch = serializers.BooleanField(required=False, help_text="An empty flight may fetch an aircraft.")
    lead_minutes = minutes("How long before departure to start bidding. Null is as soon as it is on sale.")


class NewTrip(Terms):
    departs_at = Moment(help_text="The preferred departure, and the earliest.")
    latest_at = Moment(required=False, allow_null=True, help_text="By default 30 minutes later.")


class TripGrant(Shape):
    reservation = serializers.IntegerField()
    aircraft = Code(source="flown_by")
    departs_at = Moment(source="leaves_at")
    arrives_at = Moment(source="lands_at")
    returns_at = Moment(allow_null=True)
    back_at = Moment(allow_null=True)

    def get_attribute(self, instance: Any) -> Any:
        return instance if instance.reservation else None


class Trip(NewTrip):
    id = serializers.IntegerField()
    timetable = serializers.IntegerField(source="timetable_id", allow_null=True)
    state = serializers.ChoiceField(models.TripState.values, help_text="`flown` once its time is over.")
    progress = serializers.ChoiceField(list(PROGRESS), help_text="The same, but `flown` only if reported.")
    reason = serializers.CharField(help_text="Why it waits, lost or was missed. Its wording may change.")
    round = serializers.IntegerField(source="round_id", allow_null=True, help_text="The last it was bid in.")
    grant = TripGrant(allow_null=True, help_text="While it is granted or flown.")


class NewTrips(Shape):
    trips = Many(NewTrip, 1, editing.MAX_AT_ONCE)


class Trips(Shape):
    trips = Trip(many=True)


class Chosen(Shape):
    ids = serializers.ListField(child=Id(), min_length=1, max_length=editing.MAX_AT_ONCE)


class TripsChange(Chosen, NewTrip):
    """Give `ids`, and only the fields that are to change."""

    later_by = serializers.IntegerField(help_text="Minutes to move each by. Negative is earlier.")

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        for name, field in fields.items():
            field.required = name == "ids"
        return fields


class FreeTime(Shape):
    departs_at = Moment()
    arrives_at = Moment()
    bid = Money(source="worth")
    free = serializers.BooleanField(help_text="It would be offered. A rival may still outbid it.")
    note = serializers.CharField(help_text="Why not, or what else must happen for it to be granted.")
    fees = FeeItem(many=True, source="quote.items", help_text="On top of the bid, if it wins at once.")


class FreeTimes(Shape):
    times = FreeTime(many=True)
    aircraft = Code(allow_null=True, help_text="The one that would fly it, once a round sells its time.")
    warning = serializers.CharField(help_text="Why it would wait.")


class TripFilter(Polled):
    state = serializers.ChoiceField(models.TripState.values)
    progress = serializers.ChoiceField(list(PROGRESS))
    reference = serializers.CharField(max_length=40)
    origin = Code(source="origin__code")
    destination = Code(source="destination__code")
    timetable = Id()
    since = Moment(source="departs_at__gte", help_text="By the preferred departure.")
    until = Moment(source="departs_at__lt")


class OwnTrips(Resource):
    @Operation(Trip, OPERATORS, TripFilter)
    def list(self, call: Call) -> Sequence[models.Trip]:
        """List your trips, by their preferred departure."""
        return self.page(board(call.user, call.now).order_by("departs_at", "id"))

    @Operation(Trip, OPERATORS)
    def read(self, call: Call, trip_id: int) -> models.Trip:
        """Read a trip."""
        return board(call.user, call.now).get(pk=trip_id)

    @Operation(Trip, OPERATORS, body=NewTrip, status=201)
    def add(self, call: Call) -> models.Trip:
        """Add a trip.

        The market chooses an aircraft and bids for it in each round, until it wins or its window has passed.
        """
        return board(call.user, call.now).get(
            pk=editing.add_trips(call.user, [call.body], now=call.now)[0].pk
        )

    @Operation(Trip, OPERATORS, body=NewTrip)
    def change(self, call: Call, trip_id: int) -> models.Trip:
        """Change a trip that has not been granted. A missed or withdrawn one bids again."""
        editing.change_trips(call.user, [own_trips(call.user).get(pk=trip_id).pk], call.body, now=call.now)
        return board(call.user, call.now).get(pk=trip_id)

    @Operation(Trip, OPERATORS)
    def withdraw(self, call: Call, trip_id: int) -> models.Trip:
        """Withdraw a trip that has not been granted."""
        editing.withdraw_trips(call.user, [own_trips(call.user).get(pk=trip_id).pk], now=call.now)
        return board(call.user, call.now).get(pk=trip_id)

    @Operation(Quote, OPERATORS, heavy=True)
    def fees(self, call: Call, trip_id: int) -> quotes.Quote:
        """See the fees that a trip would pay at its first free time. Once granted, they are in the ledger."""
        return quote_trip(call.user, own_trips(call.user).get(pk=trip_id), call.now)

    @Operation(FreeTimes, OPERATORS, body=NewTrip, heavy=True, slow=True)
    def check(self, call: Call) -> Outlook:
        """See which times are still free for a trip. Nothing is stored."""
        return outlook(call.user, editing.draft_trip(call.user, call.body, now=call.now), call.now)

    @Operation(Trips, OPERATORS, body=NewTrips, status=201, heavy=True)
    def add_many(self, call: Call) -> dict[str, Any]:
        """Add many trips, all or none. They come back in the order given."""
        return _shown(call, [t.pk for t in editing.add_trips(call.user, call.body["trips"], now=call.now)])

    @Operation(Trips, OPERATORS, body=TripsChange, heavy=True)
    def change_many(self, call: Call) -> dict[str, Any]:
        """Change many trips alike, all or none."""
        ids, later_by = call.body.pop("ids"), call.body.pop("later_by", 0)
        editing.change_trips(call.user, ids, call.body, now=call.now, later_by=later_by)
        return _shown(call, ids)

    @Operation(Trips, OPERATORS, body=Chosen, heavy=True)
    def withdraw_many(self, call: Call) -> dict[str, Any]:
        """Withdraw many trips, all or none."""
        editing.withdraw_trips(call.user, call.body["ids"], now=call.now)
        return _shown(call, call.body["ids"])


def _shown(call: Call, ids: Sequence[int]) -> dict[str, Any]:
    return {"trips": board(call.user, call.now).filter(pk__in=ids).order_by("id")}
