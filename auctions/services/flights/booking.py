"""The flights of a new reservation."""

from collections.abc import Sequence

from auctions.models import Flight, Reservation, Vertiport
from auctions.planning.legs import TimedLeg


def flights_of(
    reservation: Reservation,
    origin: Vertiport | None,
    legs: Sequence[TimedLeg],
    vertiports: dict[str, Vertiport],
) -> list[Flight]:
    flights = []
    for leg in legs:
        destination = vertiports[leg.destination] if leg.destination else None
        flights.append(
            Flight(
                reservation=reservation,
                aircraft_id=reservation.aircraft_id,
                origin=origin,
                destination=destination,
                begins_at=leg.begins_at,
                arrives_at=leg.arrives_at,
                stand_until=reservation.round.last_slot_at if reservation.round else None,
                crossings=[crossing.as_json() for crossing in leg.crossings],
            )
        )
        origin = destination
    return flights
