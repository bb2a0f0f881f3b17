"""What a priority flight needs first: an aircraft that the market knows, and legs with times."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from auctions.formats.errors import Problem
from auctions.formats.timed import Grid, TimedCrossing, TimedLeg
from auctions.mechanism.case import Leg
from auctions.mechanism.usage import Ceilings, flight_uses
from auctions.models import Aircraft, Market, Operator, Sector, User, Vertiport
from auctions.selectors.fleet import priority_position
from auctions.selectors.network import flight_time
from auctions.selectors.schedule import live_schedule
from auctions.services.accounts import save_operator
from auctions.services.errors import RefusedError, require_administrator
from auctions.services.fleet import NewAircraft, add_aircraft
from auctions.services.journal import market_lock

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
    grid = Grid.after(now, market.slot_minutes)
    firm = Ceilings(live_schedule(market, now).case)
    origin, ready, legs = start.vertiport, start.ready_slot(grid), []
    for number, hop in enumerate(hops, 1):
        if not (origin or hop.destination or hop.sector):
            raise RefusedError([Problem(f"leg {number}", "it uses no vertiport or sector")])
        waits = 0 if hop.departs_at or hop.arrives_at else LONGEST_WAIT // grid.length
        tries = [_leg(market, grid, origin, hop, grid.time(ready + wait)) for wait in range(waits + 1)]
        legs.append(next((leg for leg in tries if _has_room(firm, origin, grid.leg(leg))), tries[0]))
        origin, ready = hop.destination, grid.slot(legs[-1].arrives_at) + 1
    return legs


def _leg(market: Market, grid: Grid, origin: Vertiport | None, hop: Hop, ready_at: datetime) -> TimedLeg:
    departs_at = (hop.departs_at or ready_at) if origin else None
    if origin and hop.destination:
        flying = flight_time(market, origin, hop.destination)
    else:
        flying = grid.length if origin or hop.sector else timedelta()
    arrives_at = hop.arrives_at or (departs_at or ready_at) + flying
    enters_at = departs_at or arrives_at - grid.length
    crossings = (TimedCrossing(hop.sector.code, enters_at, arrives_at),) if hop.sector else ()
    return TimedLeg(hop.destination.code if hop.destination else None, departs_at, arrives_at, crossings)


def _has_room(firm: Ceilings, origin: Vertiport | None, leg: Leg) -> bool:
    uses = flight_uses(firm.case, origin.code if origin else None, [leg])
    return all((most := firm.capacity(use)) is None or firm.idle[use] < most for use in uses)
