"""A flight in the air lands elsewhere, or at another time.

The administrator may displace other flights for it. Its operator may take only what is free.
"""

from dataclasses import replace
from datetime import datetime, timedelta

from auctions.formats.errors import Problem
from auctions.mechanism.repair import Plan, Policy
from auctions.models import Aircraft, Alarm, Disruption, Event, Flight, Market, User, Vertiport
from auctions.planning.diversion import Airborne, Diverted
from auctions.planning.endurance import clock
from auctions.selectors.flights.alarms import stranders, why_not_diverted
from auctions.selectors.flights.endurance import airborne
from auctions.selectors.flights.landings import Landings
from auctions.selectors.rounds.lookup import pending_round
from auctions.services.errors import ConflictError, RefusedError, require_administrator, require_owner
from auctions.services.events.feed import record_flights
from auctions.services.flights.alarms import resolve
from auctions.services.flights.cancelling import cancel_flights, tell_owner
from auctions.services.flights.disruptions import Decision, Vet, disrupt
from auctions.services.flights.interventions import in_sight, must_fit, reach
from auctions.services.journal import save

__all__ = [
    "by_its_operator",
    "displaces_nobody",
    "divert_flight",
    "find_target",
    "redirect",
    "with_top_speed",
]

LONGEST_HOLD = timedelta(minutes=15)
"""Past the first free landing. An operator would otherwise take, unpaid, a slot that is still on sale."""


def divert_flight(
    actor: User | None,
    flight_id: int,
    destination: str | None,
    arrives_at: datetime,
    *,
    now: datetime,
    decision: Decision | None = None,
) -> None:
    """None leaves the network. What an operator loses by it is its own doing, unless an alarm forced it."""
    aircraft = Flight.objects.select_related("aircraft").get(pk=flight_id).aircraft
    by_operator = by_its_operator(actor, aircraft)
    doers = _doers(flight_id, by_operator, now)

    def apply(market: Market, disruption: Disruption) -> None:
        flight, grid = Flight.objects.get(pk=flight_id), market.grid_after(now)
        if cause := why_not_diverted(flight, now):
            raise ConflictError(cause)
        if not (grid.starts_slot(arrives_at) and 0 <= grid.slot(arrives_at) < reach(market)):
            raise RefusedError([Problem("arrives_at", "Give the start of a slot that is still to come.")])
        target, flying = find_target(destination), airborne(market, flight, now)
        if by_operator:
            if _doers(flight_id, by_operator, now) != doers:
                raise ConflictError("This flight's alarm has just changed. Nothing was saved; look again.")
            _require_unsold(market, flight, target, arrives_at, now)
            flying = with_top_speed(flying)
        diverted = flying.divert(destination, arrives_at)
        if diverted.fault:
            raise RefusedError(diverted.fault)
        if (target, arrives_at) != (flight.destination, flight.arrives_at):
            for alarm in flight.alarms.unaccounted():
                resolve(actor, alarm, Alarm.Outcome.DIVERTED, now=now)
        redirect(market, disruption, flight, target, arrives_at, diverted)

    if by_operator:
        # This policy reads no bid, so no refusal tells of one.
        decision, vet = Decision(Policy.CONGESTION), displaces_nobody(aircraft)
    else:
        vet = must_fit(aircraft.registration)
    disrupt(actor, apply, now=now, decision=decision, unrefunded=doers, vet=vet)


def by_its_operator(actor: User | None, aircraft: Aircraft) -> bool:
    if actor and actor.is_operator:
        require_owner(actor, aircraft)
        return True
    require_administrator(actor)
    return False


def _doers(flight_id: int, by_operator: bool, now: datetime) -> list[int]:
    """Whose doing it is: the operator's if nothing forced it, and else that of whoever stranded it."""
    flight = Flight.objects.filter(pk=flight_id)
    if by_operator and not Alarm.objects.unaccounted().filter(flight=flight_id).exists():
        return list(flight.values_list("aircraft__operator", flat=True))
    return stranders(flight, now)


