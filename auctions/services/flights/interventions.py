"""What the administrator does to flights: cancelling, grounding, diverting, and priority flights."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

from auctions.formats.errors import Problem
from auctions.mechanism.repair import Plan
from auctions.models import Aircraft, Disruption, Flight, Market, Notice, Reservation, User, Vertiport
from auctions.models.flight_states import FlightQuerySet, State
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedLeg
from auctions.selectors.fleet.whereabouts import position
from auctions.selectors.network.planning import load_flyability
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import ConflictError, RefusedError, one_line, require_administrator
from auctions.services.fleet.registry import find_aircraft
from auctions.services.flights.booking import flights_of
from auctions.services.flights.cancelling import cancel_flights
from auctions.services.flights.disruptions import Decision, Vet, disrupt
from auctions.services.journal import log, notify, save
from auctions.services.lock import market_lock


def cancel_reservation(
    actor: User | None, reservation_id: int, reason: str, *, now: datetime, decision: Decision | None = None
) -> None:
    """The administrator cancels what has not left of a reservation, with a refund."""
    require_administrator(actor)
    reason = one_line("reason", reason)
    reservation = Reservation.objects.select_related("aircraft").get(pk=reservation_id)

    def apply(market: Market, disruption: Disruption) -> None:
        require_waiting(reservation, now)
        disruption.cause = f"{reservation.aircraft}'s flight was cancelled: {reason}"
        cancel_flights(disruption, {reservation_id: f"The administrator cancelled it: {reason}"}, now=now)

    disrupt(actor, apply, now=now, decision=decision)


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
        cancel_flights(disruption, _each(aircraft.flights.waiting(now), "The aircraft is grounded."), now=now)
        _tell(aircraft, disruption.cause, now)
        revise_open_menus(now=now, aircraft=[aircraft.pk])

    disrupt(actor, apply, now=now, decision=decision)


def release_aircraft(actor: User | None, registration: str, *, now: datetime) -> None:
    require_administrator(actor)
    with market_lock():
        aircraft = find_aircraft(registration)
        if aircraft.grounded:
            save(actor, aircraft, {"grounded": False}, now=now)
            _tell(aircraft, f"{aircraft} is no longer grounded, and may bid again.", now)


def place_priority_flight(
    actor: User | None,
    registration: str,
    legs: Sequence[TimedLeg],
    purpose: str,
    *,
    now: datetime,
    decision: Decision | None = None,
) -> Reservation:
    """Place a flight outside the auction, free of charge, in place of the aircraft's waiting grants.

    It starts from `priority_position`. Others give way to it, but it exceeds no capacity.
    """
    require_administrator(actor)
    purpose = one_line("purpose", purpose)
    placed = []

    def apply(market: Market, disruption: Disruption) -> None:
        aircraft = find_aircraft(registration)
        if aircraft.grounded:
            raise RefusedError([Problem("aircraft", f"{aircraft} is grounded.")])
        disruption.cause = f"{aircraft} was given a priority flight: {purpose}"
        granted = aircraft.flights.waiting(now).exclude(reservation__round=None)
        cancel_flights(disruption, _each(granted, "The aircraft is needed for a priority flight."), now=now)
        start = position(aircraft)
        flyability = load_flyability(
            Grid.after(now, market.slot_minutes, market.zone), reach(market), market.time_zone
        )
        at_once = replace(aircraft.performance(market), turnaround_minutes=0)
        if fault := flyability.legs_fault(replace(start, ready_at=start.lands_at), legs, at_once):
            raise RefusedError([Problem(registration, fault)])
        reservation = Reservation.objects.create(aircraft=aircraft, purpose=purpose, granted_at=now)
        vertiports = Vertiport.objects.in_bulk(field_name="code")
        Flight.objects.bulk_create(flights_of(reservation, start.vertiport, legs, vertiports))
        after = {"purpose": purpose, "legs": [leg.as_json() for leg in legs]}
        log(actor, "priority flight placed", aircraft, now=now, after=after)
        _tell(aircraft, disruption.cause, now)
        revise_open_menus(now=now, aircraft=[aircraft.pk])
        placed.append(reservation)

    disrupt(actor, apply, now=now, decision=decision, vet=_must_fit(registration))
    return placed[-1]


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
        grid = Grid.after(now, market.slot_minutes, market.zone)
        if grid.time(grid.slot(arrives_at)) != arrives_at.astimezone(UTC) or not 0 <= grid.slot(
            arrives_at
        ) < reach(market):
            raise RefusedError([Problem("arrives_at", "Give the start of a slot that is still to come.")])
        target = Vertiport.objects.filter(code=destination).first() if destination else None
        if destination and not target:
            raise RefusedError([Problem("destination", f"There is no vertiport {destination}.")])
        disruption.cause = f"{flight.aircraft} was diverted to {target or 'outside the network'}"
        disruption.save()
        flown = [
            replace(c, leaves_at=min(c.leaves_at, arrives_at))
            for c in flight.timed_leg.crossings
            if c.enters_at < arrives_at
        ]
        flight.diverted_from, flight.disruption = flight.diverted_from or flight.destination, disruption
        flight.stand_until = flight.stand_until and max(flight.stand_until, arrives_at)
        flight.crossings = [crossing.as_json() for crossing in flown]
        save(actor, flight, {"destination": target, "arrives_at": arrives_at}, now=now)
        _tell(flight.aircraft, disruption.cause, now)

    registration = Flight.objects.values_list("aircraft__registration", flat=True).get(pk=flight_id)
    disrupt(actor, apply, now=now, decision=decision, vet=_must_fit(registration))


def _must_fit(registration: str) -> Vet:
    def vet(plan: Plan) -> None:
        for leg in plan.stranded:
            if leg.aircraft == registration:
                raise RefusedError(f"No cancellation makes room for this flight. {leg.reason}")

    return vet


def reach(market: Market) -> int:
    """How many slots ahead the administrator may place a flight."""
    return max(market.horizon_slots, 180 // market.slot_minutes)


def _each(flights: FlightQuerySet, reason: str) -> dict[int, str]:
    return dict.fromkeys(flights.values_list("reservation", flat=True), reason)


def _tell(aircraft: Aircraft, text: str, now: datetime) -> None:
    notice = Notice(
        operator=aircraft.operator, kind=Notice.Kind.AIRCRAFT, text=f"{text.rstrip('.')}.", aircraft=aircraft
    )
    notify([notice], now=now)
