"""The granted schedule as input for the mechanism."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from itertools import groupby

from django.db.models import F, Q, QuerySet

from auctions.formats.timed import Grid
from auctions.mechanism import case as model
from auctions.mechanism.case import Case, Pricing
from auctions.mechanism.repair import Grant, Schedule
from auctions.models import Flight, Market, Round, Route
from auctions.selectors.fleet import active_aircraft, positions
from auctions.selectors.market import Congestion, congestion_tables, weights
from auctions.selectors.network import network_case


def flights() -> QuerySet[Flight]:
    """Every flight, cancelled ones too. Nothing in it is secret."""
    return Flight.objects.select_related(
        "aircraft__operator", "reservation", "origin", "destination", "diverted_from"
    )


def committed_case(round: Round) -> Case:
    """A live round without its menus: its terms, today's capacities, and every aircraft's commitments."""
    case, _ = _timetable(
        round.grid,
        round.slots,
        round.time_zone,
        round.congestion,
        {code: Decimal(weight) for code, weight in round.weights.items()},
    )
    terms = {"congestion_weight": Decimal(round.congestion_weight), "pricing": Pricing(round.pricing)}
    return replace(case, currency=round.currency, **terms)


def planned_case(market: Market, now: datetime, slots: int | None = None) -> Case:
    """The market from the next slot on, with every granted flight as a commitment. It holds no bid."""
    return _live(market, now, slots)[0]


def live_schedule(market: Market, now: datetime) -> Schedule:
    """The market from the next slot on, with what can still be cancelled apart. It holds bids."""
    case, pending = _live(market, now)
    grid = Grid.after(now, market.slot_minutes)
    routes = Route.objects.filter(reservation__flights__begins_at__gt=now)
    bids = dict(routes.values_list("reservation", "bid"))
    aircraft, grants = dict(case.aircraft), []
    for registration, own in pending.items():
        fixed = _firm(own, aircraft[registration].origin, bids, now)
        aircraft[registration] = replace(
            aircraft[registration], committed=aircraft[registration].committed[:fixed]
        )
        for reservation, group in groupby(own[fixed:], key=lambda flight: flight.reservation_id):
            legs = list(group)
            origin = legs[0].origin.code if legs[0].origin else None
            remaining = tuple(grid.leg(flight.timed_leg) for flight in legs)
            grants.append(
                Grant(str(reservation), registration, origin, bids.get(reservation, Decimal(0)), remaining)
            )
    return Schedule(replace(case, aircraft=aircraft), tuple(grants))


def _firm(own: list[Flight], place: str | None, granted: Container[int], now: datetime) -> int:
    """How many flights no policy may cancel: one in the air, and priority flights within reach."""
    free_at = now
    for count, flight in enumerate(own):
        reachable = (flight.origin.code if flight.origin else None) == place and flight.begins_at >= free_at
        if flight.begins_at > now and (flight.reservation_id in granted or not reachable):
            return count
        place, free_at = flight.timed_leg.destination, flight.arrives_at
    return len(own)


def _live(market: Market, now: datetime, slots: int | None = None) -> tuple[Case, dict[str, list[Flight]]]:
    grid = Grid.after(now, market.slot_minutes)
    if slots is None:
        on_sale = Round.objects.filter(imported=False, status__in=[Round.Status.OPEN, *Round.PENDING])
        slots = max([market.horizon_slots, *(grid.slot(round.last_slot_at) + 1 for round in on_sale)])
    case, pending = _timetable(grid, slots, market.time_zone, congestion_tables(), weights(market))
    return replace(case, congestion_weight=market.congestion_weight, currency=market.currency), pending


def _timetable(
    grid: Grid, slots: int, time_zone: str, congestion: Congestion, weight: dict[str, Decimal]
) -> tuple[Case, dict[str, list[Flight]]]:
    """The case, and the flights behind each aircraft's commitments. It runs on to the last of them."""
    pending: dict[str, list[Flight]] = defaultdict(list)
    unfinished = Flight.objects.filter(cancelled_at=None, arrives_at__gte=grid.starts_at)
    for flight in unfinished.select_related("origin", "destination").annotate(of=F("aircraft__registration")):
        pending[flight.of].append(flight)
        slots = max(slots, grid.slot(flight.arrives_at) + 1)
    fleet = active_aircraft()
    parked = positions(fleet, Q(arrives_at__lt=grid.starts_at))
    aircraft, operators = {}, {}
    for row in fleet:
        operator = row.operator
        operators[operator.code] = model.Operator(
            operator.code, operator.name, weight.get(operator.code, Decimal(1))
        )
        idle = model.Aircraft(row.registration, operator.code, parked[row.pk].code)
        aircraft[row.registration] = _commit(idle, pending.get(row.registration, ()), grid)
    case = network_case(grid, slots, time_zone, congestion)
    return replace(case, aircraft=aircraft, operators=operators), pending


def _commit(aircraft: model.Aircraft, own: Iterable[Flight], grid: Grid) -> model.Aircraft:
    legs = [grid.leg(flight.timed_leg) for flight in own]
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