def find_target(code: str | None) -> Vertiport | None:
    target = Vertiport.objects.filter(code=code).first() if code else None
    if code and not target:
        raise RefusedError([Problem("destination", f"There is no vertiport {code}.")])
    return target


def with_top_speed(flying: Airborne) -> Airborne:
    """Where none is set, the administrator's word is taken for any speed. An operator's is not."""
    usual = flying.performance
    return replace(flying, performance=replace(usual, top_speed=usual.top_speed or 2 * usual.cruise_speed))


def _require_unsold(
    market: Market, flight: Flight, target: Vertiport | None, arrives_at: datetime, now: datetime
) -> None:
    """Keep an operator's diversion out of the way of the rounds."""
    forced = flight.alarms.unaccounted().exists()
    if target == flight.destination and arrives_at >= flight.arrives_at and not forced:
        raise RefusedError(
            [Problem("destination", "It is going there already. If it is late, report a delay.")]
        )
    if (round := pending_round()) and target and not forced:
        raise ConflictError(
            f"{round} is giving out the free pads and stands. "
            "Try again once it has cleared, or ask the administrator."
        )
    first = Landings(market, flight, now).first_at(target) if target else None
    latest = (first.arrives_at if first else max(flight.arrives_at, now)) + LONGEST_HOLD
    if arrives_at > latest:
        cause = f"Choose a time up to {clock(latest, market.zone)}. Only the administrator gives a later one."
        raise RefusedError([Problem("arrives_at", cause)])


def displaces_nobody(aircraft: Aircraft) -> Vet:
    def vet(plan: Plan) -> None:
        others = Flight.objects.filter(reservation__in=list(plan.cancelled)).exclude(aircraft=aircraft)
        taken = [plan.cancelled[str(pk)] for pk in others.values_list("reservation", flat=True)]
        for reason in (*(leg.reason for leg in plan.stranded), *taken):
            raise ConflictError(
                f"That is not free. {reason} Only the administrator can have others give way."
            )

    return vet


def redirect(
    market: Market,
    disruption: Disruption,
    flight: Flight,
    target: Vertiport | None,
    arrives_at: datetime,
    diverted: Diverted,
) -> None:
    now, doers = disruption.happened_at, list(filter(None, [disruption.caused_by_id]))
    disruption.cause = f"{flight.aircraft} was diverted to {target or 'outside the network'}"
    disruption.save()
    flight.diverted_from, flight.disruption = flight.diverted_from or flight.destination, disruption
    flight.stand_until, flight.stranded_by = in_sight(market, arrives_at, now), None
    if arrives_at > flight.arrives_at:
        cancel_flights(disruption, _hurried(flight.aircraft, arrives_at, now), now=now, unrefunded=doers)
    flight.crossings = [crossing.as_json() for crossing in diverted.crossings]
    flight.passes = [held.as_json() for held in diverted.passes]
    flight.diverted_arrives_at = arrives_at
    flight.km, flight.turn = diverted.km, diverted.turn and diverted.turn.as_json()
    save(disruption.actor, flight, {"destination": target, "arrives_at": arrives_at}, now=now)
    about = {"diverted_from": flight.diverted_from and flight.diverted_from.code, "disruption": disruption.pk}
    record_flights(Event.Type.FLIGHT_DIVERTED, Flight.objects.filter(pk=flight.pk), now=now, **about)
    tell_owner(flight.aircraft, disruption.cause, now)


def _hurried(aircraft: Aircraft, lands_at: datetime, now: datetime) -> dict[int, str]:
    """The grants that would leave within the turnaround after this landing."""
    waiting = aircraft.flights.waiting(now).select_related("reservation__route__menu__aircraft")
    return {
        flight.reservation_id: "The aircraft lands too late to be ready for it."
        for flight in waiting
        if (route := flight.reservation.route) and flight.begins_at < route.menu.ready_after(lands_at)
    }
