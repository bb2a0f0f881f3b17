"""Moving the slots that a flight holds to where its reports put it. The caller holds the market's lock."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Q

from auctions.mechanism.case import Resource
from auctions.mechanism.feasibility.alternatives import flight_blockers
from auctions.mechanism.feasibility.reasons import full_reason, limit_reason
from auctions.mechanism.feasibility.usage import Ceilings, flight_uses
from auctions.models import Aircraft, Disruption, Flight, Market
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedCrossing, shifted
from auctions.selectors.fleet.whereabouts import positions
from auctions.selectors.flights import neighbours
from auctions.selectors.flights.schedule import planned_case
from auctions.selectors.network.by_slot import network_case
from auctions.services.reports.facts import MINUTE, publish, terms_of
from auctions.services.reports.losing import elsewhere, lose, rest_of

__all__ = ["Slots", "breach", "closed_to", "hold", "make_way", "matters", "postpone", "reported_slots"]


class Slots(NamedTuple):
    begins_at: datetime
    arrives_at: datetime


def reported_slots(market: Market, flight: Flight, now: datetime) -> Slots:
    """What has happened takes the slot that it happened in. What is expected takes the next to start."""
    grid = market.grid_after(now)
    length, delay = flight.granted_arrives_at - flight.granted_begins_at, (flight.delay_minutes or 0) * MINUTE
    landed = flight.landed_at and _floor(grid, min(flight.landed_at, now))
    if flight.diverted:
        begins, arrives = flight.begins_at, landed or flight.arrives_at
    elif flight.origin_id and flight.departed_at:
        begins = _floor(grid, min(flight.departed_at, now))
        arrives = (
            _ceiling(grid, flight.granted_arrives_at + delay) if flight.delay_minutes else begins + length
        )
        arrives = (
            landed if landed and flight.destination_id else max(arrives, begins + min(length, grid.length))
        )
    elif landed and flight.origin_id:
        begins, arrives = flight.begins_at, landed if flight.destination_id else flight.arrives_at
    else:  # still to leave, or from outside, where the take-off says nothing of the slots
        arrives = landed or _ceiling(grid, flight.granted_arrives_at + delay)
        begins = arrives - length
        if landed and not flight.cancelled_at:  # it waited to land, as one from a vertiport does
            begins = min(begins, max(flight.begins_at, flight.granted_begins_at))
    earlier = None if flight.cancelled_at else neighbours.before(flight)
    free_at = (
        earlier.arrives_at if earlier else min(flight.begins_at, _ceiling(grid, flight.aircraft.joined_at))
    )
    if earlier and not flight.reported:  # taking a delay back does not shorten the turnaround
        free_at = max(free_at, min(flight.begins_at, _ceiling(grid, _ready_at(earlier, flight))))
    # Fees are billed again only from the grant on.
    free_at = max(free_at, min(flight.begins_at, _floor(grid, flight.reservation.granted_at)))
    early = max(free_at - begins, timedelta())
    return Slots(begins + early, max(begins + early, arrives if landed else arrives + early))


def matters(flight: Flight, slots: Slots, now: datetime) -> bool:
    """Whether these slots could change anything that is still to come. The past is not rearranged."""
    aircraft, later = flight.aircraft, neighbours.after(flight)
    if slots == (flight.begins_at, flight.arrives_at) or aircraft.retired_at or later.reported().exists():
        return False
    if slots.arrives_at > now:
        return True
    busy = max(aircraft.turnaround_minutes, aircraft.type.recharge_minutes if aircraft.type else 0) * MINUTE
    return (
        max(slots.arrives_at, flight.arrives_at) + busy > now
        and not later.filter(begins_at__lte=now).exists()
    )


def hold(flight: Flight, slots: Slots) -> None:
    """Set them on the row, without saving it. It passes its sectors as granted, and then waits to land."""
    leg = shifted([flight.timed_leg], slots.begins_at - flight.begins_at)[0]

    def until_landing(held: tuple[TimedCrossing, ...]) -> list[dict[str, str]]:
        if slots.arrives_at >= leg.arrives_at:
            return [crossing.as_json() for crossing in held]
        ahead = (crossing for crossing in held if crossing.enters_at < slots.arrives_at)
        return [replace(c, leaves_at=min(c.leaves_at, slots.arrives_at)).as_json() for c in ahead]

    flight.crossings, flight.passes = until_landing(leg.crossings), until_landing(leg.passes)
    flight.begins_at, flight.arrives_at = slots
    flight.stand_until = flight.stand_until and max(flight.stand_until, slots.arrives_at)


def postpone(market: Market, flights: Sequence[Flight], earliest: datetime, now: datetime) -> Slots | None:
    """For the first of these: the first slots from `earliest` on in which nobody must give way to it.

    The others are its aircraft's later flights, which will follow it or be cancelled. Stands are left to the
    repair. None if there is no room within the longest delay.
    """
    flight, grid = flights[0], market.grid_after(now)
    latest = flight.granted_begins_at + terms_of(market, flight).max_delay_minutes * MINUTE
    starts = [grid.time(slot) for slot in range(max(0, grid.slot_from(earliest)), grid.slot_from(latest) + 1)]
    if not starts:
        return None
    length = flight.arrives_at - flight.begins_at
    if flight.reservation.priority:  # others give way to it, as when it was placed
        return Slots(starts[0], starts[0] + length)
    case = planned_case(market, now, grid.slot(starts[-1] + length) + 1)
    others = {name: one for name, one in case.aircraft.items() if name != flight.aircraft.registration}
    ceilings = Ceilings(replace(case, aircraft=others))
    used = ceilings.idle.copy()
    for own in flight.aircraft.flights.landing_from(grid.starts_at).exclude(pk__in=[f.pk for f in flights]):
        used.update(flight_uses(case, _origin(own), [grid.leg(own.timed_leg)]))
    for start in starts:
        leg = grid.leg(shifted([flight.timed_leg], start - flight.begins_at)[0])
        if not any(flight_blockers(ceilings, used, _origin(flight), [leg])):
            return Slots(start, start + length)
    return None


def make_way(
    market: Market, disruption: Disruption, flight: Flight, later: Sequence[Flight], now: datetime
) -> None:
    """After a flight has moved, its route's next legs wait for it. What else cannot follow it is lost."""
    lost: list[Flight] = []
    for number, following in enumerate(later):
        if following in lost:
            continue
        if following.origin_id != flight.destination_id:
            reason = elsewhere(following)
        elif following.begins_at >= (ready_at := _ready_at(flight, following)):
            return
        elif following.reservation_id == flight.reservation_id and (
            slots := postpone(market, later[number:], ready_at, now)
        ):
            _knock_on(following, slots, now)
            flight = following
            continue
        else:
            reason = "The aircraft lands too late to be ready for it."
        lost = rest_of(following)
        lose(market, disruption, lost, reason, now)


