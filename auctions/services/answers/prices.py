"""An operator's one charge for a round, shared among its routes, and a route's among its landings."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise

from auctions.mechanism.case import Case
from auctions.mechanism.case.money import to_unit
from auctions.mechanism.case.result import Result
from auctions.models import Landing, Round
from auctions.selectors.fees.tariff import Tariff, total


def shares(amount: Decimal, weights: Sequence[Decimal | int], currency: str) -> list[Decimal]:
    """In proportion, or evenly if all weights are 0. They add up to the amount exactly."""
    if not weights:
        return []
    *running, whole = accumulate(map(Fraction, weights if any(weights) else [1] * len(weights)))
    marks = [Decimal(0), *(to_unit(Fraction(amount) * part / whole, currency) for part in running), amount]
    return [later - earlier for earlier, later in pairwise(marks)]


def route_charges(case: Case, result: Result) -> dict[str, Decimal]:
    """By aircraft, in proportion to the granted bids, so that none is above its bid."""
    bids: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for name, route in sorted(result.allocation.items()):
        bids[case.aircraft[name].operator][name] = case.aircraft[name].route(route).bid
    return {
        name: share
        for operator, own in bids.items()
        for name, share in zip(
            own, shares(result.payments[operator], list(own.values()), case.currency), strict=True
        )
    }


def landings(
    round: Round, case: Case, result: Result, charges: Mapping[str, Decimal], operators: Mapping[str, int]
) -> list[Landing]:
    tariff, found = Tariff.of_round(round), []
    for name, charge in charges.items():
        aircraft = case.aircraft[name]
        legs = aircraft.route(result.allocation[name]).legs
        stops = [(leg.destination, round.grid.time(leg.arrives)) for leg in legs if leg.destination]
        for (place, at), share in zip(stops, shares(charge, [1] * len(stops), case.currency), strict=True):
            local = at.astimezone(round.zone)
            found.append(
                Landing(
                    round=round,
                    operator_id=operators[aircraft.operator],
                    vertiport=place,
                    day=local.date(),
                    hour=local.hour,
                    charge=share,
                    fee=total([tariff.landing(place, at)]),
                )
            )
    return found
