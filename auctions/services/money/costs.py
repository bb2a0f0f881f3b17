"""What did this flight cost me? It solves while its caller waits, so each answer is remembered."""

from dataclasses import astuple, dataclass
from decimal import Decimal

from django.core.cache import cache
from django.core.exceptions import PermissionDenied

from auctions.mechanism.analysis.repricing import Price, price_of
from auctions.models import Aircraft, Reservation, Round, User
from auctions.selectors.rounds.records import unsealed_case, unsealed_result
from auctions.services.errors import ConflictError
from auctions.services.solving import solver_options

ANSWER_SECONDS = 10
KEPT_SECONDS, UNPROVEN_KEPT_SECONDS = 24 * 60 * 60, 10 * 60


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
    rest = _price_without(round, aircraft)
    if rest.amount is None:
        raise ConflictError(f"{round} is too hard to work this out in {ANSWER_SECONDS} seconds.")
    return FlightCost(unsealed_result(round).payments[aircraft.operator.code], rest.amount, rest.proven)


def _price_without(round: Round, aircraft: Aircraft) -> Price:
    """One solve at a time for each operator's flights, so that none can take up every web process."""
    answer, turn = f"cost:{round.digest}:{aircraft.pk}", f"cost-turn:{aircraft.operator_id}"
    if known := cache.get(answer):
        return Price(*known)
    if not cache.add(turn, True, 3 * ANSWER_SECONDS):
        raise ConflictError("The cost of a flight is being worked out. Try again in a few seconds.")
    try:
        case, result, options = unsealed_case(round), unsealed_result(round), solver_options(ANSWER_SECONDS)
        price = price_of(case, result, aircraft.operator.code, {aircraft.registration: 0}, options)
        cache.set(answer, astuple(price), KEPT_SECONDS if price.proven else UNPROVEN_KEPT_SECONDS)
        return price
    finally:
        cache.delete(turn)
