"""The flights of a new reservation."""

from collections.abc import Sequence

from auctions.mechanism.case import Allocation, Case, Resource
from auctions.mechanism.feasibility.usage import Ceilings, stops
from auctions.models import Flight, Reservation, Round, Vertiport
from auctions.planning.chart import Chart
from auctions.planning.legs import TimedLeg
from auctions.planning.passing import track_of
from auctions.selectors.network.planning import load_chart


def flights_of(
    reservation: Reservation,
    origin: Vertiport | None,
    legs: Sequence[TimedLeg],
    vertiports: dict[str, Vertiport],
    chart: Chart | None = None,
) -> list[Flight]:
    """Pass the chart when booking many."""
    chart, flights = chart or load_chart(), []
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
                stand_until=reservation.round.stands_checked_until if reservation.round else None,
                crossings=[crossing.as_json() for crossing in leg.crossings],
                passes=[held.as_json() for held in leg.passes],
                km=track_of(chart, origin.code if origin else None, leg).km,
                leaves_charged=origin is None or origin.chargers,
            )
        )
        origin = destination
    return flights


def limit_to_checked(round: Round, case: Case, allocation: Allocation) -> None:
    """Have the round's new flights answer for their stands only as far as its snapshot found them free."""
    flights, grid = Flight.objects.filter(reservation__round=round), round.grid
    if case.version < 2:  # it was frozen without a look past its horizon
        flights.update(stand_until=round.last_slot_at)
    # An aircraft may return to an overfull vertiport where it would stand anyway. It is simply parked then.
    returns = [
        (name, stop)
        for name, route in allocation.items()
        for stop in stops(case, case.aircraft[name].route(route).legs)
        if stop[0] == case.aircraft[name].menu_origin
    ]
    exceeded = Ceilings(case).exceeded if returns else {}
    for name, (place, lands, leaves) in returns:
        if overfull := [slot for slot in range(lands, leaves) if (Resource.STAND, place, slot) in exceeded]:
            home = flights.filter(aircraft__registration=name, arrives_at=grid.time(lands))
            home.update(stand_until=grid.time(overfull[0] - 1))
