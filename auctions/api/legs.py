"""Legs in clock time, as requests give them and answers show them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from auctions.api.fields import Code, Moment, Shape
from auctions.formats.errors import Problem
from auctions.formats.timed import TimedCrossing, TimedLeg
from auctions.models import Market, Vertiport
from auctions.selectors.network import flight_time
from auctions.services.errors import RefusedError

MAX_CROSSINGS = 100


class Crossing(Shape):
    sector = Code()
    enters_at = Moment()
    leaves_at = Moment()


class Leg(Shape):
    """One flight, from wherever the aircraft is. Each time is the start of a slot."""

    destination = Code(allow_null=True, help_text="A vertiport. Null leaves the network.")
    departs_at = Moment(allow_null=True, default=None, help_text="Null if it comes from outside the network.")
    arrives_at = Moment(required=False, help_text="If left out, it is estimated from the cruise speed.")
    crossings = Crossing(many=True, required=False, max_length=MAX_CROSSINGS)


@dataclass(frozen=True)
class Planner:
    """Fills in the arrival times that a request leaves out."""

    market: Market
    vertiports: Mapping[str | None, Vertiport] = field(
        default_factory=lambda: {vertiport.code: vertiport for vertiport in Vertiport.objects.all()}
    )

    def legs(
        self, place: str, origin: str | None, given: Sequence[Mapping[str, Any]]
    ) -> tuple[TimedLeg, ...]:
        legs = []
        for leg in given:
            arrives_at = leg.get("arrives_at") or self._estimate(place, origin, leg)
            crossings = tuple(TimedCrossing(**crossing) for crossing in leg.get("crossings", ()))
            legs.append(TimedLeg(leg["destination"], leg["departs_at"], arrives_at, crossings))
            origin = leg["destination"]
        return tuple(legs)

    def _estimate(self, place: str, origin: str | None, leg: Mapping[str, Any]) -> Any:
        start, end = self.vertiports.get(origin), self.vertiports.get(leg["destination"])
        if start and end and leg["departs_at"]:
            return leg["departs_at"] + flight_time(self.market, start, end)
        if leg["destination"] and not end:
            cause = f"there is no vertiport {leg['destination']}"
        elif start and not leg["departs_at"]:
            cause = f"a flight from {origin} needs departs_at"
        else:
            cause = "a flight into or out of the network needs arrives_at"
        raise RefusedError([Problem(place, cause)])
