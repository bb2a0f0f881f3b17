"""A stretch of time as the map plays it, from the flights. Every signed-in user may see all of it."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from itertools import groupby

from django.db.models import Q, QuerySet

from auctions.formats.replay import Account, Json, Outcome, ReplayRoute, replay_data
from auctions.formats.replay.usage import LIMIT
from auctions.mechanism import case as model
from auctions.models import Aircraft, Flight, Market, User, flight_states
from auctions.models.flight_states import FlightQuerySet
from auctions.planning.diversion import Turn
from auctions.planning.grid import Grid
from auctions.selectors.fleet.whereabouts import positions
from auctions.selectors.network.history import NetworkHistory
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


def traffic_data(
    market: Market,
    grid: Grid,
    slots: int,
    schedule: FlightQuerySet,
    now: datetime,
    money: Money | None = None,
) -> Json:
    """These flights over these slots, with the network as it then was."""
    # Prefetching builds each vertiport once, where a join would build it for every flight.
    legs = list(
        schedule.select_related("reservation").prefetch_related("origin", "destination", "diverted_from")
    )
    fleet = Aircraft.objects.select_related("operator").filter(
        Q(pk__in=schedule.values("aircraft"))
        | (Q(joined_at__lt=grid.time(slots)) & (Q(retired_at=None) | Q(retired_at__gte=grid.starts_at)))
    )
    names = _names(fleet)
    network = NetworkHistory(grid, slots, market.time_zone)
    case, away = _with_fleet(network.case(), grid, fleet, names, legs)
    operators = {**(money.billed if money else {}), **case.operators}
    case = replace(case, operators=operators, currency=market.currency)
    unbilled = {code: Account() for code in operators if money and money.viewer.sees_bids_of(code)}
    accounts = unbilled | (money.accounts if money else {})
    data = replay_data(case, {}, list(_routes(legs, grid, names, money)), accounts)
    for place, slot in away:
        data["use"][model.Resource.STAND][place]["used"][slot] -= 1
    for series, maxima in zip(data["use"][LIMIT].values(), network.limits.values(), strict=True):
        series["capacity"] = maxima
    return with_liveries(data) | {
        "starts_at": grid.starts_at.isoformat(),
        "time_zone": market.time_zone,
        "now": grid.slot(now),
        "closures": [one._asdict() | {"places": codes} for one, codes in network.stoppages().items()],
    }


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
    network: model.Case, grid: Grid, fleet: QuerySet[Aircraft], names: dict[int, str], legs: Sequence[Flight]
) -> tuple[model.Case, list[tuple[str, int]]]:
    """The flights as commitments, and each stand left empty before an aircraft joined or once it retired."""
    flown: dict[int, list[Flight]] = defaultdict(list)
    for flight in legs:
        if flight.cancelled_at is None:
            flown[flight.aircraft_id].append(flight)
    parked = positions(fleet, flight_states.landed_before(grid.starts_at))
    slots = network.timeline.slots
    aircraft, away = {}, []
    for row in fleet:
        own = flown[row.pk]
        origin = None if own and own[0].begins_at < grid.starts_at else parked[row.pk].code
        committed = tuple(grid.leg(flight.timed_leg) for flight in own)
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
    legs: Sequence[Flight], grid: Grid, names: dict[int, str], money: Money | None
) -> Iterator[ReplayRoute]:
    """One route for each run of a reservation's legs that met the same fate. The first carries the money."""
    unspent = dict(money.shares) if money else {}
    ordered = sorted(legs, key=lambda flight: (flight.reservation_id, flight.pk))
    for (reservation, aircraft, (outcome, note)), group in groupby(
        ordered, lambda f: (f.reservation_id, f.aircraft_id, _fate(f, money))
    ):
        run = list(group)
        bid, charge = unspent.pop(reservation, (None, None))
        origin = run[0].origin.code if run[0].origin else None
        timed = tuple(grid.leg(flight.timed_leg) for flight in run)
        facts = tuple(_facts(flight, grid) for flight in run)
        yield ReplayRoute(names[aircraft], outcome, origin, timed, bid, charge, note, facts=facts)


def _fate(flight: Flight, money: Money | None) -> tuple[Outcome, str]:
    if flight.cancelled_at:
        return Outcome.CANCELLED, flight.cancel_reason
    if flight.diverted_from:
        return Outcome.DIVERTED, f"it was bound for {flight.diverted_from.name}"
    if flight.reservation.priority:
        return Outcome.PRIORITY, flight.reservation.purpose
    earlier = money and flight.reservation.round_id not in money.rounds
    return Outcome.COMMITTED if earlier else Outcome.GRANTED, ""


def _facts(flight: Flight, grid: Grid) -> Json:
    facts: Json = {"flight": flight.pk}
    if flight.reference:
        facts["reference"] = flight.reference
    if flight.diverted_from:
        facts["bound_for"] = flight.diverted_from.code
    if flight.turn:
        turn = Turn.from_json(flight.turn)
        facts["turn"] = {"time": grid.position(turn.at), **turn.point._asdict()}
    return facts
