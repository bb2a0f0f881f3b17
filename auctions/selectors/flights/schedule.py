"""The granted schedule as input for the mechanism."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from django.db.models import Max

from auctions.mechanism import case as model
from auctions.mechanism.case import Case, Pricing
from auctions.mechanism.repair import Grant, Schedule
from auctions.models import Flight, Market, Operator, Reservation, Round, Vertiport, flight_states
from auctions.models.flight_states import FLYING_ORDER, FlightQuerySet, State
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedCrossing, TimedLeg
from auctions.selectors.fleet.whereabouts import active_aircraft, positions
from auctions.selectors.flights.endurance import load_endurance
from auctions.selectors.market.terms import Congestion, congestion_tables, weights
from auctions.selectors.network.by_slot import network_case, stand_rules


class _Booked(NamedTuple):
    """A flight that has not landed. A thousand of these load far faster than a thousand rows."""

    reservation: int
    origin: str | None
    leg: TimedLeg
    stand_until: datetime | None
    reported: bool


def flights() -> FlightQuerySet:
    """Every flight, cancelled ones too. Nothing in it is secret."""
    places = ("origin", "destination", "diverted_from")
    return Flight.objects.select_related("aircraft__operator", "reservation", *places).defer(
        *(f"{place}__{table}" for place in places for table in Vertiport.TABLES)
    )


def committed_case(round: Round) -> Case:
    """A live round without its menus: its terms, today's capacities, and every aircraft's commitments."""
    case, _ = _booked_case(
        round.grid,
        round.slots,
        round.time_zone,
        round.congestion,
        {code: Decimal(weight) for code, weight in round.weights.items()},
    )
    case = replace(case, vertiports=_with_later_cuts(case, round))
    weight, pricing = Decimal(round.congestion_weight), Pricing(round.pricing)
    return replace(case, currency=round.currency, congestion_weight=weight, pricing=pricing)


def _with_later_cuts(case: Case, round: Round) -> dict[str, model.Vertiport]:
    """The vertiports, each with its last slot's stands lowered to the fewest until the check ends.

    Whoever is parked in the last slot stays, so this checks every last stand without lengthening the round.
    """
    vertiports, grid, last = dict(case.vertiports), round.grid, case.timeline.slots - 1
    if not stand_rules(grid.time(last)).exists():
        return vertiports
    slots = max(grid.slot(round.stands_checked_until) + 1, checked_slots(grid, round.opened_at), last + 1)
    for code, later in network_case(grid, slots, round.time_zone).vertiports.items():
        if code in vertiports:  # a reader holds no lock
            stands = vertiports[code].stands
            fewest = min((n for n in later.stands.capacity[last:] if n is not None), default=None)
            stands = replace(stands, capacity=(*stands.capacity[:last], fewest))
            vertiports[code] = replace(vertiports[code], stands=stands)
    return vertiports


def checked_slots(grid: Grid, since: datetime, **among: object) -> int:
    """How many of the grid's slots reach to the last that a flight landing from `since` on answers for."""
    until = Flight.objects.landing_from(since).filter(**among).aggregate(last=Max("stand_until"))["last"]
    return grid.slot(until) + 1 if until else 0


def live_slots(market: Market, now: datetime) -> int:
    """How many slots from the next one on are within the horizon, or on sale."""
    grid = market.grid_after(now)
    on_sale = Round.objects.filter(imported=False, status__in=[Round.Status.OPEN, *Round.PENDING])
    return max([market.horizon_slots, *(grid.slot(round.last_slot_at) + 1 for round in on_sale)])


def planned_case(market: Market, now: datetime, slots: int | None = None) -> Case:
    """The market from the next slot on, with every granted flight as a commitment. It holds no bid."""
    return _live(market, now, slots)[0]


def live_schedule(
    market: Market, now: datetime, *, only: Round | None = None, yielding: Collection[int] = ()
) -> Schedule:
    """The market from the next slot on, with what can still be cancelled apart. It holds bids.

    With `only`, the grants of other rounds count as firm unless late. `yielding` holds IDs of operators.
    """
    grid, slots = market.grid_after(now), live_slots(market, now)
    if stand_rules(now).exists():
        slots = max(slots, checked_slots(grid, grid.starts_at))
    case, pending = _live(market, now, slots)
    waiting = Reservation.objects.filter(
        flights__in=Flight.objects.waiting(now), round__isnull=False
    ).order_by()
    rows = waiting.values_list("pk", "round", "route__bid", "give_back_asked_at", "aircraft__operator")
    bids = {pk: Decimal(0) if given_back else bid for pk, _, bid, given_back, _ in rows}
    yields = {pk for pk, _, _, given_back, operator in rows if given_back or operator in yielding}
    # Its slots were not won but free, so it takes none from a flight that did win them.
    late = {flight.reservation_id for flight in late_flights(now)}
    yields |= late
    cancellable = late | {pk for pk, round_id, *_ in rows if only is None or round_id == only.pk}
    aircraft, grants = dict(case.aircraft), []
    for registration, own in pending.items():
        fixed = _firm(own, aircraft[registration].origin, cancellable, now)
        aircraft[registration] = replace(
            aircraft[registration], committed=aircraft[registration].committed[:fixed]
        )
        for reservation, group in groupby(own[fixed:], key=lambda flight: flight.reservation):
            left = list(group)
            legs, bid = tuple(grid.leg(flight.leg) for flight in left), bids.get(reservation, Decimal(0))
            grants.append(
                Grant(str(reservation), registration, left[0].origin, bid, legs, reservation in yields)
            )
    stands_until = {
        (registration, grid.slot(flight.leg.arrives_at)): grid.slot(flight.stand_until)
        for registration, own in pending.items()
        for flight in own
        if flight.stand_until
    }
    endurance = load_endurance(market, {int(grant.id) for grant in grants}, now)
    return Schedule(replace(case, aircraft=aircraft), tuple(grants), stands_until, endurance)


