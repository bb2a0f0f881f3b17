"""The replay of a whole day, from its flights and the ledger, with only the money that the viewer may see."""

from collections import defaultdict
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from django.db.models import Max, Min, QuerySet
from django.utils import timezone

from auctions.formats.replay import Account, Json, Rest, spread
from auctions.mechanism import case as model
from auctions.models import Flight, LedgerEntry, Market, Round, Route, User
from auctions.models.flight_states import FlightQuerySet
from auctions.planning.grid import Grid
from auctions.selectors.market.terms import get_market
from auctions.selectors.money.ledger import ledger
from auctions.selectors.replay.traffic import Money, Shares, traffic_data
from auctions.selectors.rounds.lookup import live_rounds


def day_replay(viewer: User, day: date, now: datetime | None = None) -> Json:
    """A day in the market's time zone as it happened, with the money of the rounds that start in it."""
    market = get_market()
    # Each midnight is found by the calendar, because a day may last 23 or 25 hours.
    start, end = (datetime.combine(day + timedelta(days=n), time(), market.zone) for n in (0, 1))
    own_rounds = live_rounds().filter(status=Round.Status.CLEARED, starts_at__gte=start, starts_at__lt=end)
    todays = set(own_rounds.values_list("pk", flat=True))
    # A round that clears while this is being read must not add its charges without its flights.
    own_rounds = own_rounds.filter(pk__lte=max(todays, default=0))
    schedule = Flight.objects.during(start, end)
    grid, slots = _busy_hours(market, schedule, own_rounds, start, end)
    accounts, shares = _money(viewer, own_rounds, schedule, grid)
    entered = ledger(viewer).auction().filter(round__in=own_rounds).order_by()
    names = entered.values_list("operator__code", "operator__name").distinct()
    billed = {code: model.Operator(code, name) for code, name in names}
    money = Money(viewer, todays, accounts, shares, billed)
    return traffic_data(market, grid, slots, schedule, now or timezone.now(), money)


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
