"""Two aircraft of one operator, at one vertiport, take over each other's flights.

The same slots and stands are used as before, so nobody else is touched and no charge changes. A reservation
goes on naming the aircraft that it was granted to, which is how its round's snapshot knows it.
"""

from collections.abc import Sequence
from datetime import datetime

from auctions.formats.errors import Problem
from auctions.models import Aircraft, Alarm, Event, Flight, Market, Menu, Round, User, flight_states
from auctions.models.flight_states import FLYING_ORDER
from auctions.planning.endurance import Stage, clock, endurance_fault
from auctions.planning.flyability import speed_fault
from auctions.selectors.fleet.whereabouts import Position, positions
from auctions.selectors.network.planning import load_chart
from auctions.selectors.rounds.lookup import live_rounds, why_final
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import ConflictError, RefusedError, require_owner
from auctions.services.events.feed import record_flights
from auctions.services.fleet.registry import find_aircraft
from auctions.services.journal import log
from auctions.services.lock import mark_changed, market_lock

__all__ = ["swap_aircraft"]


def swap_aircraft(actor: User, registration: str, other: str, *, now: datetime) -> int:
    """Give each the other's flights that have not left, and say how many those are. It cancels nothing."""
    with market_lock() as market:
        one, two = pair = find_aircraft(registration), find_aircraft(other)
        for aircraft in pair:
            require_owner(actor, aircraft)
        if one == two:
            raise RefusedError([Problem("aircraft", "Choose another aircraft.")])
        where = positions(Aircraft.objects.filter(pk__in=[one.pk, two.pk]), flight_states.left(now))
        for aircraft in pair:
            _require_free(aircraft, where[aircraft.pk], now)
        if where[one.pk].vertiport != where[two.pk].vertiport:
            raise ConflictError(
                f"{one} is at {where[one.pk].vertiport}, and {two} at {where[two.pk].vertiport}."
            )
        taken = {
            taker: list(giver.flights.waiting(now).order_by(*FLYING_ORDER))
            for taker, giver in (pair, pair[::-1])
        }
        if not any(taken.values()):
            raise ConflictError("Neither has a flight that is still to leave.")
        for taker, flights in taken.items():
            if flights and (fault := _fault(market, taker, where[taker.pk], flights)):
                raise ConflictError(f"{taker} cannot take over: {fault}.")
        for taker, flights in taken.items():
            rows = Flight.objects.filter(pk__in=[flight.pk for flight in flights])
            rows.update(aircraft=taker)
            record_flights(
                Event.Type.FLIGHT_SWAPPED, rows, now=now, swapped_from=str(two if taker == one else one)
            )
        after = {str(taker): [flight.pk for flight in flights] for taker, flights in taken.items()}
        log(actor, "aircraft swapped", f"{one} and {two}", now=now, after=after)
        mark_changed()
        revise_open_menus(now=now, aircraft=[one.pk, two.pk])
        return sum(map(len, taken.values()))


def _require_free(aircraft: Aircraft, position: Position, now: datetime) -> None:
    if aircraft.flights.airborne(now).exists():
        raise ConflictError(f"{aircraft} is in the air. If it has landed, report that first.")
    # A diversion would cancel the flights that it took over, and refund them.
    if Alarm.objects.unaccounted().filter(flight__aircraft=aircraft).exists():
        raise ConflictError(f"{aircraft} has an alarm. Record its outcome first.")
    if position.vertiport is None:
        raise ConflictError(f"{aircraft} is outside the network.")
    # A delay could bring that leg back, and the repair takes what is left of a route to be one aircraft's.
    begun = aircraft.flights.filter(flight_states.left(now)).standing().order_by(*FLYING_ORDER).last()
    if begun and not begun.reported and begun.reservation.flights.waiting(now).exists():
        raise ConflictError(f"{aircraft} is part way through a route. Report its last flight first.")
    if aircraft.flights.waiting(now).filter(reservation__round=None).exists():
        raise ConflictError(f"{aircraft} has a priority flight, which only the administrator can change.")
    # A result that met another aircraft's flights would be cancelled, and refunded.
    round = live_rounds().exclude(closed_at=None).first()
    undecided = round and (
        round.pending or (round.status == Round.Status.FAILED and not why_final(round, now))
    )
    if (
        undecided
        and Menu.objects.filter(round=round, aircraft=aircraft, latest=True, withdrawn=False).exists()
    ):
        raise ConflictError(f"{aircraft}'s menu is being cleared. Try again once the result is in.")


def _fault(market: Market, taker: Aircraft, start: Position, flights: Sequence[Flight]) -> str | None:
    """Why it could not have been granted these flights itself."""
    performance, vertiports = taker.performance(market), load_chart().vertiports
    if taker.grounded:
        return "it is grounded"
    if performance.needs_type:
        return "it has no type, and this market requires one"
    stages = [
        Stage(
            f.begins_at, f.arrives_at, f.km, f.leaves_charged, vertiports.get(f.timed_leg.destination or "")
        )
        for f in flights
    ]
    if found := endurance_fault(performance, start.km, start.lands_at, stages, market.zone):
        return f"the {clock(flights[found[0]].begins_at, market.zone)} flight {found[1]}"
    lands_at = start.lands_at
    for flight in flights:
        named = f"the {clock(flight.begins_at, market.zone)} flight"
        if lands_at and flight.begins_at < (ready_at := performance.ready_at(lands_at)):
            return f"{named} leaves before its turnaround ends at {clock(ready_at, market.zone)}"
        if flight.origin_id and (
            fault := speed_fault(performance, flight.km, flight.arrives_at - flight.begins_at)
        ):
            return f"{named} {fault}"
        lands_at = flight.arrives_at
    return None