def closed_to(market: Market, flight: Flight, slots: Slots, now: datetime) -> bool:
    """Whether its destination takes no landings at all when it would arrive."""
    if flight.destination is None or slots.arrives_at <= now:
        return False
    then = network_case(Grid(slots.arrives_at, market.slot_minutes), 1, market.time_zone)
    return then.profile(Resource.ARRIVAL, flight.destination.code).capacity[0] == 0


def breach(market: Market, flight: Flight, resource: Resource, now: datetime) -> str | None:
    """The capacity, if any, that its take-off or landing has exceeded in the slot that it now holds."""
    grid = market.grid_after(now)
    place = flight.origin if resource is Resource.DEPARTURE else flight.destination
    if place is None:
        return None
    moment = flight.begins_at if resource is Resource.DEPARTURE else flight.arrives_at
    ceilings = Ceilings(planned_case(market, moment - grid.length, 1))
    pad = (resource, place.code, 0)
    for use in (pad, (Resource.STAND, place.code, 0)) if resource is Resource.ARRIVAL else (pad,):
        if use in ceilings.exceeded:
            return full_reason(ceilings.case, use)
    over = (window for window, most in ceilings.windows_over([pad]) if most > window.limit.maximum)
    return next((limit_reason(ceilings.case, window) for window in over), None)


def _knock_on(flight: Flight, slots: Slots, now: datetime) -> None:
    facts = {"delay_minutes": flight.delay_minutes}
    hold(flight, slots)
    flight.delay_minutes = (slots.begins_at - flight.granted_begins_at) // MINUTE
    flight.delay_reported_at = now
    flight.save()
    publish(None, flight, facts, now)


def _ready_at(flight: Flight, following: Flight) -> datetime:
    """When the aircraft can leave on the next flight. Never later than the grants themselves allowed for."""
    if following.reported:
        return flight.arrives_at
    if following.reservation_id != flight.reservation_id:
        route = following.reservation.route
        ready_at = route.menu.ready_after(flight.arrives_at) if route else flight.arrives_at
    else:
        fleet = Aircraft.objects.filter(pk=flight.aircraft_id)
        until = Q(begins_at__lte=flight.begins_at) & ~Q(reservation=flight.reservation_id, pk__gt=flight.pk)
        ready_at = positions(fleet, until)[flight.aircraft_id].ready_at or flight.arrives_at
    gap = following.granted_begins_at - flight.granted_arrives_at
    return max(flight.arrives_at, min(ready_at, flight.arrives_at + gap))


def _origin(flight: Flight) -> str | None:
    return flight.origin.code if flight.origin else None


def _floor(grid: Grid, moment: datetime) -> datetime:
    return grid.time(grid.slot(moment))


def _ceiling(grid: Grid, moment: datetime) -> datetime:
    return grid.time(grid.slot_from(moment))