def late_flights(now: datetime) -> list[Flight]:
    """Those still to leave that a delay has moved further than their round counts as on time."""
    delayed = Flight.objects.waiting(now).filter(delay_minutes__gt=0).select_related("reservation__round")
    return [
        flight
        for flight in delayed.order_by()
        if (round := flight.reservation.round)
        and not round.is_on_time(flight.begins_at - flight.granted_begins_at)
    ]


def _firm(own: list[_Booked], place: str | None, cancellable: Container[int], now: datetime) -> int:
    """How many flights no policy may cancel: one in the air, and priority flights within reach."""
    free_at = now
    for count, (reservation, origin, leg, _, reported) in enumerate(own):
        reachable = origin == place and leg.begins_at >= free_at
        waiting = flight_states.state_at(now, leg.begins_at, leg.arrives_at) is State.WAITING
        if waiting and not reported and (reservation in cancellable or not reachable):
            return count
        place, free_at = leg.destination, leg.arrives_at
    return len(own)


def _live(market: Market, now: datetime, slots: int | None = None) -> tuple[Case, dict[str, list[_Booked]]]:
    grid = market.grid_after(now)
    slots = slots or live_slots(market, now)
    case, pending = _booked_case(grid, slots, market.time_zone, congestion_tables(), weights(market))
    return replace(case, congestion_weight=market.congestion_weight, currency=market.currency), pending


def _booked_case(
    grid: Grid, slots: int, time_zone: str, congestion: Congestion, weight: dict[str, Decimal]
) -> tuple[Case, dict[str, list[_Booked]]]:
    """The case, and the flights behind each aircraft's commitments. It runs on to the last of them."""
    pending = _unfinished(grid.starts_at)
    slots = max([slots, *(grid.slot(f.leg.arrives_at) + 1 for own in pending.values() for f in own)])
    fleet = active_aircraft()
    parked = positions(fleet, flight_states.landed_before(grid.starts_at))
    aircraft = {
        name: _commit(model.Aircraft(name, owner, parked[pk].code), pending.get(name, ()), grid)
        for pk, name, owner in fleet.values_list("pk", "registration", "operator__code")
        if pk in parked  # a reader holds no lock, so one may have joined in between
    }
    owners = {entry.operator for entry in aircraft.values()}
    operators = {
        code: model.Operator(code, name, weight.get(code, Decimal(1)))
        for code, name in Operator.objects.values_list("code", "name")
        if code in owners
    }
    case = network_case(grid, slots, time_zone, congestion)
    return replace(case, aircraft=aircraft, operators=operators), pending


def _unfinished(moment: datetime) -> dict[str, list[_Booked]]:
    """By aircraft, in flying order."""
    places, times = (
        ("origin__code", "destination__code"),
        ("arrives_at", "stand_until", "departed_at", "landed_at", "crossings", "passes"),
    )
    rows = Flight.objects.landing_from(moment).order_by()
    found = defaultdict(list)
    # Sorted here, because a database asked for an order may read the whole history in that order.
    for row in sorted(
        rows.values_list(*FLYING_ORDER, "aircraft__registration", "reservation", *places, *times)
    ):
        begins_at, _, name, reservation, origin, destination, arrives_at, stand_until, *rest = row
        departed_at, landed_at, *held = rest
        crossings, passes = (tuple(map(TimedCrossing.from_json, stored)) for stored in held)
        leg = TimedLeg(destination, begins_at if origin else None, arrives_at, crossings, passes)
        found[name].append(_Booked(reservation, origin, leg, stand_until, bool(departed_at or landed_at)))
    return found


def still_held(held: Iterable[model.Crossing]) -> tuple[model.Crossing, ...]:
    return tuple(replace(c, enters=max(c.enters, 0)) for c in held if c.enters >= 0 or c.leaves > 0)


def _commit(aircraft: model.Aircraft, own: Iterable[_Booked], grid: Grid) -> model.Aircraft:
    legs = [grid.leg(flight.leg) for flight in own]
    if not legs:
        return aircraft
    # The first may have begun already. It then enters the round from outside, with what is left of its path.
    first = legs[0]
    legs[0] = replace(first, crossings=still_held(first.crossings), passes=still_held(first.passes))
    if first.departs is not None and first.departs < 0:
        legs[0] = replace(legs[0], departs=None)
        inbound = model.Inbound(aircraft.origin, first.departs) if aircraft.origin else None
        aircraft = replace(aircraft, origin=None, inbound=inbound)
    return replace(aircraft, committed=tuple(legs))
