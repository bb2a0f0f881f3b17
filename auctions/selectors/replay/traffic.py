"""A stretch of time as the map plays it, from the flights. Every signed-in user may see all of it."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from itertools import groupby

from django.db.models import Q, QuerySet

from auctions.formats.replay import Account, Json, Outcome, ReplayRoute, replay_data
from auctions.formats.replay.usage import LIMIT
from auctions.mechanism import case as model
from auctions.models import Aircraft, Alarm, Flight, Market, Reservation, User, Vertiport, flight_states
from auctions.models.flight_states import FLYING_ORDER, FlightQuerySet, Progress
from auctions.planning.grid import Grid
from auctions.selectors.fleet.whereabouts import positions
from auctions.selectors.network.history import NetworkHistory
from auctions.selectors.replay.legs import as_flown, facts
from auctions.selectors.replay.liveries import with_liveries

Shares = dict[int, tuple[Decimal, Decimal]]
"""By reservation: its bid, and its part of the charge."""


@dataclass(frozen=True, slots=True)
class Money:
    """What one viewer may see of the money of some rounds."""

    viewer: User
    rounds: Container[int]
    accounts: dict[str, Account]
    shares: Shares
    billed: Mapping[str, model.Operator]
    """They are listed even if they have no aircraft left."""


class _Traffic:
    """Flights in flying order, and the slots of those that were not cancelled."""

    def __init__(self, flights: list[Flight], grid: Grid) -> None:
        self.flights = flights
        self.holding = dict(Alarm.objects.unaccounted().values_list("flight", "raised_at"))
        """Since when each has had nowhere to land. Nobody has recorded what became of them."""
        self.by_aircraft: dict[int, list[Flight]] = defaultdict(list)
        for flight in flights:
            if flight.cancelled_at is None:
                self.by_aircraft[flight.aircraft_id].append(flight)
        self.legs = {pk: leg for own in self.by_aircraft.values() for pk, leg in as_flown(own, grid).items()}

    def itinerary(self, aircraft: int, parked: str | None) -> tuple[str | None, tuple[model.Leg, ...]]:
        """Where an aircraft is as the first slot starts, and its legs from there on."""
        legs: list[model.Leg] = []
        for flight in self.by_aircraft[aircraft]:
            leg = self.legs[flight.pk]
            if flight.pk in self.holding:
                leg = replace(leg, destination=None)
            if leg.arrives < 0:
                parked = leg.destination
            else:
                parked = None if leg.departs is not None and leg.departs < 0 else parked
                legs.append(leg)
            if flight.pk in self.holding:
                break
        return parked, tuple(legs)


def traffic_data(
    market: Market,
    grid: Grid,
    slots: int,
    schedule: FlightQuerySet,
    now: datetime,
    money: Money | None = None,
) -> Json:
    """These flights over these slots, with the network as it then was."""
    traffic = _Traffic(_load(schedule), grid)
    fleet = Aircraft.objects.select_related("operator").filter(
        Q(pk__in={flight.aircraft_id for flight in traffic.flights})
        | (Q(joined_at__lt=grid.time(slots)) & (Q(retired_at=None) | Q(retired_at__gte=grid.starts_at)))
    )
    names = _names(fleet)
    network = NetworkHistory(grid, slots, market.time_zone)
    case, away = _with_fleet(network.case(), grid, fleet, names, traffic)
    operators = {**(money.billed if money else {}), **case.operators}
    case = replace(case, operators=operators, currency=market.currency)
    unbilled = {code: Account() for code in operators if money and money.viewer.sees_bids_of(code)}
    accounts = unbilled | (money.accounts if money else {})
    data = replay_data(case, {}, list(_routes(traffic, grid, now, names, money)), accounts)
    for place, slot in away:
        data["use"][model.Resource.STAND][place]["used"][slot] -= 1
    for series, maxima in zip(data["use"][LIMIT].values(), network.limits.values(), strict=True):
        series["capacity"] = maxima
    return with_liveries(data) | {
        "starts_at": grid.starts_at.isoformat(),
        "time_zone": market.time_zone,
        "now": grid.slot(now),
        "progress": dict(Progress.choices),
        "closures": [one._asdict() | {"places": codes} for one, codes in network.stoppages().items()],
    }


def _load(schedule: FlightQuerySet) -> list[Flight]:
    """In flying order. A join would build each vertiport for every flight, and prefetching is slow too."""
    flights = list(schedule.order_by(*FLYING_ORDER))
    # After the flights, so that whatever they name is there.
    vertiports = Vertiport.objects.only("code", "name").in_bulk()
    granted = Reservation.objects.only("round", "purpose").in_bulk({one.reservation_id for one in flights})
    for flight in flights:
        flight._state.fields_cache.update(
            reservation=granted[flight.reservation_id],
            origin=vertiports.get(flight.origin_id),
            destination=vertiports.get(flight.destination_id),
            diverted_from=vertiports.get(flight.diverted_from_id),
        )
    return flights


def _names(fleet: QuerySet[Aircraft]) -> dict[int, str]:
    """A retired aircraft's registration may have passed to another."""
    uses = Counter(row.registration for row in fleet)
    return {
        row.pk: f"{row.registration} #{row.pk}"
        if row.retired_at and uses[row.registration] > 1
        else row.registration
        for row in fleet
    }


