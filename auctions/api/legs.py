"""Legs in clock time, as requests give them and answers show them."""

from typing import Any

from auctions.api.fields import Code, Many, Moment, Shape
from auctions.mechanism.feasibility.validity import MAX_SLOTS
from auctions.planning.requested_legs import MAX_CROSSINGS, CrossingSketch, LegSketch

PASSES = "Its holds on sectors with a radius that it passes through. The market works them out."


class Crossing(Shape):
    sector = Code()
    enters_at = Moment()
    leaves_at = Moment()


class Leg(Shape):
    destination = Code(allow_null=True, help_text="Null leaves the network.")
    departs_at = Moment(allow_null=True, help_text="Null comes from outside the network.")
    arrives_at = Moment()
    crossings = Crossing(many=True)
    passes = Crossing(many=True, help_text=PASSES)


class NewCrossing(Shape):
    """Sectors with no times of their own share the flight evenly."""

    sector = Code()
    enters_at = Moment(required=False)
    leaves_at = Moment(required=False)


class NewLeg(Shape):
    """One flight, from wherever the aircraft is. Each time is the start of a slot."""

    destination = Code(allow_null=True, help_text="A vertiport. Null leaves the network.")
    departs_at = Moment(
        required=False,
        allow_null=True,
        help_text="Leave it out if the flight comes from outside, or leaves straight after the turnaround.",
    )
    arrives_at = Moment(required=False, help_text="If left out, it is estimated from the cruise speed.")
    crossings = Many(NewCrossing, 0, MAX_CROSSINGS, required=False)
    passes = Many(
        NewCrossing,
        0,
        MAX_SLOTS,
        required=False,
        help_text="Ignored, so that a leg can be sent back as it was read.",
    )

    def validate(self, leg: dict[str, Any]) -> LegSketch:
        leg.pop("passes", None)
        crossings = tuple(CrossingSketch(**crossing) for crossing in leg.pop("crossings", ()))
        return LegSketch(**leg, crossings=crossings)
