"""The administrator cancels a flight or grounds an aircraft. Its operator may ground it too."""

from datetime import datetime

from django.core.exceptions import PermissionDenied

from auctions.mechanism.repair import Plan
from auctions.models import Aircraft, Disruption, Event, Market, Reservation, User
from auctions.models.flight_states import FlightQuerySet
from auctions.selectors.flights.alarms import stranders
from auctions.selectors.flights.schedule import live_slots
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import (
    ConflictError,
    RefusedError,
    one_line,
    require_administrator,
    require_owner,
)
from auctions.services.events.feed import record
from auctions.services.fleet.registry import find_aircraft
from auctions.services.flights.cancelling import cancel_flights, tell_owner
from auctions.services.flights.disruptions import Decision, Vet, by_usual_policy, disrupt
from auctions.services.journal import alert_administrators, save
from auctions.services.lock import mark_changed, market_lock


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
    """Cancel every flight of an aircraft that has not left, and take no bids for it until it is released.

    If its operator grounds it, that is its own doing, and the usual policy decides what else gives way.
    """
    own = _by_its_operator(actor, registration)
    reason = one_line("reason", reason)

    def carry_out(decision: Decision | None, now: datetime) -> None:
        def apply(market: Market, disruption: Disruption) -> None:
            aircraft = find_aircraft(registration)
            if aircraft.grounded and (own or not aircraft.grounded_by_operator):
                raise ConflictError(f"{aircraft} is grounded already.")
            disruption.cause = f"{aircraft} was grounded{' by its operator' if own else ''}: {reason}"
            save(actor, aircraft, {"grounded": True, "grounded_by_operator": bool(own)}, now=now)
            waiting = aircraft.flights.waiting(now)
            if own and waiting.filter(reservation__round=None).exists():
                alert_administrators(f"{disruption.cause}. Its priority flight is cancelled.", now=now)
            cancel_flights(
                disruption, each_reservation(waiting, "The aircraft is grounded."), now=now, unrefunded=own
            )
            _record(Event.Type.AIRCRAFT_GROUNDED, aircraft, now)
            if not own:
                tell_owner(aircraft, disruption.cause, now)
            revise_open_menus(now=now, aircraft=[aircraft.pk])

        disrupt(actor, apply, now=now, decision=decision, unrefunded=own)

    if own:
        by_usual_policy(carry_out, now)
    else:
        carry_out(decision, now)


def release_aircraft(actor: User | None, registration: str, *, now: datetime) -> None:
    """An operator can only undo its own grounding."""
    own = _by_its_operator(actor, registration)
    with market_lock():
        aircraft = find_aircraft(registration)
        if not aircraft.grounded:
            return
        if own and not aircraft.grounded_by_operator:
            raise PermissionDenied(f"The administrator grounded {aircraft}, and alone may release it.")
        save(actor, aircraft, {"grounded": False, "grounded_by_operator": False}, now=now)
        mark_changed()
        _record(Event.Type.AIRCRAFT_RELEASED, aircraft, now)
        if not own:
            tell_owner(aircraft, f"{aircraft} is no longer grounded, and may bid again.", now)


def _by_its_operator(actor: User | None, registration: str) -> list[int]:
    """The operator's ID if it is the one that acts, and nothing for an administrator. Nobody else may."""
    if actor is None or actor.is_administrator:
        return []
    require_owner(actor, aircraft := find_aircraft(registration))
    return [aircraft.operator_id]


def _record(type: Event.Type, aircraft: Aircraft, now: datetime) -> None:
    about = {"aircraft": aircraft.registration, "operator": aircraft.operator.code}
    record(type, about, operator=aircraft.operator_id, now=now)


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
