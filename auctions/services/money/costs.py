"""What did this flight cost me? It solves, but stores nothing."""

from dataclasses import dataclass
from decimal import Decimal

from django.core.exceptions import PermissionDenied

from auctions.mechanism.analysis.repricing import price_of
from auctions.models import Reservation, User
from auctions.selectors.rounds.records import unsealed_case, unsealed_result
from auctions.services.errors import ConflictError
from auctions.services.solving import solver_options

ANSWER_SECONDS = 10


@dataclass(frozen=True, slots=True)
class FlightCost:
    charge: Decimal
    """What the round charged the operator, for all its grants."""
    without: Decimal
    """The price of its other grants alone."""
    proven: bool = True
    """If not, `without` may be lower and the cost higher."""

    @property
    def cost(self) -> Decimal:
        return self.charge - self.without


def flight_cost(viewer: User, reservation: Reservation) -> FlightCost:
    """What this reservation added to its round's charge, as the round granted it."""
    aircraft, round = reservation.aircraft, reservation.round
    if not viewer.oversees and viewer.operator_id != aircraft.operator_id:
        raise PermissionDenied("Only its operator may see what a flight cost.")
    if round is None or round.unproven:
        return FlightCost(Decimal(0), Decimal(0))
    result, operator = unsealed_result(round), aircraft.operator.code
    rest = price_of(
        unsealed_case(round), result, operator, {aircraft.registration: 0}, solver_options(ANSWER_SECONDS)
    )
    if rest.amount is None:
        raise ConflictError(f"{round} is too hard to work this out in {ANSWER_SECONDS} seconds.")
    return FlightCost(result.payments[operator], rest.amount, rest.proven)
