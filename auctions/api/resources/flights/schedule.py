"""The granted schedule, which everyone sees, and what may be done to it."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from auctions import models
from auctions.api.fields import ByCode, Code, Id, Many, Moment, Money, Shape
from auctions.api.legs import PASSES, Crossing
from auctions.api.lists import Polled
from auctions.api.previews import Deciding
from auctions.api.resources.fleet.aircraft import Reason
from auctions.api.views import ADMINISTRATORS, OPERATORS, Call, Operation, Resource
from auctions.mechanism.feasibility.validity import MAX_LEGS
from auctions.models.flight_states import Progress
from auctions.selectors.flights.alarms import why_not_diverted
from auctions.selectors.flights.landings import free_landings
from auctions.selectors.flights.reservations import reservations
from auctions.selectors.flights.schedule import flights
from auctions.selectors.market.terms import get_market
from auctions.services.bidding.rebooking import rebook
from auctions.services.fleet.registry import find_aircraft
from auctions.services.flights import give_backs
from auctions.services.flights import interventions as services
from auctions.services.flights.diverting import divert_flight
from auctions.services.flights.priority import Hop, place_priority_flight, priority_legs
from auctions.services.money import costs


class Flight(Shape):
    """One leg of a reservation."""

    id = serializers.IntegerField()
    reservation = serializers.IntegerField(source="reservation_id")
    reference = serializers.CharField(help_text="The flight number of its trip, if it has one.")
    aircraft = Code(source="aircraft.registration")
    operator = Code(source="aircraft.operator.code")
    origin = Code(source="origin.code", allow_null=True, help_text="Null is outside the network.")
    destination = Code(source="destination.code", allow_null=True, help_text="Null is outside the network.")
    departs_at = Moment(source="scheduled_departs_at", allow_null=True, help_text="As granted.")
    arrives_at = Moment(source="scheduled_arrives_at", help_text="As granted, or as diverted.")
    slot_departs_at = Moment(
        source="timed_leg.departs_at", allow_null=True, help_text="The slot that it holds after any report."
    )
    slot_arrives_at = Moment(source="timed_leg.arrives_at", help_text="The same for its landing.")
    progress = serializers.SerializerMethodField(help_text="What is known. Only a report makes it `flown`.")
    departed_at = Moment(allow_null=True, help_text="As reported.")
    landed_at = Moment(allow_null=True, help_text="As reported.")
    delay_minutes = serializers.IntegerField(
        allow_null=True, help_text="As last expected: of its take-off or, once it has left, of its landing."
    )
    on_time = serializers.BooleanField(
        allow_null=True, help_text="By its round's terms. Null if not reported."
    )
    no_show_at = Moment(allow_null=True, help_text="When it was reported or found not to have left.")
    crossings = Crossing(source="timed_leg.crossings", many=True)
    passes = Crossing(source="timed_leg.passes", many=True, help_text=PASSES)
    cancelled_at = Moment(allow_null=True)
    cancel_reason = serializers.CharField()
    diverted_from = Code(source="diverted_from.code", allow_null=True)
    disruption = serializers.IntegerField(source="disruption_id", allow_null=True)

    @extend_schema_field(serializers.ChoiceField(Progress.values))
    def get_progress(self, flight: models.Flight) -> str:
        return flight.progress(timezone.now())


class Reservation(Shape):
    """A granted route, or a priority flight."""

    id = serializers.IntegerField()
    aircraft = Code(source="aircraft.registration", help_text="As granted. After a swap, see its flights.")
    operator = Code(source="aircraft.operator.code")
    round = serializers.IntegerField(
        source="round_id", allow_null=True, help_text="Null for a priority flight."
    )
    reference = serializers.CharField(help_text="The flight number of its trip, if it has one.")
    purpose = serializers.CharField(help_text="Of a priority flight.")
    through_closures = serializers.BooleanField()
    bid = Money(allow_null=True, help_text="Null for a rival's, and for a priority flight.")
    granted_at = Moment()
    give_back_asked_at = Moment(allow_null=True, help_text="Null, since a give-back no longer waits.")
    flights = Flight(many=True)


class FlightCost(Shape):
    charge = Money(help_text="What the round charged its operator, for all its grants.")
    without = Money(help_text="The price of the operator's other grants alone.")
    cost = Money(help_text="The difference. It is negative for a flight that makes room.")
    proven = serializers.BooleanField(help_text="If false, the time ran out, and the cost may be higher.")


class PriorityLeg(Shape):
    destination = ByCode(queryset=models.Vertiport.objects.all(), allow_null=True)
    departs_at = Moment(required=False, help_text="If left out, as soon as possible.")
    arrives_at = Moment(required=False, help_text="If left out, it is estimated from the cruise speed.")
    sector = ByCode(queryset=models.Sector.objects.all(), required=False, help_text="Held for the whole leg.")


class PriorityFlight(Shape):
    aircraft = Code()
    purpose = serializers.CharField(max_length=120)
    legs = Many(PriorityLeg, 1, MAX_LEGS)
    through_closures = serializers.BooleanField(
        default=False, help_text="Let it use places that a closure or a curfew has closed."
    )


class Diversion(Shape):
    destination = Code(allow_null=True, help_text="Null leaves the network.")
    arrives_at = Moment(help_text="The start of a slot that is still to come.")


class Landing(Shape):
    """It can be sent to `divert/` as it is."""

    destination = Code(source="vertiport.code")
    arrives_at = Moment()


class FreeLandings(Shape):
    diversions = Landing(many=True, help_text="Soonest first. Empty unless it can be diverted.")


class Rebooked(Shape):
    trip = serializers.IntegerField(allow_null=True, help_text="The trip that it has become, if any.")
    receipt = serializers.CharField(allow_null=True, help_text="Otherwise, of the menu that now holds it.")


class ScheduleFilter(Polled):
    aircraft = Code(source="aircraft__registration")
    operator = Code(source="aircraft__operator__code")


class ReservationFilter(ScheduleFilter):
    round = Id()
    priority = serializers.BooleanField(source="round__isnull")


class FlightFilter(ScheduleFilter):
    reference = serializers.CharField(max_length=40)
    origin = Code(source="origin__code")
    destination = Code(source="destination__code")
    since = Moment(source="arrives_at__gte", help_text="Only those that arrive at or after this time.")
    until = Moment(source="begins_at__lt", help_text="Only those that begin before this time.")
    standing = serializers.BooleanField(source="cancelled_at__isnull", help_text="False is cancelled.")
    disruption = Id()
    departure_unreported = serializers.BooleanField(source="departed_at__isnull")
    landing_unreported = serializers.BooleanField(source="landed_at__isnull")


class Reservations(Resource):
    @Operation(Reservation, query=ReservationFilter)
    def list(self, call: Call) -> Sequence[models.Reservation]:
        """List every operator's reservations, newest first."""
        return self.page(reservations(call.user))

    @Operation(Reservation)
    def read(self, call: Call, reservation_id: int) -> models.Reservation:
        """Read a reservation."""
        return reservations(call.user).get(pk=reservation_id)

    @Operation(FlightCost, heavy=True)
    def cost(self, call: Call, reservation_id: int) -> costs.FlightCost:
        """Work out what a reservation added to its round's charge.

        An operator may ask only about its own. It solves, for at most ten seconds.
        """
        return costs.flight_cost(call.user, reservations(call.user).get(pk=reservation_id))

    @Operation(Reservation, OPERATORS, slow=True)
    def give_back(self, call: Call, reservation_id: int) -> models.Reservation:
        """Give a flight back, at once.

        Flights that count on its stand are cancelled, your own first. Your charge never falls, and may rise.
        """
        give_backs.give_back(call.user, reservation_id, now=call.now)
        return reservations(call.user).get(pk=reservation_id)

    @Operation(Rebooked, OPERATORS, status=201)
    def rebook(self, call: Call, reservation_id: int) -> dict[str, Any]:
        """Bid again for a cancelled flight that came from a menu of your own."""
        new = rebook(call.user, reservation_id, now=call.now)
        if isinstance(new, models.Trip):
            return {"trip": new.pk, "receipt": None}
        return {"trip": None, "receipt": new.receipt}

    @Operation(Reservation, ADMINISTRATORS, Deciding)
    def confirm_give_back(self, call: Call, reservation_id: int) -> models.Reservation:
        """Carry out a give-back that was still waiting when the market was upgraded."""
        give_backs.confirm_give_back(
            call.user, reservations(call.user).get(pk=reservation_id).pk, **call.deciding
        )
        return reservations(call.user).get(pk=reservation_id)

    @Operation(Reservation, ADMINISTRATORS, Deciding, Reason)
    def cancel(self, call: Call, reservation_id: int) -> models.Reservation:
        """Cancel what has not left of a reservation. Its operator pays for what it keeps."""
        services.cancel_reservation(call.user, reservation_id, call.body["reason"], **call.deciding)
        return reservations(call.user).get(pk=reservation_id)

    @Operation(Reservation, ADMINISTRATORS, Deciding, PriorityFlight, status=201)
    def place_priority(self, call: Call) -> models.Reservation:
        """Place a priority flight outside the auction, free of charge.

        It replaces the aircraft's grants that have not left. Others give way, and no capacity is exceeded.
        """
        name, hops = call.body["aircraft"], [Hop(**leg) for leg in call.body["legs"]]
        through = {"through_closures": call.body["through_closures"]}
        legs = priority_legs(get_market(), find_aircraft(name), hops, call.now, **through)
        placed = place_priority_flight(
            call.user, name, legs, call.body["purpose"], **call.deciding, **through
        )
        return reservations(call.user).get(pk=placed.pk)


class Flights(Resource):
    @Operation(Flight, query=FlightFilter)
    def list(self, call: Call) -> Sequence[models.Flight]:
        """List every operator's flights, newest first."""
        return self.page(flights().order_by("-id"))

    @Operation(Flight)
    def read(self, call: Call, flight_id: int) -> models.Flight:
        """Read a flight."""
        return flights().get(pk=flight_id)

    @Operation(FreeLandings, heavy=True)
    def diversions(self, call: Call, flight_id: int) -> dict[str, Any]:
        """Read where a flight in the air could land instead, from where it is and displacing no other."""
        flight = flights().get(pk=flight_id)
        barred = why_not_diverted(flight, call.now)
        return {"diversions": [] if barred else free_landings(get_market(), flight, call.now)}

    @Operation(Flight, (*OPERATORS, *ADMINISTRATORS), Deciding, Diversion)
    def divert(self, call: Call, flight_id: int) -> models.Flight:
        """Record that a flight in the air lands elsewhere, or at another time.

        An operator may divert its own, to a landing that is free. It needs no decision.
        """
        divert_flight(call.user, flight_id, **call.body, **call.deciding)
        return flights().get(pk=flight_id)
