"""What the administrator does to flights: cancelling, grounding and diverting."""

from dataclasses import replace
from datetime import UTC, datetime

from auctions.formats.errors import Problem
from auctions.mechanism.repair import Plan
from auctions.models import Aircraft, Disruption, Flight, Market, Reservation, User, Vertiport
from auctions.models.flight_states import FlightQuerySet, State
from auctions.selectors.flights.endurance import airborne
from auctions.selectors.flights.schedule import live_slots
from auctions.selectors.market.attention import stranded_flights
from auctions.selectors.market.terms import get_market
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

    doers = _stranders(reservation.flights.all(), now)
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


def divert_flight(
    actor: User | None,
    flight_id: int,
    destination: str | None,
    arrives_at: datetime,
    *,
    now: datetime,
    decision: Decision | None = None,
) -> None:
    """Record that a flight in the air lands elsewhere or at another time. None leaves the network."""
    require_administrator(actor)

    def apply(market: Market, disruption: Disruption) -> None:
        flight = Flight.objects.get(pk=flight_id)
        if flight.state(now) is not State.AIRBORNE:
            raise ConflictError("Only a flight in the air can be diverted.")
        grid = market.grid_after(now)
        if grid.time(grid.slot(arrives_at)) != arrives_at.astimezone(UTC) or not 0 <= grid.slot(
            arrives_at
        ) < reach(market):
            raise RefusedError([Problem("arrives_at", "Give the start of a slot that is still to come.")])
        target = Vertiport.objects.filter(code=destination).first() if destination else None
        if destination and not target:
            raise RefusedError([Problem("destination", f"There is no vertiport {destination}.")])
        diverted = airborne(market, flight, now).divert(destination, arrives_at)
        if diverted.fault:
            raise RefusedError(diverted.fault)
        disruption.cause = f"{flight.aircraft} was diverted to {target or 'outside the network'}"
        disruption.save()
        flown = [
            replace(c, leaves_at=min(c.leaves_at, arrives_at))
            for c in flight.timed_leg.crossings
            if c.enters_at < arrives_at
        ]
        flight.diverted_from, flight.disruption = flight.diverted_from or flight.destination, disruption
        flight.stand_until, flight.stranded_by = in_sight(market, arrives_at, now), None
        if arrives_at > flight.arrives_at:
            cancel_flights(disruption, _hurried(flight.aircraft, arrives_at, now), now=now, unrefunded=doers)
        flight.crossings = [crossing.as_json() for crossing in flown]
        flight.passes = [held.as_json() for held in diverted.passes]
        flight.km, flight.turn = diverted.km, diverted.turn and diverted.turn.as_json()
        save(actor, flight, {"destination": target, "arrives_at": arrives_at}, now=now)
        tell_owner(flight.aircraft, disruption.cause, now)

    registration = Flight.objects.values_list("aircraft__registration", flat=True).get(pk=flight_id)
    doers = _stranders(Flight.objects.filter(pk=flight_id), now)
    disrupt(actor, apply, now=now, decision=decision, unrefunded=doers, vet=must_fit(registration))


def _hurried(aircraft: Aircraft, lands_at: datetime, now: datetime) -> dict[int, str]:
    """The grants that would leave within the turnaround after this landing."""
    waiting = aircraft.flights.waiting(now).select_related("reservation__route__menu__aircraft")
    return {
        flight.reservation_id: "The aircraft lands too late to be ready for it."
        for flight in waiting
        if (route := flight.reservation.route) and flight.begins_at < route.menu.ready_after(lands_at)
    }


def _stranders(flights: FlightQuerySet, now: datetime) -> list[int]:
    """The operator whose doing it is that one of these flights is still stranded, if any."""
    if not flights.exclude(stranded_by=None).exists():
        return []
    stranded = [found.flight.pk for found in stranded_flights(get_market(), now)]
    return [flight.stranded_by_id for flight in flights.filter(pk__in=stranded) if flight.stranded_by_id][:1]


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
