"""Bidding again, in one step, for a cancelled flight that came from a hand-filed menu.

What a trip can say becomes a trip, which outlasts a closure and a lost round. Any other route is filed again.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from auctions.models import Aircraft, Flight, Market, Menu, Reservation, Trip, User
from auctions.models.trips import CENT
from auctions.planning.legs import TimedRoute, shifted
from auctions.selectors.bidding.free_capacity import FreeCapacity
from auctions.selectors.bidding.menus import counted_menus
from auctions.selectors.fleet.whereabouts import position
from auctions.selectors.flights.cancellations import lost_flights
from auctions.selectors.network.closures import current_closures
from auctions.selectors.rounds.lookup import open_round
from auctions.services.bidding.drafts import Draft
from auctions.services.bidding.fitting import first_chance
from auctions.services.bidding.menus import file_menus
from auctions.services.errors import ConflictError, require_owner
from auctions.services.lock import market_lock
from auctions.services.trips.bidding import review
from auctions.services.trips.editing import add_trips

__all__ = ["rebook"]

WINDOW = timedelta(hours=1)


def rebook(actor: User, reservation_id: int, *, now: datetime) -> Trip | Menu:
    """The bid is the route's, or of a route that was partly flown, the share of its legs that are left."""
    with market_lock() as market:
        reservation = Reservation.objects.select_related("aircraft", "route").get(pk=reservation_id)
        require_owner(actor, reservation.aircraft)
        if not lost_flights(actor, now).filter(reservation=reservation, trip=None).exists():
            raise ConflictError(_why_not(reservation))
        assert reservation.route is not None
        lost = list(reservation.flights.cancelled().select_related("origin", "destination", "aircraft"))
        bid = max(CENT, (reservation.route.bid * len(lost) / reservation.flights.count()).quantize(CENT))
        Reservation.objects.filter(pk=reservation_id).update(rebooked_at=now)
        if not _is_a_trip(lost):
            return _file_again(actor, lost, bid, now)
        trip = _as_trip(actor, market, lost, bid, now)
    review(trip.operator_id, [trip])
    return trip


def _why_not(reservation: Reservation) -> str:
    if reservation.rebooked_at:
        return "This flight has been rebooked already."
    if not reservation.flights.cancelled().exists():
        return "Only a cancelled flight is rebooked."
    if reservation.flights.exclude(trip=None).exists():
        return "This flight belongs to a trip. Change the trip to try again."
    return "This flight can no longer be rebooked. Add a trip instead."


def _is_a_trip(lost: Sequence[Flight]) -> bool:
    """From one vertiport to another, and perhaps back, by no sector of the bidder's choosing."""
    out, *back = lost
    places = {out.origin_id, out.destination_id}
    returns = [leg.destination_id for leg in back] in ([], [out.origin_id])
    return len(places - {None}) == 2 and returns and not any(leg.crossings for leg in lost)


def _as_trip(actor: User, market: Market, lost: Sequence[Flight], bid: Decimal, now: datetime) -> Trip:
    out, *back = lost
    round = open_round()
    departs_at = max(out.begins_at, round.starts_at if round else market.grid_after(now).starts_at)
    for closure in current_closures(now):  # in the order in which they begin
        in_the_way = closure.starts_at <= departs_at + (out.arrives_at - out.begins_at)
        if in_the_way and {out.origin, out.destination} & set(closure.places):
            departs_at = max(departs_at, closure.ends_at)
    terms = {
        "origin": out.origin,
        "destination": out.destination,
        "bid": bid,
        "aircraft": out.aircraft,
        "departs_at": departs_at,
        "latest_at": departs_at + WINDOW,
        "return_after_minutes": (back[0].begins_at - out.arrives_at) // timedelta(minutes=1)
        if back
        else None,
    }
    return add_trips(actor, [terms], now=now, watched=False)[0]


def _file_again(actor: User, lost: Sequence[Flight], bid: Decimal, now: datetime) -> Menu:
    """At its first free time, after the routes that the aircraft has on file."""
    aircraft: Aircraft = lost[0].aircraft
    round, start = open_round(), position(aircraft)
    if round is None:
        raise ConflictError("No round is taking bids. Try again once one has opened.")
    if start.vertiport != lost[0].origin:
        place = f"at {lost[0].origin}" if lost[0].origin else "outside the network"
        raise ConflictError(f"{aircraft} will not be {place}, where this flight starts.")
    legs = tuple(flight.timed_leg for flight in lost)
    legs = shifted(legs, max(timedelta(), first_chance(round, start) - legs[0].begins_at))
    capacity = FreeCapacity(round)
    delay = capacity.delay(start.code, legs)
    if delay is None and (delay := capacity.delay_to_a_chance(start.code, legs)) is None:
        raise ConflictError(f"{round} has no free time for this flight. Try again in a later round.")
    route = TimedRoute(bid, shifted(legs, delay))
    filed = counted_menus(actor, round).filter(aircraft=aircraft).first()
    kept = [other for other in filed.timed_routes if other.legs != route.legs] if filed else []
    draft = Draft(aircraft.registration, (*kept, route), filed.stay_value if filed else Decimal(0))
    return file_menus(actor, round.pk, [draft], now=now)[0]
