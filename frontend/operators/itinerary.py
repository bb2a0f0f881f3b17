"""Routes with names in place of codes, as parts/routes.html shows them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from auctions.mechanism.case.labels import NamedLeg
from auctions.mechanism.case.legs import with_origins
from auctions.planning.legs import TimedLeg, TimedRoute
from frontend.templatetags.market import clock

OUTSIDE = "Outside the network"


@dataclass(frozen=True, slots=True)
class NamedRoute:
    bid: Decimal
    legs: list[str]


def named_routes(
    origin: str | None, routes: Sequence[TimedRoute], names: Mapping[str, str]
) -> list[NamedRoute]:
    return [
        NamedRoute(route.bid, [_in_words(at, leg, names) for at, leg in with_origins(origin, route.legs)])
        for route in routes
    ]


def stops_in_words(origin: str | None, legs: Sequence[TimedLeg], names: Mapping[str, str]) -> str:
    """Where a route goes, as it reads after "to": "Quay, then Roof", or "Quay and back"."""
    stops = [names.get(leg.destination, leg.destination) if leg.destination else OUTSIDE for leg in legs]
    if len(legs) > 1 and legs[-1].destination == origin:
        return f"{', then '.join(stops[:-1])} and back"
    return ", then ".join(stops)


def _in_words(origin: str | None, leg: TimedLeg, names: Mapping[str, str]) -> str:
    def name(code: str | None) -> str:
        return names.get(code, code) if code else OUTSIDE

    via = ", ".join(
        f"{names.get(c.sector, c.sector)} {clock(c.enters_at)}–{clock(c.leaves_at)}"
        for c in leg.crossings + leg.passes
    )
    departs = clock(leg.departs_at) if leg.departs_at else ""
    return NamedLeg(name(origin), departs, name(leg.destination), clock(leg.arrives_at), via).text()
