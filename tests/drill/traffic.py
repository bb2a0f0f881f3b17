"""Operators who keep bidding, and administrators who close rounds and disrupt, whatever goes wrong."""

import contextlib
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

from celery import current_app
from django.utils import timezone
from kombu.exceptions import OperationalError

from auctions.models.market import MAX_HORIZON
from tests.drill import market
from tests.drill.clients import Bidder, Client, Dispatcher, Disturber

BIDDING = timedelta(seconds=2)
# Rounds come every few seconds, so each one's bids are for later slots, which the last has left free.
SLOTS_A_ROUND = 4


class Traffic:
    def __init__(self, stack, seed):
        vertiports, fleets = market.build(
            vertiports=4, operators=6, aircraft=72, pads=1, horizon_slots=MAX_HORIZON
        )
        self.dispatcher = Dispatcher(
            stack, market.token(fleets.popitem()[0]), vertiports, random.Random(seed)
        )
        self.bidders = [
            Bidder(stack, market.token(operator), vertiports, random.Random(f"{seed}/{operator.code}"))
            for operator in fleets
        ]
        self.administrator = Client(stack, market.token())
        quitter = next(iter(fleets))
        self.disturber = Disturber(
            stack, market.token(), quitter.code, market.token(quitter), random.Random(seed)
        )
        self.clients = [
            *self.bidders,
            self.dispatcher,
            self.administrator,
            self.disturber,
            self.disturber.quitter,
        ]
        self.closing, self.stopped = threading.Event(), threading.Event()
        self.extra_deliveries = 0
        self.numbers = {}  # by round ID, which skips ahead whenever PostgreSQL is killed

    @contextlib.contextmanager
    def flowing(self):
        with ThreadPoolExecutor(len(self.clients)) as pool:
            running = [pool.submit(self._bid, bidder) for bidder in self.bidders]
            running += [pool.submit(work) for work in (self._book, self._run_rounds, self._disturb)]
            try:
                yield
            finally:
                self.stopped.set()
        for thread in running:
            thread.result()

    @property
    def filings(self):
        return [filing for bidder in self.bidders for filing in bidder.filings]

    def acknowledged(self, round=None):
        return sum(f.acknowledged and bool(f.bids) and round in (None, f.round) for f in self.filings)

    def _bid(self, bidder):
        while not self.stopped.wait(0.2):
            round, fleet = bidder.open_round(), bidder.fleet()
            if not round or not fleet:
                continue
            number = self.numbers.setdefault(round["id"], len(self.numbers))
            # Half of the fleet rests while its menus clear. Every third round is too small for batches.
            half = fleet[number % 2 :: 2]
            planes, routes = (half[:2], 1) if number % 3 == 2 else (half, 3)
            first = min(number * SLOTS_A_ROUND, MAX_HORIZON - SLOTS_A_ROUND)
            for plane in bidder.chance.choices(planes, k=3):
                departures = () if bidder.chance.random() < 0.1 else range(first, first + routes)
                bidder.file(round, plane, departures, persist=lambda: not self.stopped.is_set())

    def _book(self):
        """Trips for the slots that the menus want, but none in the rounds that are to stay small."""
        dispatcher = self.dispatcher
        while not self.stopped.wait(1):
            round, fleet = dispatcher.open_round(), dispatcher.fleet()
            if round and fleet and (number := self.numbers.get(round["id"], 2)) % 3 != 2:
                slot = min(number * SLOTS_A_ROUND, MAX_HORIZON - 4 * SLOTS_A_ROUND)
                plane = dispatcher.chance.choice(fleet)
                dispatcher.book(round, plane, slot, persist=lambda: not self.stopped.is_set())

    def _disturb(self):
        while not self.stopped.wait(2):
            if self.closing.is_set():
                self.disturber.disturb()

    def _run_rounds(self):
        """By turns, a round is opened by a scheduler and closed by hand, and the other way about."""
        call = self.administrator.call
        while not self.stopped.wait(0.3):
            if not self.closing.is_set():
                continue
            for round in reversed(self.administrator.rows("rounds/?page_size=3")):  # retry before closing
                now, path = timezone.now(), f"rounds/{round['id']}/"
                opened_at, closes_at = (
                    datetime.fromisoformat(round[key]) for key in ("opened_at", "closes_at")
                )
                if round["status"] == "failed":
                    call("POST", path + "retry/")
                elif round["status"] != "open":
                    self._deliver(round["id"])
                elif opened_at + BIDDING < now < closes_at and self.acknowledged(round["id"]) >= 5:
                    call("POST", path + "close/")
                    self._deliver(round["id"])
                    call("POST", "rounds/", json={"closes_at": str(timezone.now() + BIDDING)})

    def _deliver(self, round_id):
        """Send a round's task once more, whether it is waiting, under way or long done."""
        with contextlib.suppress(OperationalError, OSError), current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            current_app.send_task("auctions.clear_round", [round_id], connection=broker, retry=False)
            self.extra_deliveries += 1
