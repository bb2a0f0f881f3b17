"""Medical and police flights, which are placed outside the auction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from auctions.formats.errors import Problem
from auctions.mechanism.case import Leg
from auctions.mechanism.feasibility.usage import Ceilings, flight_uses
from auctions.models import (
    Aircraft,
    Disruption,
    Flight,
    Market,
    Operator,
    Reservation,
    Sector,
    User,
    Vertiport,
)
from auctions.planning.legs import TimedLeg
from auctions.planning.requested_legs import CrossingSketch, LegSketch
from auctions.selectors.fleet.whereabouts import position, priority_position
from auctions.selectors.flights.schedule import live_schedule
from auctions.selectors.network.planning import load_flyability, load_planner
from auctions.services.accounts.users import save_operator
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import RefusedError, one_line, require_administrator
from auctions.services.fleet.registry import NewAircraft, add_aircraft, find_aircraft
from auctions.services.flights.booking import flights_of
from auctions.services.flights.cancelling import cancel_flights, tell_owner
from auctions.services.flights.disruptions import Decision, disrupt
from auctions.services.flights.interventions import each_reservation, in_sight, must_fit, reach
from auctions.services.journal import log
from auctions.services.lock import market_lock

EMERGENCY_CODE, EMERGENCY_NAME = "EMERGENCY", "Emergency services"
LONGEST_WAIT = timedelta(minutes=15)
"""A longer delay is for the administrator to choose."""


@dataclass(frozen=True, slots=True)
class Hop:
    """A leg whose times may be left to the market."""

    destination: Vertiport | None
    """None leaves the network."""
    departs_at: datetime | None = None
    """None is as soon as the aircraft is ready. A leg from outside has no use for it."""
    arrives_at: datetime | None = None
    """None is after the estimated flight time."""
    sector: Sector | None = None
    """Held for the whole leg."""

    def sketch(self, origin: str | None) -> LegSketch:
        return LegSketch(
            self.destination.code if self.destination else None,
            self.departs_at if origin else None,
            self.arrives_at,
            (CrossingSketch(self.sector.code),) if self.sector else (),
        )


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
        cancel_flights(
            disruption, each_reservation(granted, "The aircraft is needed for a priority flight."), now=now
        )
        start = position(aircraft)
        flyability = load_flyability(market.grid_after(now), reach(market), market.time_zone)
        at_once = replace(aircraft.performance(market), turnaround_minutes=0, needs_type=False)
        if fault := flyability.legs_fault(replace(start, ready_at=start.lands_at), legs, at_once):
            raise RefusedError([Problem(registration, fault)])
        reservation = Reservation.objects.create(aircraft=aircraft, purpose=purpose, granted_at=now)
        vertiports = Vertiport.objects.in_bulk(field_name="code")
        flown = flyability.with_passes(start.code, legs, at_once)
        Flight.objects.bulk_create(
            flights_of(reservation, start.vertiport, flown, vertiports, flyability.chart)
        )
        reservation.flights.update(stand_until=in_sight(market, legs[-1].arrives_at, now))
        after = {"purpose": purpose, "legs": [leg.as_json() for leg in flown]}
        log(actor, "priority flight placed", aircraft, now=now, after=after)
        tell_owner(aircraft, disruption.cause, now)
        revise_open_menus(now=now, aircraft=[aircraft.pk])
        placed.append(reservation)

    disrupt(actor, apply, now=now, decision=decision, vet=must_fit(registration))
    return placed[-1]


def admit_emergency_aircraft(actor: User | None, registration: str, *, now: datetime) -> Aircraft:
    """Add a medical or police aircraft, outside the network, under an operator that has no users."""
    require_administrator(actor)
    with market_lock():
        operator = Operator.objects.filter(code=EMERGENCY_CODE).first()
        operator = operator or Operator.objects.filter(name__iexact=EMERGENCY_NAME).first()
        operator = operator or save_operator(actor, EMERGENCY_CODE, {"name": EMERGENCY_NAME}, now=now)
        return add_aircraft(actor, operator, [NewAircraft(registration, None, 0)], now=now)[0]


def priority_legs(market: Market, aircraft: Aircraft, hops: Sequence[Hop], now: datetime) -> list[TimedLeg]:
    """Legs for `place_priority_flight`, from where the aircraft's priority flight would start.

    A leg with no times waits, if it must, for a pad or a sector that no cancellation could free.
    """
    start = priority_position(aircraft, now)
    grid = market.grid_after(now)
    firm = Ceilings(live_schedule(market, now).case)
    # It needs no turnaround, but is given a slot on the ground unless its times say otherwise.
    performance = replace(aircraft.performance(market), turnaround_minutes=grid.slot_minutes)
    planner, origin, ready_at, legs = load_planner(grid), start.code, grid.time(start.ready_slot(grid)), []
    km = start.km
    for number, hop in enumerate(hops, 1):
        if not (origin or hop.destination or hop.sector):
            raise RefusedError([Problem(f"leg {number}", "it uses no vertiport or sector")])
        sketch = hop.sketch(origin)
        waits = 0 if hop.departs_at or hop.arrives_at else LONGEST_WAIT // grid.length
        tries = [
            planner.leg(origin, sketch, performance, ready_at + n * grid.length) for n in range(waits + 1)
        ]
        legs.append(next((leg for leg in tries if _has_room(firm, origin, grid.leg(leg))), tries[0]))
        origin, km = sketch.destination, planner.km_after(origin, legs[-1], km)
        ready_at = planner.ready_after(legs[-1], performance, km)
    return legs


def _has_room(firm: Ceilings, origin: str | None, leg: Leg) -> bool:
    uses = flight_uses(firm.case, origin, [leg])
    return all((most := firm.capacity(use)) is None or firm.idle[use] < most for use in uses)
