"""Fit a round's money to the floats of a solver, or refuse the round if its cents would be lost."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from auctions.mechanism.case import Case, Table
from auctions.mechanism.case.result import ClearingError
from auctions.mechanism.checker import PRECISION, score
from auctions.mechanism.feasibility.validity import MAX_BID, MAX_WEIGHT_RATIO

LARGEST_COST = 2**24
"""Solvers ignore differences under 1e-7. With this as the largest cost, that is also where floats end."""

MAX_RANGE = MAX_BID * MAX_WEIGHT_RATIO
"""The largest term of the welfare, in the money of the operator with the least weight."""

FINEST_GRAIN = Fraction(1, 10)


@dataclass(frozen=True, slots=True)
class Scale:
    factor: float
    """From welfare to a solver's costs. It is a power of two, which rounds nothing."""
    tolerance: float
    """Costs that differ by less are ties. It is far too little to move a payment by `PRECISION`."""
    steepest: Decimal
    """A weighted step of congestion that no optimum takes, so that steeper ones can be cut down to it."""
    grain: float = 0.0
    """The costs of any two allocations differ by a multiple of this. 0 if none is worth knowing."""

    def gap(self, costs: float) -> Decimal:
        """A difference of costs as welfare, rounded up past anything that floats may have lost."""
        widened = (max(costs, 0.0) * (1 + 1e-6) + 100 * self.tolerance) / self.factor
        return Decimal(math.ceil(widened / float(PRECISION))) * PRECISION


def find_scale(case: Case) -> Scale:
    lightest = min((operator.weight for operator in case.operators.values()), default=Decimal(1))
    values = [
        case.operators[aircraft.operator].weight
        * max(aircraft.stay_value, *(route.bid for route in aircraft.routes))
        for aircraft in case.aircraft.values()
        if aircraft.routes
    ]
    steepest = _steepest_step(case)
    if steepest > (all_bids := sum(values, lightest)):
        # One step that costs more than every bid and all of today's congestion loses to doing nothing.
        steepest = min(steepest, all_bids + case.congestion_weight * score(case, {}).congestion)
    largest = max(lightest, steepest * case.timeline.slots, *values)
    if largest > MAX_RANGE * lightest:
        raise ClearingError(
            "The round cannot be priced to the cent: a weighted bid or cost of congestion is more than "
            f"{MAX_RANGE:,} times the least weight. Use closer weights or less congestion."
        )
    factor = 2.0 ** math.floor(math.log2(LARGEST_COST / largest))
    return Scale(
        factor, min(1e-4, factor * float(PRECISION * lightest) / 100), steepest, factor * _grain(case)
    )


def _grain(case: Case) -> float:
    """Round bids tie so often that a proof needs to know that nothing lies between two welfares."""
    bids = (
        Fraction(case.operators[aircraft.operator].weight) * Fraction(bid)
        for aircraft in case.aircraft.values()
        for bid in (aircraft.stay_value, *(route.bid for route in aircraft.routes))
    )
    grain = _common_measure(Fraction(0), bids)
    if grain is not None:
        weight = Fraction(case.congestion_weight)
        grain = _common_measure(grain, (weight * Fraction(cost) for table in _tables(case) for cost in table))
    return float(grain or 0)


def _common_measure(measure: Fraction, amounts: Iterable[Fraction]) -> Fraction | None:
    """The greatest that divides them all, or None as soon as it is too fine to help."""
    for amount in amounts:
        whole = math.gcd(measure.numerator * amount.denominator, amount.numerator * measure.denominator)
        measure = Fraction(whole, measure.denominator * amount.denominator)
        if 0 < measure < FINEST_GRAIN:
            return None
    return measure


def _steepest_step(case: Case) -> Decimal:
    return case.congestion_weight * max((table[-1] - table[-2] for table in _tables(case)), default=0)


def _tables(case: Case) -> Iterable[Table]:
    profiles = [p for port in case.vertiports.values() for p in (port.arrivals, port.departures, port.stands)]
    profiles += [sector.traffic for sector in case.sectors.values()]
    return {id(table): table for p in profiles for table in p.congestion if len(table) > 1}.values()