def _with_fleet(
    network: model.Case, grid: Grid, fleet: QuerySet[Aircraft], names: dict[int, str], traffic: _Traffic
) -> tuple[model.Case, list[tuple[str, int]]]:
    """The flights as commitments, and each stand left empty before an aircraft joined or once it retired."""
    parked = positions(fleet, flight_states.landed_before(grid.starts_at))
    slots = network.timeline.slots
    aircraft, away = {}, []
    for row in fleet:
        own = traffic.by_aircraft[row.pk]
        # A reader holds no lock, so an aircraft may have joined since the positions were read.
        origin, committed = traffic.itinerary(row.pk, parked[row.pk].code if row.pk in parked else None)
        one = model.Aircraft(names[row.pk], row.operator.code, origin, committed=committed)
        aircraft[one.id] = one
        if origin:
            joined = min([row.joined_at, *(flight.begins_at for flight in own)])
            away += [(origin, slot) for slot in range(min(slots, grid.slot_from(joined)))]
        if row.retired_at and one.menu_origin:
            retired = max([row.retired_at, *(flight.arrives_at for flight in own)])
            away += [(one.menu_origin, slot) for slot in range(max(0, grid.slot_from(retired)), slots)]
    operators = {row.operator.code: model.Operator(row.operator.code, row.operator.name) for row in fleet}
    return replace(network, aircraft=aircraft, operators=operators), away


def _routes(
    traffic: _Traffic, grid: Grid, now: datetime, names: dict[int, str], money: Money | None
) -> Iterator[ReplayRoute]:
    """One route for each run of a reservation's legs that met the same fate. The first carries the money."""
    unspent = dict(money.shares) if money else {}
    ordered = sorted(traffic.flights, key=lambda flight: (flight.reservation_id, flight.pk))
    for (reservation, aircraft, (outcome, note)), group in groupby(
        ordered, lambda f: (f.reservation_id, f.aircraft_id, _fate(f, money))
    ):
        run = list(group)
        bid, charge = unspent.pop(reservation, (None, None))
        origin = run[0].origin.code if run[0].origin else None
        legs = tuple(traffic.legs.get(flight.pk) or grid.leg(flight.timed_leg) for flight in run)
        known = tuple(facts(flight, grid, now, stranded_at=traffic.holding.get(flight.pk)) for flight in run)
        yield ReplayRoute(names[aircraft], outcome, origin, legs, bid, charge, note, facts=known)


def _fate(flight: Flight, money: Money | None) -> tuple[Outcome, str]:
    if flight.cancelled_at:
        return Outcome.CANCELLED, flight.cancel_reason
    if flight.diverted_from:
        return Outcome.DIVERTED, f"it was bound for {flight.diverted_from.name}"
    if flight.reservation.priority:
        return Outcome.PRIORITY, flight.reservation.purpose
    earlier = money and flight.reservation.round_id not in money.rounds
    return Outcome.COMMITTED if earlier else Outcome.GRANTED, ""
