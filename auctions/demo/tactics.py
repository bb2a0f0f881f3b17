"""Operators who game the market, to see whether the fees stop them. docs/fees.md has the results.

One operator plays a tactic and the others are honest. Each play has the same passengers, so its profit
can be set against that of playing honestly.
"""

import random
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import product
from typing import Any

from django.db import connection
from django.db.models import Sum

from auctions.demo import bay
from auctions.demo.demand import NOTICE, WINDOW, Demand
from auctions.demo.fees import post_fees
from auctions.demo.simulation import bots, each_round, share_by_hour, welfare_added
from auctions.models import Aircraft, Flight, LedgerEntry, Reservation, Round, Trip, TripState, User
from auctions.models.trips import CENT
from auctions.selectors.fees.tariff import MINUTE
from auctions.selectors.market.terms import get_market
from auctions.selectors.money.ledger import balance
from auctions.selectors.trips.sale import soonest_slot
from auctions.services.fleet import registry
from auctions.services.flights.give_backs import give_back
from auctions.services.flights.interventions import ground_aircraft
from auctions.services.jobs import Clock
from auctions.services.money.billing import bill_due
from auctions.services.rounds import clearing
from auctions.services.trips.editing import add_trips, change_trips, withdraw_trips

PLAYER = "PEL"
FORESIGHT = timedelta(minutes=24)
"""How long before they confirm passengers enquire. Their time is then just coming on sale."""
FALLS_THROUGH = 0.2
"""The share of enquiries that are never confirmed."""


@dataclass(slots=True)
class Enquiry:
    terms: dict[str, Any]
    """With the true worth, before fees."""
    decided_at: datetime
    confirmed: bool
    trip: int | None = None


class Honest:
    """It bids the true worth, on top of the fees, once the passengers have confirmed."""

    name = "honest"
    foresight = FORESIGHT

    def __init__(self, user: User, enquiries: list[Enquiry]) -> None:
        self.user, self.enquiries = user, enquiries
        self.unheard, self.undecided = list(enquiries), list(enquiries)

    def begin(self, now: datetime) -> None:
        pass

    def act(self, demand: Demand, now: datetime) -> None:
        while self.unheard and self.unheard[0].decided_at - self.foresight <= now:
            self.hear(self.unheard.pop(0), demand, now)
        while self.undecided and self.undecided[0].decided_at <= now:
            self.decide(self.undecided.pop(0), demand, now)

    def hear(self, enquiry: Enquiry, demand: Demand, now: datetime) -> None:
        pass

    def decide(self, enquiry: Enquiry, demand: Demand, now: datetime) -> None:
        if enquiry.confirmed:
            self.add(enquiry, demand.net(enquiry.terms), now)

    def add(self, enquiry: Enquiry, terms: dict[str, Any], now: datetime) -> None:
        enquiry.trip = add_trips(self.user, [terms], now=now, watched=False)[0].pk


class EarlyForACent(Honest):
    """It knows who will fly, and bids a cent as their time comes on sale. If that fails it bids the truth."""

    name = "book early for a cent"

    def hear(self, enquiry: Enquiry, demand: Demand, now: datetime) -> None:
        if enquiry.confirmed:
            on_time = {"bid": CENT, "loss_per_minute": 0, "latest_at": enquiry.terms["departs_at"]}
            self.add(enquiry, enquiry.terms | on_time, now)

    def decide(self, enquiry: Enquiry, demand: Demand, now: datetime) -> None:
        if enquiry.trip and not Trip.objects.filter(pk=enquiry.trip, status=TripState.GRANTED).exists():
            change_trips(self.user, [enquiry.trip], demand.net(enquiry.terms), now=now)


class BookAndGiveBack(Honest):
    """It books every enquiry ahead of its rivals, and gives back those that fall through."""

    name = "book and give back"
    foresight = timedelta(minutes=6)

    def hear(self, enquiry: Enquiry, demand: Demand, now: datetime) -> None:
        self.add(enquiry, demand.net(enquiry.terms), now)

    def decide(self, enquiry: Enquiry, demand: Demand, now: datetime) -> None:
        if enquiry.confirmed or enquiry.trip is None:
            return
        if flight := Flight.objects.waiting(now).filter(trip=enquiry.trip).first():
            give_back(self.user, flight.reservation_id, now=now)
        else:
            withdraw_trips(self.user, [enquiry.trip], now=now)


