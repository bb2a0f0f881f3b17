"""Medical and police flights, which are placed outside the auction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from auctions.formats.errors import Problem
from auctions.mechanism.feasibility.usage import route_change
from auctions.mechanism.repair.state import RepairState
from auctions.models import (
    Aircraft,
    Disruption,
    Event,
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
from auctions.selectors.network.by_slot import network_case
from auctions.selectors.network.planning import load_flyability, load_planner
from auctions.services.accounts.users import save_operator
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import RefusedError, one_line, require_administrator
from auctions.services.events.feed import record_flights
from auctions.services.fleet.registry import NewAircraft, add_aircraft, find_aircraft
from auctions.services.flights.booking import flights_of
from auctions.services.flights.cancelling import cancel_flights, tell_owner
from auctions.services.flights.disruptions import Decision, disrupt
from auctions.services.flights.interventions import each_reservation, in_sight, must_fit, reach
from auctions.services.journal import log
from auctions.services.lock import market_lock

EMERGENCY_CODE, EMERGENCY_NAME = "EMERGENCY", "Emergency services"
LONGEST_WAIT = timedelta(minutes=15)
"""A longer delay is offered, for the administrator to choose."""


class LongWaitError(RefusedError):
    """The first time that works is far off. `legs` has it."""

    def __init__(self, legs: Sequence[TimedLeg], late: int, time_zone: str) -> None:
        at = legs[late].begins_at.astimezone(ZoneInfo(time_zone))
        leg = f" for leg {late + 1}" if len(legs) > 1 else ""
        super().__init__(
            f"The first time that works{leg} is {at:%H:%M}. To take it, send the flight with that time."
        )
        self.legs = legs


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
    through_closures: bool = False,
) -> Reservation:
    """Place a flight outside the auction, free of charge, in place of the aircraft's waiting grants.

    It starts from `priority_position`. Others give way to it, but it exceeds no capacity.
    If it is let through closures, it keeps to the capacities that would hold without them.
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
        reservation = Reservation.objects.create(
            aircraft=aircraft, purpose=purpose, granted_at=now, through_closures=through_closures
        )
        vertiports = Vertiport.objects.in_bulk(field_name="code")
        flown = flyability.with_passes(start.code, legs, at_once)
        Flight.objects.bulk_create(
            flights_of(reservation, start.vertiport, flown, vertiports, flyability.chart)
        )
        reservation.flights.update(stand_until=in_sight(market, legs[-1].arrives_at, now))
        after: dict[str, Any] = {"purpose": purpose, "legs": [leg.as_json() for leg in flown]}
        if through_closures:
            after["through_closures"] = True
        log(actor, "priority flight placed", aircraft, now=now, after=after)
        tell_owner(aircraft, disruption.cause, now)
        record_flights(Event.Type.FLIGHT_GRANTED, reservation.flights.all(), now=now)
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


def priority_legs(
    market: Market, aircraft: Aircraft, hops: Sequence[Hop], now: datetime, through_closures: bool = False
) -> list[TimedLeg]:
    """Legs for `place_priority_flight`, from where the aircraft's priority flight would start.

    A leg with no times gets the first that works, if need be with granted flights giving way. If none does,
    it gets the earliest, and placing it says what is in its way.
    """
    start, grid = priority_position(aircraft, now), market.grid_after(now)
    room = _Room(market, aircraft, start.code, now, through_closures)
    # It needs no turnaround, but is given a slot on the ground unless its times say otherwise.
    performance = replace(aircraft.performance(market), turnaround_minutes=grid.slot_minutes)
    planner, origin, ready_at = load_planner(grid), start.code, grid.time(start.ready_slot(grid))
    km, legs, late = start.km, list[TimedLeg](), []
    for number, hop in enumerate(hops):
        if not (origin or hop.destination or hop.sector):
            raise RefusedError([Problem(f"leg {number + 1}", "it uses no vertiport or sector")])
        sketch, last = hop.sketch(origin), number == len(hops) - 1
        leg = earliest = planner.leg(origin, sketch, performance, ready_at)
        if not (hop.departs_at or hop.arrives_at):
            waits = range(reach(market) - grid.slot(earliest.arrives_at))
            tries = (planner.leg(origin, sketch, performance, ready_at + n * grid.length) for n in waits)
            leg = next((one for one in tries if room.takes([*legs, one], stays=last)), earliest)
        if leg.begins_at - earliest.begins_at > LONGEST_WAIT:
            late.append(number)
        legs.append(leg)
        origin, km = sketch.destination, planner.km_after(origin, leg, km)
        ready_at = planner.ready_after(leg, performance, km)
    if late:
        raise LongWaitError(legs, late[0], market.time_zone)
    return legs


class _Room:
    """What is left to one aircraft, as far as a priority flight may reach, if others' grants give way."""

    def __init__(
        self, market: Market, aircraft: Aircraft, origin: str | None, now: datetime, through_closures: bool
    ) -> None:
        self.origin, self.grid = origin, market.grid_after(now)
        schedule = live_schedule(market, now)
        slots = max(reach(market), schedule.case.timeline.slots)
        network = network_case(self.grid, slots, market.time_zone, reopened=through_closures)
        case = replace(network, aircraft=schedule.case.aircraft, operators=schedule.case.operators)
        others = tuple(grant for grant in schedule.grants if grant.aircraft != aircraft.registration)
        self.state = RepairState(replace(schedule, case=case, grants=others))
        self.sight = self.grid.slot(in_sight(market, now, now))

    def takes(self, timed: Sequence[TimedLeg], *, stays: bool) -> bool:
        """Unless it `stays`, a further leg follows, and answers for the last stand."""
        legs = [self.grid.leg(leg) for leg in timed]
        until = max(legs[-1].arrives, self.sight if stays else 0)
        change = route_change(self.state.case, self.origin, legs)
        return self.state.could_commit({use: n for use, n in change.items() if use[2] <= until})
