"""The market's settings, and the terms that follow from them."""

from decimal import Decimal

from django.db.models import Count, Q

from auctions.mechanism.case import Resource
from auctions.models import Market, Operator, Sector, Vertiport

Congestion = dict[str, dict[str, list[str]]]
"""Tables by resource, and then by the place's code."""


def get_market() -> Market:
    return Market.objects.get_or_create(pk=1)[0]


def weights(market: Market) -> dict[str, Decimal]:
    """The weight that each operator would have in a round that opened now."""
    operators = Operator.objects.annotate(size=Count("fleet", filter=Q(fleet__retired_at=None)))
    match market.weighting:
        case Market.Weighting.BY_HAND:
            return {operator.code: operator.weight for operator in operators}
        case Market.Weighting.FLEET_SIZE:
            # ln(1 + n) in place of the paper's ln(n), which is 0 for a fleet of one.
            return {
                operator.code: round(Decimal(1 + max(operator.size, 1)).ln(), 4) for operator in operators
            }
        case _:
            return {operator.code: Decimal(1) for operator in operators}


def congestion_tables() -> Congestion:
    vertiports = list(Vertiport.objects.all())
    tables = {
        Resource.ARRIVAL: {v.code: v.arrival_congestion for v in vertiports},
        Resource.DEPARTURE: {v.code: v.departure_congestion for v in vertiports},
        Resource.STAND: {v.code: v.stand_congestion for v in vertiports},
        Resource.SECTOR: {sector.code: sector.congestion for sector in Sector.objects.all()},
    }
    return {
        resource.value: {code: [str(cost) for cost in table] for code, table in by_place.items() if table}
        for resource, by_place in tables.items()
    }
