"""The replay of a whole day, from its flights and the ledger, with only the money that the viewer may see."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import groupby

from django.db.models import Max, Min, Q, QuerySet

from auctions.formats.replay import Account, Json, Outcome, ReplayRoute, Rest, replay_data, spread
from auctions.mechanism import case as model
from auctions.models import Aircraft, Flight, LedgerEntry, Market, Round, Route, User, flight_states
from auctions.models.flight_states import FlightQuerySet
from auctions.planning.grid import Grid
from auctions.selectors.fleet.whereabouts import positions
from auctions.selectors.market.terms import get_market
from auctions.selectors.money.ledger import ledger
from auctions.selectors.network.by_slot import network_case
from auctions.selectors.rounds.lookup import live_rounds

Shares = dict[int, tuple[Decimal, Decimal]]
"""By reservation: its bid, and its part of the charge."""


def day_replay(viewer: User, day: date) -> Json:
    """A day in the market's time zone as it was flown, with the money of the rounds that start in it."""
    market = get_market()
    # Each midnight is found by the calendar, because a day may last 23 or 25 hours.
    start, end = (datetime.combine(day + timedelta(days=n), time(), market.zone) for n in (0, 1))
    own_rounds = live_rounds().filter(status=Round.Status.CLEARED, starts_at__gte=start, starts_at__lt=end)
    todays = set(own_rounds.values_list("pk", flat=True))
    # A round that clears while this is being read must not add its charges without its flights.
    own_rounds = own_rounds.filter(pk__lte=max(todays, default=0))
    schedule = Flight.objects.during(start, end)
    grid, slots = _busy_hours(market, schedule, own_rounds, start, end)
    # Prefetching builds each vertiport once, where a join would build it for every flight.
    legs = list(
        schedule.select_related("reservation").prefetch_related("origin", "destination", "diverted_from")
    )
    fleet = Aircraft.objects.select_related("operator").filter(
        Q(pk__in=schedule.values("aircraft"))
        | (Q(joined_at__lt=end) & (Q(retired_at=None) | Q(retired_at__gte=grid.starts_at)))
    )
    names = _names(fleet)
    accounts, shares = _money(viewer, own_rounds, schedule, grid)
    case, away = _day_case(network_case(grid, slots, market.time_zone), grid, fleet, names, legs)
    entered = ledger(viewer).auction().filter(round__in=own_rounds).order_by()
    billed = entered.values_list("operator__code", "operator__name").distinct()
    operators = {code: model.Operator(code, name) for code, name in billed} | dict(case.operators)
    case = replace(case, operators=operators, currency=market.currency)
    for code in operators:
        if viewer.sees_bids_of(code):
            accounts.setdefault(code, Account())
    data = replay_data(case, {}, list(_routes(legs, grid, names, shares, todays)), accounts)
    for place, slot in away:
        data["use"][model.Resource.STAND][place]["used"][slot] -= 1
    return data


def _busy_hours(
    market: Market, schedule: FlightQuerySet, own_rounds: QuerySet[Round], start: datetime, end: datetime
) -> tuple[Grid, int]:
    """The slots of the whole hours from the day's first flight to its last, or of all of a day with none."""
    minutes = own_rounds.aggregate(least=Min("slot_minutes"))["least"] or market.slot_minutes
    span = schedule.aggregate(first=Min("begins_at"), last=Max("arrives_at"))
    if span["first"]:
        hours = Grid(start, 60)
        start, end = (
            hours.time(max(0, hours.slot_from(span["first"]) - 1)),
            min(end, hours.time(hours.slot(span["last"]) + 1)),
        )
    sold = own_rounds.aggregate(last=Max("starts_at"))["last"]
    every_slot = Grid(sold, minutes) if sold else market.grid_after(start)
    grid = Grid(every_slot.time(every_slot.slot_from(start)), minutes)
    return grid, grid.slot_from(end)


def _names(fleet: QuerySet[Aircraft]) -> dict[int, str]:
    """A retired aircraft's registration may have passed to another."""
    uses = Counter(row.registration for row in fleet)
    return {
        row.pk: f"{row.registration} #{row.pk}"
        if row.retired_at and uses[row.registration] > 1
        else row.registration
        for row in fleet
    }


def _day_case(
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


def _money(
    viewer: User, own_rounds: QuerySet[Round], schedule: FlightQuerySet, grid: Grid
) -> tuple[dict[str, Account], Shares]:
    routes = Route.objects.filter(
        reservation__in=schedule.values("reservation"), reservation__round__in=own_rounds
    )
    if not viewer.oversees:
        routes = routes.filter(reservation__aircraft__operator=viewer.operator_id)
    bids: dict[tuple[int, str], dict[int, Decimal]] = defaultdict(dict)
    for reservation, round_id, code, bid in routes.order_by("reservation").values_list(
        "reservation", "reservation__round", "reservation__aircraft__operator__code", "bid"
    ):
        bids[round_id, code][reservation] = bid
    accounts: dict[str, Account] = defaultdict(Account)
    shares: Shares = {}
    entries = ledger(viewer).auction().filter(round__in=own_rounds).order_by("pk")
    for code, round_id, starts_at, currency, kind, amount, won in entries.values_list(
        "operator__code", "round", "round__starts_at", "round__currency", "kind", "amount", "won_bids"
    ):
        account = accounts[code]
        if kind == LedgerEntry.Kind.REFUND:
            account.refund -= amount
            continue
        account.charge += amount
        if won is None:  # a surcharge, which is on no route
            account.rest.append(Rest(max(0, grid.slot(starts_at)), Decimal(0), amount))
            continue
        account.won += won
        shown = bids[round_id, code]
        unshown = won - sum(shown.values())
        parts = spread(amount, [*shown.values(), unshown], currency)[:-1]
        shares.update(zip(shown, zip(shown.values(), parts, strict=True), strict=True))
        if unshown or amount != sum(parts):
            account.rest.append(Rest(max(0, grid.slot(starts_at)), unshown, amount - sum(parts)))
    return dict(accounts), shares


def _routes(
    legs: Sequence[Flight], grid: Grid, names: dict[int, str], shares: Shares, todays: set[int]
) -> Iterator[ReplayRoute]:
    """One route for each run of a reservation's legs that met the same fate. The first carries the money."""
    unspent = dict(shares)
    ordered = sorted(legs, key=lambda flight: (flight.reservation_id, flight.pk))
    for (reservation, (outcome, note)), group in groupby(
        ordered, lambda f: (f.reservation_id, _fate(f, todays))
    ):
        run = list(group)
        bid, charge = unspent.pop(reservation, (None, None))
        origin = run[0].origin.code if run[0].origin else None
        timed = tuple(grid.leg(flight.timed_leg) for flight in run)
        yield ReplayRoute(names[run[0].aircraft_id], outcome, origin, timed, bid, charge, note)


def _fate(flight: Flight, todays: set[int]) -> tuple[Outcome, str]:
    if flight.cancelled_at:
        return Outcome.CANCELLED, flight.cancel_reason
    if flight.diverted_from:
        return Outcome.DIVERTED, f"it was bound for {flight.diverted_from.name}"
    if flight.reservation.priority:
        return Outcome.PRIORITY, flight.reservation.purpose
    return Outcome.GRANTED if flight.reservation.round_id in todays else Outcome.COMMITTED, ""
