"""What was asked for, what became of it, and what stood in its way. A request counts once."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from auctions.mechanism.analysis.bottlenecks import Bottleneck, Crowding, chief
from auctions.mechanism.case import Aircraft, Route
from auctions.models import FlightRequest, Offer, Round, Trip, TripState
from auctions.planning.legs import shifted
from auctions.planning.planner import Planner
from auctions.planning.requested_legs import LegSketch
from auctions.planning.trips.routing import MINUTE
from auctions.selectors.answers.closures import closed_uses
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.planning import load_chart
from auctions.selectors.rounds.lookup import live_rounds
from auctions.selectors.rounds.records import unsealed_case, unsealed_result

REPEATS_WITHIN = timedelta(hours=1)
"""A refused menu that is filed again so soon, for the same aircraft and places, is the same request."""
LOOK_BACK = timedelta(hours=1)
"""For trips that the scheduler was late to mark as missed."""


@dataclass(slots=True)
class Bidder:
    """A request's part in one round."""

    request: FlightRequest
    aircraft: Aircraft
    routes: list[Route]
    """The best first."""
    granted: Route | None
    blocked: list[dict[Bottleneck, int]]
    """What is in the way of each route that it was not granted."""
    newly_granted: bool = False


def crowding_of(round: Round) -> Crowding:
    case = unsealed_case(round)
    return Crowding(case, unsealed_result(round).allocation, closed_uses(round, case))


def bidders(
    round: Round, crowding: Crowding, charges: Mapping[str, Decimal], operators: Mapping[str, int]
) -> Iterator[Bidder]:
    """Each with its request brought up to date, and not yet saved."""
    case, trips = crowding.case, _trips(round)
    fleets = Counter(aircraft.operator for aircraft in case.aircraft.values())
    of_trips = FlightRequest.objects.filter(trip__in={trip.pk for trip in trips.values()})
    of_trip = {request.trip_id: request for request in of_trips}
    refused = FlightRequest.objects.filter(granted=False, bid_at__gte=round.starts_at - REPEATS_WITHIN)
    by_hand = {request.by_hand: request for request in refused.exclude(by_hand="")}
    for aircraft in case.aircraft.values():
        menu: dict[Trip | None, list[Route]] = defaultdict(list)
        for route in sorted(aircraft.routes, key=lambda route: (-route.bid, route.legs[0].starts)):
            menu[trips.get((aircraft.id, route.id))].append(route)
        used = crowding.without(aircraft.id) if menu else crowding.used
        for trip, routes in menu.items():
            places = [aircraft.menu_origin, *(leg.destination for leg in routes[0].legs)]
            key = "" if trip else " ".join([aircraft.id, *(place or "*" for place in places)])
            wanted_at = trip.departs_at if trip else round.grid.time(routes[0].legs[0].starts)
            request = (of_trip.get(trip.pk) if trip else by_hand.get(key)) or FlightRequest(
                trip=trip,
                by_hand=key,
                operator_id=operators[aircraft.operator],
                wanted_at=wanted_at,
            )
            granted = next((r for r in routes if r.id == crowding.allocation.get(aircraft.id)), None)
            lost = (route for route in routes if route is not granted)
            blocked = [crowding.in_the_way(used, aircraft.menu_origin, route.legs) for route in lost]
            bidder = Bidder(request, aircraft, routes, granted, blocked)
            if not request.granted:
                if trip:  # it may have been moved since it last bid
                    request.wanted_at, request.open_until = wanted_at, None if granted else trip.latest_at
                request.day = request.wanted_at.astimezone(round.zone).date()
                request.bid_at, request.fleet = round.starts_at, fleets[aircraft.operator]
                if granted:
                    _note_grant(round, crowding, bidder, granted, trip)
                    request.won, request.charge = granted.bid, charges[aircraft.id]
                elif all(blocked):  # with room at any of its times, it lost to something else
                    _blame(round, request, chief(blocked))
            yield bidder


def _trips(round: Round) -> dict[tuple[str, str], Trip]:
    """By aircraft and route."""
    offers = Offer.objects.filter(route__menu__round=round, route__menu__latest=True)
    rows = list(offers.values_list("route__menu__aircraft__registration", "route__number", "trip"))
    trips = Trip.objects.select_related("origin").in_bulk({trip for *_, trip in rows})
    return {(aircraft, str(number)): trips[trip] for aircraft, number, trip in rows if trip in trips}


