"""Making menus from the trips that are due."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from functools import lru_cache
from traceback import format_tb

from django.db import transaction

from auctions.formats.errors import Problems
from auctions.models import Market, Notice, Offer, Round, Route, Trip, TripState
from auctions.models.trips import TripQuerySet, due, on_sale
from auctions.planning.legs import TimedLeg
from auctions.planning.trips.dispatch import Dispatch
from auctions.planning.trips.routing import Option, Wish
from auctions.selectors.fleet.whereabouts import active_aircraft
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.lookup import open_round, pending_round
from auctions.selectors.trips.planning import TripPlanning
from auctions.services.bidding.drafts import DraftBuilder, MenuSketch
from auctions.services.bidding.menus import file_for_trips
from auctions.services.errors import RefusedError
from auctions.services.journal import notify
from auctions.services.lock import after_lock, market_lock

logger = logging.getLogger(__name__)

TOO_LATE_TO_REVIEW = timedelta(seconds=10)
"""Before a closing, which must not be held up."""


def bid_for_trips(market: Market, round: Round, *, now: datetime) -> None:
    """File every operator's menus as the round closes. The caller holds the market's lock.

    Trips are filed at no other moment, and a closing makes every earlier round final. So a trip is never in
    two rounds that could both grant it. A fault costs one operator one round, and touches nobody else.
    """
    waiting = Trip.objects.open().filter(due(round, market.cadence))
    operators = _operators(waiting)
    if not operators:
        return
    planning = TripPlanning(market, round)
    for operator in operators:
        try:
            with transaction.atomic():
                _bid(planning, operator, now)
        except Exception as error:
            text = f"Your trips could not be bid in round {round.pk}. {explain_fault(error)}"
            waiting.filter(operator=operator).update(status=TripState.WAITING, cause=text)
            notify([Notice(operator_id=operator, kind=Notice.Kind.MENU, text=text, round=round)], now=now)


def review(operator: int, changed: Iterable[Trip]) -> None:
    """After an edit, note how the operator's trips would fare if the open round closed now."""
    round = open_round()
    if round and not pending_round() and any(trip.departs_at <= round.last_slot_at for trip in changed):
        _review(round, [operator])


def review_credit(operator: int) -> None:
    """The same after a payment or a new limit, once the market's lock is free."""

    def step() -> None:
        if (round := open_round()) and not pending_round():
            _review(round, _operators(Trip.objects.open().filter(on_sale(round), operator=operator)))

    after_lock(step)


def review_all(now: datetime) -> None:
    """The same for every operator, once a round, when the round before it has its result."""
    round = open_round()
    if round and now < round.closes_at - TOO_LATE_TO_REVIEW and not pending_round():
        _review_once(round, round.seed)


@lru_cache(maxsize=1)
def _review_once(round: Round, seed: int) -> None:
    """Another scheduler may do it again, to no harm. The seed tells rounds apart if an ID is used again."""
    if operators := _operators(Trip.objects.open().filter(due(round, get_market().cadence))):
        _review(round, operators)


def _review(round: Round, operators: Iterable[int]) -> None:
    """It decides nothing, so it takes no lock while it plans."""
    planning = TripPlanning(get_market(), round)
    for operator in operators:
        try:
            dispatch = planning.dispatch(operator, Trip.objects.all())
        except Exception as error:  # the closing will meet it too, and tell the operator
            explain_fault(error)
            continue
        with market_lock():
            if open_round() == round:
                _note(Trip.objects.open().filter(on_sale(round)), dispatch)


def _operators(trips: TripQuerySet) -> list[int]:
    return list(trips.order_by("operator_id").values_list("operator", flat=True).distinct())


def explain_fault(error: Exception) -> str:
    """For the operator whose trips met it. One that is the market's own is also logged."""
    if isinstance(error, RefusedError):
        return f"{str(error.problems[0]).rstrip('.')}."
    # Its message, or whose trips they were, might tell the log's reader of a bid.
    logger.error("%s while planning trips\n%s", type(error).__name__, "".join(format_tb(error.__traceback__)))
    return "The market met a fault of its own."


def _bid(planning: TripPlanning, operator: int, now: datetime) -> None:
    round, dispatch = planning.round, planning.dispatch(operator, Trip.objects.all())
    _note(Trip.objects.all(), dispatch)
    if not dispatch.menus:
        return
    offered = {name: _best_for_each_route(menu) for name, menu in dispatch.menus.items()}
    fleet = active_aircraft().filter(operator=operator, registration__in=list(offered))
    builder, problems = DraftBuilder(planning.market, round, fleet, planning.router.planner), Problems()
    sketches = (MenuSketch(name, [option.route for _, option in routes]) for name, routes in offered.items())
    drafts = [builder.build(sketch, problems).draft for sketch in sketches]
    problems.refuse_if_any()
    menus = file_for_trips(operator, round, drafts, planning.router.flyability, now=now)
    routes = Route.objects.filter(menu__in=menus).order_by()
    offers = Offer.objects.bulk_create(
        Offer(route_id=pk, trip_id=offered[name][number - 1][0].id)
        for pk, name, number in routes.values_list("pk", "menu__aircraft__registration", "number")
    )
    Trip.objects.filter(pk__in={offer.trip_id for offer in offers}).update(round=round)


def _best_for_each_route(menu: Mapping[Wish, list[Option]]) -> list[tuple[Wish, Option]]:
    """Where two trips would fly the very same legs, the higher bid stands."""
    best: dict[tuple[TimedLeg, ...], tuple[Wish, Option]] = {}
    for trip, options in menu.items():
        for option in options:
            legs = option.route.legs
            if legs not in best or option.route.bid > best[legs][1].route.bid:
                best[legs] = trip, option
    return list(best.values())


def _note(trips: TripQuerySet, dispatch: Dispatch) -> None:
    bidding = [trip.id for menu in dispatch.menus.values() for trip in menu]
    trips.filter(pk__in=bidding, status=TripState.WAITING).update(status=TripState.BIDDING, cause="")
    by_cause = defaultdict(list)
    for pk, cause in dispatch.causes.items():
        by_cause[cause].append(pk)
    for cause, ids in by_cause.items():
        trips.filter(pk__in=ids).exclude(status=TripState.WAITING, cause=cause).update(
            status=TripState.WAITING, cause=cause
        )
