"""The granted schedule as input for the mechanism."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from auctions.mechanism import case as model
from auctions.mechanism.case import Case, Pricing
from auctions.mechanism.repair import Grant, Schedule
from auctions.models import Flight, Market, Operator, Reservation, Round, Vertiport, flight_states
from auctions.models.flight_states import FlightQuerySet, State
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedCrossing, TimedLeg
from auctions.selectors.fleet.whereabouts import active_aircraft, positions
from auctions.selectors.market.terms import Congestion, congestion_tables, weights
from auctions.selectors.network.by_slot import network_case


class _Booked(NamedTuple):
    """A flight that has not landed. A thousand of these load far faster than a thousand rows."""

    reservation: int
    origin: str | None
    leg: TimedLeg
    stand_until: datetime | None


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
    weight, pricing = Decimal(round.congestion_weight), Pricing(round.pricing)
    return replace(case, currency=round.currency, congestion_weight=weight, pricing=pricing)


def live_slots(market: Market, now: datetime) -> int:
    """How many slots from the next one on are within the horizon, or on sale."""
    grid = Grid.after(now, market.slot_minutes, market.zone)
    on_sale = Round.objects.filter(imported=False, status__in=[Round.Status.OPEN, *Round.PENDING])
    return max([market.horizon_slots, *(grid.slot(round.last_slot_at) + 1 for round in on_sale)])


def planned_case(market: Market, now: datetime, slots: int | None = None) -> Case:
    """The market from the next slot on, with every granted flight as a commitment. It holds no bid."""
    return _live(market, now, slots)[0]


def live_schedule(market: Market, now: datetime, *, only: Round | None = None) -> Schedule:
    """The market from the next slot on, with what can still be cancelled apart. It holds bids.

    With `only`, the grants of other rounds count as firm.
    """
    case, pending = _live(market, now)
    grid = Grid.after(now, market.slot_minutes, market.zone)
    waiting = Reservation.objects.filter(
        flights__in=Flight.objects.waiting(now), round__isnull=False
    ).order_by()
    rows = waiting.values_list("pk", "round", "route__bid", "give_back_asked_at")
    bids = {pk: Decimal(0) if given_back else bid for pk, _, bid, given_back in rows}
    cancellable = {pk for pk, round_id, _, _ in rows if only is None or round_id == only.pk}
    aircraft, grants = dict(case.aircraft), []
    for registration, own in pending.items():
        fixed = _firm(own, aircraft[registration].origin, cancellable, now)
        aircraft[registration] = replace(
            aircraft[registration], committed=aircraft[registration].committed[:fixed]
        )
        for reservation, group in groupby(own[fixed:], key=lambda flight: flight.reservation):
            left = list(group)
            legs, bid = tuple(grid.leg(flight.leg) for flight in left), bids.get(reservation, Decimal(0))
            grants.append(Grant(str(reservation), registration, left[0].origin, bid, legs))
    vertiports = _as_far_as_checked(case, grid, [flight for own in pending.values() for flight in own])
    return Schedule(replace(case, aircraft=aircraft, vertiports=vertiports), tuple(grants))


def _as_far_as_checked(case: Case, grid: Grid, booked: list[_Booked]) -> dict[str, model.Vertiport]:
    """The vertiports, with no limit on stands past the last slot that a flight to them answers for.

    A round cannot see a cut beyond its horizon. What it granted must not turn into a breach as time passes.
    """
    slots, checked = case.timeline.slots, defaultdict[str | None, int](int)
    for flight in booked:
        reach = grid.slot(flight.stand_until) + 1 if flight.stand_until else slots
        checked[flight.leg.destination] = max(checked[flight.leg.destination], reach)
    vertiports = dict(case.vertiports)
    for code, vertiport in case.vertiports.items():
        if 0 < checked[code] < slots:
            capacity = vertiport.stands.capacity[: checked[code]] + (None,) * (slots - checked[code])
            vertiports[code] = replace(vertiport, stands=replace(vertiport.stands, capacity=capacity))
    return vertiports


def _firm(own: list[_Booked], place: str | None, cancellable: Container[int], now: datetime) -> int:
    """How many flights no policy may cancel: one in the air, and priority flights within reach."""
    free_at = now
    for count, (reservation, origin, leg, _) in enumerate(own):
        reachable = origin == place and leg.begins_at >= free_at
        waiting = flight_states.state_at(now, leg.begins_at, leg.arrives_at) is State.WAITING
        if waiting and (reservation in cancellable or not reachable):
            return count
        place, free_at = leg.destination, leg.arrives_at
    return len(own)


def _live(market: Market, now: datetime, slots: int | None = None) -> tuple[Case, dict[str, list[_Booked]]]:
    grid = Grid.after(now, market.slot_minutes, market.zone)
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
        ("begins_at", "arrives_at", "stand_until", "crossings"),
    )
    rows = Flight.objects.landing_from(moment).order_by()
    found = defaultdict(list)
    # Sorted here, because a database asked for the order of IDs may read the whole history in that order.
    for row in sorted(rows.values_list("pk", "aircraft__registration", "reservation", *places, *times)):
        _, name, reservation, origin, destination, begins_at, arrives_at, stand_until, crossings = row
        path = tuple(map(TimedCrossing.from_json, crossings))
        leg = TimedLeg(destination, begins_at if origin else None, arrives_at, path)
        found[name].append(_Booked(reservation, origin, leg, stand_until))
    return found


def _commit(aircraft: model.Aircraft, own: Iterable[_Booked], grid: Grid) -> model.Aircraft:
    legs = [grid.leg(flight.leg) for flight in own]
    if not legs:
        return aircraft
    # The first may have begun already. It then enters the round from outside, with what is left of its path.
    first = legs[0]
    ahead = tuple(
        replace(c, enters=max(c.enters, 0)) for c in first.crossings if c.enters >= 0 or c.leaves > 0
    )
    legs[0] = replace(first, crossings=ahead)
    if first.departs is not None and first.departs < 0:
        legs[0] = replace(legs[0], departs=None)
        inbound = model.Inbound(aircraft.origin, first.departs) if aircraft.origin else None
        aircraft = replace(aircraft, origin=None, inbound=inbound)
    return replace(aircraft, committed=tuple(legs))
