"""The times that are still free for a trip, which need not be saved. They rest on no rival's bid."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from decimal import Decimal

from auctions.models import Market, Round, Timetable, Trip, User
from auctions.models.market import MAX_HORIZON
from auctions.models.trips import OPEN, TERMS
from auctions.planning.performance import Performance
from auctions.planning.trips.dispatch import Airframe
from auctions.planning.trips.routing import Option, Standing, Wish
from auctions.selectors.fees.quotes import Quote, Quoter
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.lookup import open_round, pending_round
from auctions.selectors.trips.board import own_trips
from auctions.selectors.trips.planning import TripPlanning
from auctions.selectors.trips.sale import first_on_sale


@dataclass(frozen=True, slots=True)
class FreeTime:
    departs_at: datetime
    arrives_at: datetime
    worth: Decimal
    """What would be bid for this time."""
    free: bool
    """Whether it would be offered. A rival may still outbid it."""
    note: str
    """Why not, or what else must happen for it to be granted."""
    quote: Quote = field(default_factory=Quote)


@dataclass(frozen=True, slots=True)
class Outlook:
    times: list[FreeTime]
    """Each slot of the trip's window that is still to be sold."""
    aircraft: str | None
    """The one that would fly it. None also while no round sells its time."""
    warning: str
    """Why it would wait, if it would."""

    @property
    def quote(self) -> Quote:
        """The fees of the first free time, or else of the first."""
        quotes = [time.quote for time in self.times if time.free] or [time.quote for time in self.times]
        return replace(quotes[0], most=max(quote.total for quote in quotes)) if quotes else Quote()


def outlook(viewer: User, trip: Trip, now: datetime) -> Outlook:
    """For a trip that `services.trips.editing.draft_trip` has checked and filled in."""
    market = get_market()
    round = _selling(market, trip, now)
    planning = TripPlanning(market, round, market.horizon_slots)
    wish, router = planning.wish(trip), planning.router
    fleet = [aircraft for aircraft in planning.fleet(trip.operator_id) if aircraft.suits(wish)]
    aircraft, warning, ready_at = None, "", round.starts_at
    offered: list[Option] = []
    if (current := open_round()) and trip.departs_at <= current.last_slot_at:
        others = own_trips(viewer).exclude(pk=trip.pk or 0)
        dispatch = planning.dispatch(trip.operator_id, others, [trip])
        if planned := dispatch.planned.get(wish.id):
            aircraft, ready_at = planned[0], planned[1].departs_at
        for name, menu in dispatch.menus.items():
            if wish in menu:
                aircraft, ready_at, offered = name, menu[wish][0].departs_at, menu[wish]
        warning = "" if aircraft else dispatch.causes[wish.id]
    flying = [each for each in fleet if each.registration == aircraft] or fleet
    performance = _ablest(planning, wish, flying)
    there = Standing(wish.origin)
    if fault := router.fault(wish, there, performance):
        return Outlook([], None, f"It cannot be flown: {fault}.")
    quoter, times = Quoter(market, now), []
    # What its menu would hold begins where the aircraft is, with any empty flight.
    routes = {option.departs_at: (flying[0].start.code, option.route.legs) for option in offered}
    for option in router.options(wish, there, performance):
        quote = quoter.quote(trip, *routes.get(option.departs_at, (wish.origin, option.route.legs)))
        times.append(replace(_free_time(planning, wish, option, ready_at), quote=quote))
    return Outlook(times, aircraft, warning)


def quote_trip(viewer: User, trip: Trip, now: datetime) -> Quote:
    """Empty if it has no more bidding to do, or its bid is being cleared."""
    clearing = trip.round_id is not None and trip.round == pending_round()
    quoter = Quoter(get_market(), now)
    if quoter.free or clearing or trip.status not in OPEN or trip.latest_at < quoter.starts_at:
        return Quote()
    return outlook(viewer, trip, now).quote


def quote_timetable(viewer: User, timetable: Timetable, now: datetime) -> Quote:
    """For its next departure that can still be had."""
    market = get_market()
    departs_at = next(timetable.pattern.departures(market.zone, first_on_sale(market, now)), None)
    if departs_at is None:
        return Quote()
    trip = Trip(operator_id=timetable.operator_id, **{name: getattr(timetable, name) for name in TERMS})
    trip.leave_at(departs_at, departs_at + timedelta(minutes=timetable.window_minutes))
    return quote_trip(viewer, trip, now)


def _selling(market: Market, trip: Trip, now: datetime) -> Round:
    """A round, never saved, that sells the trip's whole window. It starts with the open one if it can."""
    current, starts_at = open_round(), first_on_sale(market, now)
    if not current or trip.departs_at > current.last_slot_at:
        starts_at = max(starts_at, market.grid_after(trip.departs_at - timedelta.resolution).starts_at)
    round = Round(
        pk=current.pk if current else 0,
        closes_at=current.closes_at if current else now,
        starts_at=starts_at,
        slot_minutes=market.slot_minutes,
        time_zone=market.time_zone,
        currency=market.currency,
        pricing=market.pricing,
        congestion_weight="0",
    )
    round.slots = min(round.grid.slot(trip.latest_at), MAX_HORIZON) + market.horizon_slots
    return round


def _ablest(planning: TripPlanning, wish: Wish, fleet: list[Airframe]) -> Performance:
    there, router = Standing(wish.origin), planning.router
    performances = [aircraft.performance for aircraft in fleet]
    usual = Performance(planning.market.cruise_speed, 0)
    return min(performances, key=lambda each: bool(router.fault(wish, there, each)), default=usual)


def _free_time(planning: TripPlanning, wish: Wish, option: Option, ready_at: datetime) -> FreeTime:
    time = FreeTime(option.departs_at, option.arrives_at, option.route.bid, False, option.obstacle or "")
    if option.obstacle:
        return time
    if option.departs_at < ready_at:
        return replace(time, note="No aircraft is ready yet.")
    obstacle = planning.capacity.obstacle(wish.origin, option.route.legs)
    return replace(time, free=True, note=obstacle.reason if obstacle else "")