def _note_grant(round: Round, crowding: Crowding, bidder: Bidder, route: Route, trip: Trip | None) -> None:
    request, aircraft, grid = bidder.request, bidder.aircraft, round.grid
    # A trip's route that starts elsewhere begins with the empty flight.
    fetched = trip is not None and aircraft.menu_origin != trip.origin.code and len(route.legs) > 1
    leg, origin = route.legs[fetched], route.legs[0].destination if fetched else aircraft.menu_origin
    wanted = grid.slot_from(request.wanted_at)
    as_good = trip is None and request.pk is None and route.bid == bidder.routes[0].bid
    late = 0 if as_good else max(0, leg.starts - wanted)
    request.granted, request.delay, bidder.newly_granted = True, late * round.slot_minutes, True
    if not late:
        request.kind = request.place = request.cause = ""
        request.hour = None
    elif request.hour is None:
        better = bidder.blocked[: bidder.routes.index(route)]
        # A trip does not offer the times that earlier grants have taken, so its preferred one is tried too.
        on_time = [grid.leg(early) for early in shifted([grid.timed(leg)], -late * grid.length)]
        if wanted >= 0:
            better.insert(
                0, crowding.in_the_way(crowding.without(aircraft.id), origin, on_time, stands=False)
            )
        _blame(round, request, chief(better))


def _blame(round: Round, request: FlightRequest, found: tuple[Bottleneck, int] | None) -> None:
    if found:
        bottleneck, slot = found
        request.kind, request.place, request.cause = bottleneck.kind, bottleneck.place, bottleneck.name
        request.hour = round.grid.time(slot).astimezone(round.zone).hour


def never_bid(since: datetime, round: Round) -> Iterator[FlightRequest]:
    """The trips that were missed by this round without a bid, though an earlier one sold their time."""
    missed = Trip.objects.filter(
        status=TripState.MISSED, latest_at__range=(since - LOOK_BACK, round.starts_at), request=None
    )
    trips = list(missed.select_related("origin", "destination", "aircraft", "operator"))
    if not trips:
        return
    earlier = live_rounds().filter(status=Round.Status.CLEARED, pk__lt=round.pk).order_by("-pk")
    by_round = defaultdict(list)
    for trip in trips:
        # The last that sold its preferred time holds every grant that was in its way.
        sold = earlier.filter(starts_at__lte=trip.departs_at).first()
        if sold and trip.departs_at <= sold.last_slot_at:
            by_round[sold].append(trip)
    chart = load_chart()
    for sold, own in by_round.items():
        crowding, planner = crowding_of(sold), Planner(sold.grid, chart)
        for trip in own:
            day = trip.departs_at.astimezone(sold.zone).date()
            request = FlightRequest(trip=trip, operator=trip.operator, wanted_at=trip.departs_at, day=day)
            blocked = list(_each_time(trip, crowding, planner))
            # If any time was free, it was missed for want of an aircraft and not of room.
            _blame(sold, request, chief(blocked) if all(blocked) else None)
            yield request


def _each_time(trip: Trip, crowding: Crowding, planner: Planner) -> Iterator[dict[Bottleneck, int]]:
    grid, case, origin = planner.grid, crowding.case, trip.origin.code
    fleet = trip.operator.fleet.select_related("type")
    aircraft = trip.aircraft or fleet.filter(type=trip.aircraft_type_id).first() or fleet.first()
    if aircraft is None or not {origin, trip.destination.code} <= case.vertiports.keys():
        return
    first = grid.time(grid.slot_from(trip.departs_at))
    leg = planner.leg(origin, LegSketch(trip.destination.code), aircraft.performance(get_market()), first)
    for minutes in range(0, (trip.latest_at - first) // MINUTE + 1, grid.slot_minutes):
        later = grid.leg(shifted([leg], minutes * MINUTE)[0])
        if later.arrives >= case.timeline.slots:
            return
        yield crowding.in_the_way(crowding.used, origin, [later])
