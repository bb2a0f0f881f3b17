"""What the administrator does to flights: cancelling and grounding."""

from datetime import datetime

from auctions.mechanism.repair import Plan
from auctions.models import Disruption, Market, Reservation, User
from auctions.models.flight_states import FlightQuerySet
from auctions.selectors.flights.alarms import stranders
from auctions.selectors.flights.schedule import live_slots
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import ConflictError, RefusedError, one_line, require_administrator
from auctions.services.fleet.registry import find_aircraft
from auctions.services.flights.cancelling import cancel_flights, tell_owner
from auctions.services.flights.disruptions import Decision, Vet, disrupt
from auctions.services.journal import save
from auctions.services.lock import market_lock


def cancel_reservation(
    actor: User | None, reservation_id: int, reason: str, *, now: datetime, decision: Decision | None = None
) -> None:
    """The administrator cancels what has not left of a reservation."""
    require_administrator(actor)
    reason = one_line("reason", reason)
    reservation = Reservation.objects.select_related("aircraft").get(pk=reservation_id)

    def apply(market: Market, disruption: Disruption) -> None:
        require_waiting(reservation, now)
        disruption.cause = f"{reservation.aircraft}'s flight was cancelled: {reason}"
        why = {reservation_id: f"The administrator cancelled it: {reason}"}
        cancel_flights(disruption, why, now=now, unrefunded=doers)

    doers = stranders(reservation.flights.all(), now)
    disrupt(actor, apply, now=now, decision=decision, unrefunded=doers)


def require_waiting(reservation: Reservation, now: datetime) -> None:
    if not reservation.flights.waiting(now).exists():
        raise ConflictError("This flight has left, or is cancelled already.")


def ground_aircraft(
    actor: User | None, registration: str, reason: str, *, now: datetime, decision: Decision | None = None
) -> None:
    """Cancel every flight of an aircraft that has not left, and take no bids for it until it is released."""
    require_administrator(actor)
    reason = one_line("reason", reason)

    def apply(market: Market, disruption: Disruption) -> None:
        aircraft = find_aircraft(registration)
        if aircraft.grounded:
            raise ConflictError(f"{aircraft} is grounded already.")
        disruption.cause = f"{aircraft} was grounded: {reason}"
        save(actor, aircraft, {"grounded": True}, now=now)
        cancel_flights(
            disruption, each_reservation(aircraft.flights.waiting(now), "The aircraft is grounded."), now=now
        )
        tell_owner(aircraft, disruption.cause, now)
        revise_open_menus(now=now, aircraft=[aircraft.pk])

    disrupt(actor, apply, now=now, decision=decision)


def release_aircraft(actor: User | None, registration: str, *, now: datetime) -> None:
    require_administrator(actor)
    with market_lock():
        aircraft = find_aircraft(registration)
        if aircraft.grounded:
            save(actor, aircraft, {"grounded": False}, now=now)
            tell_owner(aircraft, f"{aircraft} is no longer grounded, and may bid again.", now)


def in_sight(market: Market, arrives_at: datetime, now: datetime) -> datetime:
    """An urgent landing answers for its stand only as far as slots are on sale, so no far cut refuses it."""
    return max(arrives_at, market.grid_after(now).time(live_slots(market, now) - 1))


def must_fit(registration: str) -> Vet:
    def vet(plan: Plan) -> None:
        for leg in plan.stranded:
            if leg.aircraft == registration:
                raise RefusedError(f"No cancellation makes room for this flight. {leg.reason}")

    return vet


def reach(market: Market) -> int:
    """How many slots ahead the administrator may place a flight."""
    return max(market.horizon_slots, 180 // market.slot_minutes)


def each_reservation(flights: FlightQuerySet, reason: str) -> dict[int, str]:
    return dict.fromkeys(flights.values_list("reservation", flat=True), reason)
