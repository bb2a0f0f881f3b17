"""A cleared round's result, with only the money that the viewer may see."""

from dataclasses import dataclass
from decimal import Decimal

from auctions.formats.timed import TimedLeg
from auctions.mechanism.checker import won_bids
from auctions.mechanism.result import Status
from auctions.models import Round, User
from auctions.selectors.rounds import rounds, unsealed_case, unsealed_result


@dataclass(frozen=True, slots=True)
class Grant:
    aircraft: str
    operator: str
    origin: str | None
    legs: tuple[TimedLeg, ...]
    reservation: int | None
    route: str | None
    """Sealed like the bid: a route's number would tell of the others on its menu."""
    bid: Decimal | None


@dataclass(frozen=True, slots=True)
class Charge:
    operator: str
    won_bids: Decimal
    amount: Decimal


@dataclass(frozen=True, slots=True)
class Totals:
    welfare: Decimal
    weighted_bids: Decimal
    congestion: Decimal
    revenue: Decimal


@dataclass(frozen=True, slots=True)
class SealedResult:
    round: Round
    status: Status
    grants: list[Grant]
    refused: list[str]
    """The aircraft that asked to fly, and stay."""
    charges: list[Charge]
    totals: Totals | None


def sealed_result(viewer: User, round_id: int) -> SealedResult:
    round = rounds(viewer).get(pk=round_id, status=Round.Status.CLEARED)
    case, result = unsealed_case(round), unsealed_result(round)
    shown = {
        key for key in case.operators if viewer.oversees or (viewer.operator and viewer.operator.code == key)
    }
    reservations = dict(round.reservations.values_list("aircraft__registration", "pk"))
    grants, refused = [], []
    for name, aircraft in sorted(case.aircraft.items()):
        own = aircraft.operator in shown
        if name in result.allocation:
            route = aircraft.route(result.allocation[name])
            legs = tuple(map(round.grid.timed, route.legs))
            sealed = (route.id, route.bid) if own else (None, None)
            grants.append(
                Grant(name, aircraft.operator, aircraft.menu_origin, legs, reservations.get(name), *sealed)
            )
        elif own and aircraft.routes:
            refused.append(name)
    won = won_bids(case, result.allocation)
    charges = [Charge(key, won[key], result.payments[key]) for key in sorted(shown)]
    revenue = sum(result.payments.values(), Decimal(0))
    totals = Totals(result.welfare, result.weighted_bids, result.congestion, revenue)
    return SealedResult(round, result.status, grants, refused, charges, totals if viewer.oversees else None)
