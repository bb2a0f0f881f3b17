"""What waits for the administrator. None of it holds a bid."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Prefetch, QuerySet

from auctions.mechanism.case import Resource
from auctions.mechanism.feasibility.usage import Ceilings
from auctions.mechanism.repair import Policy, repair
from auctions.models import (
    Flight,
    Market,
    Reservation,
    Round,
    Vertiport,
    flight_states,
)
from auctions.models.flight_states import State
from auctions.selectors.flights.endurance import airborne
from auctions.selectors.flights.schedule import flights, live_schedule, planned_case
from auctions.selectors.rounds.lookup import live_rounds, why_final

DIVERSIONS_OFFERED = 5


@dataclass(frozen=True, slots=True)
class Failure:
    round: Round
    final: str | None
    """Why it can now only be cancelled."""
    has_allocation: bool
    """Whether there is anything to publish unproven."""


@dataclass(frozen=True, slots=True)
class StrandedFlight:
    """No cancellation makes room for it. One in the air needs a diversion; any other is a priority flight."""

    flight: Flight
    reason: str
    in_the_air: bool


@dataclass(frozen=True, slots=True)
class Landing:
    vertiport: Vertiport
    arrives_at: datetime


def latest_failure(now: datetime) -> Failure | None:
    """The round that closed last, if it failed. Rounds clear in order, so no earlier one can be mended."""
    round = live_rounds().exclude(closed_at=None).first()
    if round is None or round.status != Round.Status.FAILED:
        return None
    return failure(round, now)


def failure(round: Round, now: datetime) -> Failure:
    """What can still be done about a failed round."""
    found = round.batches.filter(number=0, allocation__isnull=False).exists()
    return Failure(round, why_final(round, now), found)


def waiting_give_backs(now: datetime) -> QuerySet[Reservation]:
    """Each has `waiting`: its flights that have not left."""
    waiting = flights().waiting(now)
    return (
        Reservation.objects.filter(give_back_asked_at__isnull=False, pk__in=waiting.values("reservation"))
        .select_related("aircraft__operator")
        .prefetch_related(Prefetch("flights", waiting, to_attr="waiting"))
        .order_by("give_back_asked_at")
    )


def stranded_flights(market: Market, now: datetime) -> list[StrandedFlight]:
    grid = market.grid_after(now)
    firm = flights().landing_from(grid.starts_at).filter(flight_states.firm(now))
    if not firm.exists():
        return []
    stranded = repair(live_schedule(market, now), Policy.CONGESTION).stranded
    reasons = {(leg.aircraft, leg.slot): leg.reason for leg in stranded}
    return [
        StrandedFlight(flight, reasons[key], flight.state(now) is State.AIRBORNE)
        for flight in firm.filter(aircraft__registration__in=[leg.aircraft for leg in stranded])
        if (key := (flight.aircraft.registration, grid.slot(flight.arrives_at))) in reasons
    ]


def free_landings(market: Market, flight: Flight, now: datetime) -> list[Landing]:
    """Where a flight in the air could land instead without displacing another, soonest first.

    Each allows for flying on from its destination. It is not promised: diverting checks it again.
    """
    near, performance = flight.destination or flight.origin, flight.aircraft.performance(market)
    grid = market.grid_after(now)
    case = planned_case(market, now)
    ceilings, due, slots = Ceilings(case), grid.slot(flight.arrives_at), case.timeline.slots
    own = flight.destination.code if flight.destination else None

    def free(resource: Resource, code: str, slot: int) -> bool:
        use = (resource, code, slot)
        held = code == own and (slot >= due if resource is Resource.STAND else slot == due)
        return (capacity := ceilings.capacity(use)) is None or ceilings.idle[use] - held < capacity

    landings, flying = [], airborne(market, flight, now)
    for vertiport in Vertiport.objects.all():
        onward = 1
        if near and near != vertiport:
            onward = performance.flight_time([near, vertiport], grid.slot_minutes) // grid.length
        full = [slot for slot in range(slots) if not free(Resource.STAND, vertiport.code, slot)]
        first = max(0, due + onward, *(slot + 1 for slot in full))
        slot = next((s for s in range(first, slots) if free(Resource.ARRIVAL, vertiport.code, s)), None)
        if slot is not None and not flying.divert(vertiport.code, grid.time(slot)).fault:
            landings.append(Landing(vertiport, grid.time(slot)))
    return sorted(landings, key=lambda landing: landing.arrives_at)[:DIVERSIONS_OFFERED]