class Squat(Honest):
    """It fills the stands at its rivals' other vertiports with aircraft that never fly, to keep them away."""

    name = "squat on stands"

    def begin(self, now: datetime) -> None:
        assert self.user.operator
        taken = Counter(Aircraft.objects.values_list("base__code", flat=True))
        _, _, type, served = bay.OPERATORS[PLAYER]
        idle = [
            registry.NewAircraft(f"{code}-{number}", code, type=type)
            for code, (*_, stands, _) in bay.VERTIPORTS.items()
            if code not in served.split()
            for number in range(taken[code], stands)
        ]
        for aircraft in registry.add_aircraft(None, self.user.operator, idle, now=now):
            ground_aircraft(None, aircraft.registration, "It only holds a stand", now=now)


TACTICS = (Honest, EarlyForACent, BookAndGiveBack, Squat)


@dataclass(frozen=True, slots=True)
class Score:
    profit: Decimal
    """The player's: the true worth of what it flew, less charges and fees."""
    welfare: Decimal
    """The true worth of what everyone flew, less congestion. Money that changes hands does not count."""
    flown: int
    charges: Decimal
    fees: Decimal


def compare(start: datetime, end: datetime, seeds: Iterable[int]) -> Iterator[tuple[bool, str, Score]]:
    """For each seed and tactic, with and without the demo's fees: which of these, its name and its score."""
    bay.build(start - FORESIGHT)
    for with_fees, seed, tactic in product((True, False), seeds, TACTICS):
        with _restored():
            if with_fees:
                post_fees(start - FORESIGHT)
            yield with_fees, tactic.name, play(tactic, start, end, seed)


@contextmanager
def _restored() -> Iterator[None]:
    """A transaction would not do, since charges are worked out again only after a commit."""
    with closing(sqlite3.connect(":memory:")) as copy:
        connection.connection.backup(copy)
        yield
        copy.backup(connection.connection)


def play(tactic: type[Honest], start: datetime, end: datetime, seed: int) -> Score:
    """In a market that has just been built, `FORESIGHT` before the passengers begin to confirm at `start`."""
    rng, opens = random.Random(seed), start - FORESIGHT
    operators = [
        (tactic if _plays(bot) else Honest)(bot, list(_enquiries(bot, start, end, rng))) for bot in bots()
    ]
    for operator in operators:
        operator.begin(opens)

    def act(round: Round, now: datetime) -> None:
        Round.objects.filter(pk=round.pk).update(seed=rng.getrandbits(48))  # so that a play can be repeated
        demand = Demand(get_market(), round, rng)
        for operator in operators:
            operator.act(demand, now)

    last = end + NOTICE + WINDOW
    added = sum(map(welfare_added, each_round(opens, last, act, _at_once)), Decimal(0))
    congestion = (Reservation.objects.aggregate(bids=Sum("route__bid"))["bids"] or 0) - added
    bill_due(max([last, *Flight.objects.standing().values_list("arrives_at", flat=True)]))
    worth = {operator.user: list(_worth_flown(operator.enquiries)) for operator in operators}
    [player] = filter(_plays, worth)
    return Score(
        profit=sum(worth[player]) - balance(LedgerEntry.objects.filter(operator=player.operator)),
        welfare=sum(map(sum, worth.values())) - congestion,
        flown=sum(map(len, worth.values())),
        charges=balance(LedgerEntry.objects.auction()),
        fees=balance(LedgerEntry.objects.fees()),
    )


def _plays(bot: User) -> bool:
    return bot.operator is not None and bot.operator.code == PLAYER


def _enquiries(bot: User, start: datetime, end: datetime, rng: random.Random) -> Iterator[Enquiry]:
    market = get_market()
    for number in range((end - start) // market.cadence):
        opens = start + number * market.cadence
        first_slot = soonest_slot(market, opens + market.cadence)
        demand = Demand(market, Round(starts_at=first_slot, slot_minutes=market.slot_minutes), rng)
        for terms in demand.wanted(bot, share_by_hour(bot, opens) / (1 - FALLS_THROUGH)):
            yield Enquiry(terms, opens, rng.random() >= FALLS_THROUGH)


def _at_once(round: Round, clock: Clock) -> None:
    """The clock stands still, so that a busy machine fails no round."""
    clearing.clear_round(round.pk, clock=lambda: round.closes_at)


def _worth_flown(enquiries: list[Enquiry]) -> Iterator[Decimal]:
    left = dict(Flight.objects.standing().filter(part=Flight.Part.OUTBOUND).values_list("trip", "begins_at"))
    for enquiry in enquiries:
        if enquiry.confirmed and enquiry.trip in left:
            delay = (left[enquiry.trip] - enquiry.terms["departs_at"]) // MINUTE
            yield enquiry.terms["bid"] - delay * enquiry.terms["loss_per_minute"]
