"""Flights that a report rules out, and cancelled ones that flew all the same.

Unlike any other cancellation, these can reach into the past. The caller holds the market's lock.
"""

from collections.abc import Sequence
from datetime import datetime

from django.db.models import Q

from auctions.models import Disruption, Flight, Market, Offer, Round, Trip, TripState, Vertiport
from auctions.selectors.flights import neighbours
from auctions.services.errors import ConflictError
from auctions.services.money import repricing
from auctions.services.reports.facts import named
from auctions.services.trips.outcomes import release_trips

__all__ = ["elsewhere", "lose", "reinstate", "rest_of", "stay_put"]


def rest_of(flight: Flight) -> list[Flight]:
    """It, and the legs of its route that follow."""
    return [flight, *flight.reservation.flights.standing().filter(pk__gt=flight.pk)]


def lose(
    market: Market,
    disruption: Disruption,
    flights: Sequence[Flight],
    reason: str,
    now: datetime,
    *,
    unwanted: bool = False,
) -> None:
    """Cancel these as their operator's own doing. Their trips bid again, unless they are `unwanted`."""
    for flight in flights:
        if flight.reported or flight.diverted:
            raise ConflictError(f"That cannot be: {named(market, flight)} is known to have left.")
    disruption.save()
    ids = [flight.pk for flight in flights]
    Flight.objects.filter(pk__in=ids).update(
        cancelled_at=now, cancel_reason=reason, disruption=disruption, own_doing=True
    )
    release_trips(ids, given_back=unwanted)


def stay_put(
    market: Market,
    disruption: Disruption,
    flight: Flight,
    reason: str,
    now: datetime,
    *,
    unwanted: bool = False,
) -> None:
    """It does not leave. The rest of its route goes too, and what follows until a flight starts there again.

    The repair would see to that, but it leaves alone those whose time has come.
    """
    lose(market, disruption, rest_of(flight), reason, now, unwanted=unwanted)
    while (later := neighbours.after(flight).first()) and later.origin_id != flight.origin_id:
        lose(market, disruption, rest_of(later), elsewhere(later), now)


def elsewhere(flight: Flight) -> str:
    return f"The aircraft will not be {_where(flight.origin)} for it."


def reinstate(market: Market, disruption: Disruption, flight: Flight, now: datetime) -> Flight:
    """Save a cancelled flight as flown, in the slots that the row now has, and charge for it again.

    Returns the last leg that this has brought back.
    """
    earlier = neighbours.before(flight)
    place = earlier.destination if earlier else flight.aircraft.base
    if flight.aircraft.retired_at:
        raise ConflictError("This flight is cancelled, and its aircraft is retired.")
    if earlier and earlier.arrives_at > flight.begins_at:
        raise ConflictError(
            f"This flight is cancelled, and its aircraft was then on {named(market, earlier)}."
        )
    if place != flight.origin:
        raise ConflictError(f"This flight is cancelled, and its aircraft was then {_where(place)}.")
    disruption.save()
    flown = [flight, *_way_back(flight)]
    for leg in flown:
        _regain_trip(leg)
        leg.cancelled_at = leg.no_show_at = None
        leg.cancel_reason, leg.own_doing, leg.disruption = "", False, disruption
        leg.save()
    repricing.order_again(disruption, flight.reservation, now=now)
    return flown[-1]


def _where(place: Vertiport | None) -> str:
    return f"at {place}" if place else "outside the network"


def _way_back(flight: Flight) -> list[Flight]:
    """The rest of its route, if the aircraft is known to have gone on from where that ends."""
    later = neighbours.after(flight).first()
    if later is None or not later.reported or later.origin_id == flight.destination_id:
        return []
    rest = list(flight.reservation.flights.filter(pk__gt=flight.pk))
    fits = rest and flight.arrives_at <= rest[0].begins_at and rest[-1].arrives_at <= later.begins_at
    return rest if fits and rest[-1].destination_id == later.origin_id else []


def _regain_trip(flight: Flight) -> None:
    """A trip is granted at most once. One that has won again, or may be about to, stays apart."""
    if flight.trip_id is None or flight.part == Flight.Part.EMPTY:
        return
    trip = Trip.objects.filter(pk=flight.trip_id)
    won_again = Flight.objects.standing().filter(trip=flight.trip_id).exclude(reservation=flight.reservation)
    undecided = Q(route__menu__round__status__in=[*Round.PENDING, Round.Status.FAILED])
    # It may also have been changed, while it was free to be.
    at, ends = flight.granted_begins_at, {"origin": flight.origin_id, "destination": flight.destination_id}
    same = (
        flight.part == Flight.Part.RETURN
        or trip.filter(departs_at__lte=at, latest_at__gte=at, **ends).exists()
    )
    if not same or won_again.exists() or Offer.objects.filter(undecided, trip=flight.trip_id).exists():
        flight.trip, flight.part = None, ""
    elif flight.part == Flight.Part.OUTBOUND:
        trip.update(status=TripState.GRANTED, cause="")
    else:
        trip.filter(status=TripState.GRANTED).update(cause="")
