"""Routes with names in place of codes, as parts/routes.html shows them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from auctions.formats.timed import TimedLeg, TimedRoute
from auctions.mechanism.legs import with_origins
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


def _in_words(origin: str | None, leg: TimedLeg, names: Mapping[str, str]) -> str:
    def stop(code: str | None, moment: datetime | None) -> str:
        name = names.get(code, code) if code else OUTSIDE
        return f"{name} {clock(moment)}" if moment else name

    via = ", ".join(
        f"{names.get(c.sector, c.sector)} {clock(c.enters_at)}–{clock(c.leaves_at)}" for c in leg.crossings
    )
    path = f"{stop(origin, leg.departs_at)} → {stop(leg.destination, leg.arrives_at)}"
    return f"{path}, via {via}" if via else path
